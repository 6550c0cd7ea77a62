/* Where these macros are missing, glibc does without the wrappers that forward their variable arguments. */
#ifndef _SYS_CDEFS_H
#include_next <sys/cdefs.h>
#undef __va_arg_pack
#undef __va_arg_pack_len
#endif

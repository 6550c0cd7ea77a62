/* The fortified functions would bypass the checks of -fsanitize=address, which find more. */
#ifdef __SANITIZE_ADDRESS__
#undef _FORTIFY_SOURCE
#endif

/* glibc keeps level 3 of _FORTIFY_SOURCE for gcc 12, and warns of it elsewhere. tacc has what that level needs. */
#if defined _FORTIFY_SOURCE && _FORTIFY_SOURCE + 0 == 3 && defined __OPTIMIZE__ && !defined _FEATURES_H
#undef _FORTIFY_SOURCE
#define _FORTIFY_SOURCE 2
#include_next <features.h>
#undef _FORTIFY_SOURCE
#define _FORTIFY_SOURCE 3
#undef __glibc_objsize0
#undef __glibc_objsize
#define __glibc_objsize0(pointer) __builtin_dynamic_object_size(pointer, 0)
#define __glibc_objsize(pointer) __builtin_dynamic_object_size(pointer, 1)
#else
#include_next <features.h>
#endif

/* glibc's fortified functions are built on gcc's object-size analysis, so _FORTIFY_SOURCE is hidden from it. */
#ifndef _FEATURES_H
#pragma push_macro("_FORTIFY_SOURCE")
#undef _FORTIFY_SOURCE
#include_next <features.h>
#pragma pop_macro("_FORTIFY_SOURCE")
#endif

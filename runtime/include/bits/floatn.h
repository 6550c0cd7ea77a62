/* glibc takes any GNU C from 4.3 on to have __float128 and its complex type. tacc has neither. */
#ifndef _BITS_FLOATN_H
#include <features.h>
#pragma push_macro("__GNUC_PREREQ")
#undef __GNUC_PREREQ
#define __GNUC_PREREQ(major, minor) ((major) < 4)
#include_next <bits/floatn.h>
#pragma pop_macro("__GNUC_PREREQ")
#endif

#include_next <math.h>

/* For small code glibc makes this a call, so that a program would need -lm at -Os and at no other level. */
#if defined __OPTIMIZE_SIZE__ && defined fpclassify
#undef fpclassify
#define fpclassify(x) __builtin_fpclassify(FP_NAN, FP_INFINITE, FP_NORMAL, FP_SUBNORMAL, FP_ZERO, x)
#endif

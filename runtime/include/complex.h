#pragma GCC error "tacc has no '_Complex' types, and so no <complex.h>; portable code can test __STDC_NO_COMPLEX__"

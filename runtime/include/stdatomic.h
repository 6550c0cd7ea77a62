#pragma GCC error "tacc has no '_Atomic' types, and so no <stdatomic.h>; portable code can test __STDC_NO_ATOMICS__"

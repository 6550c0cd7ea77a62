// passes: flow,gvn,inline,flow
#include "../parts/show.h"

#define LONG(x) x = x * x + 1, x ^= x >> 3, x = x * x + 2, x ^= x >> 5, x = x * x + 3, x ^= x >> 7
#define LONGER(x) LONG(x), LONG(x), LONG(x), LONG(x), LONG(x), LONG(x), LONG(x), LONG(x), LONG(x)
unsigned calls;

unsigned guarded(unsigned x) { if (x < 10) return 1; return LONGER(x), x; }
unsigned counted(unsigned x) { calls++; if (x < 10) return 1; return LONGER(x), x; }

unsigned acts_on_an_early_return(int n) { unsigned s = 0; while (n) s += guarded(n--); return s; }
unsigned keeps_a_store_before_the_test(int n) { unsigned s = 0; while (n) s += counted(n--); return s; }

int main(void) { SHOW(acts_on_an_early_return(20)), SHOW(keeps_a_store_before_the_test(20)), SHOW(calls); }

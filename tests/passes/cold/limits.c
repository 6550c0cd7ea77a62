// passes: flow,cold
#include "../parts/show.h"

__attribute__((cold)) int complain(int x) { return -x; }

int acts_on_a_check(int x) { if (x > 9) x = complain(x); return x + 1; }
int keeps_two_cold_ways(int x) { return x > 9 ? complain(1) : complain(2); }
int keeps_what_the_source_expects(int x) { if (__builtin_expect(x > 9, 1)) x = complain(x); return x + 1; }

int main(void) { SHOW(acts_on_a_check(10)), SHOW(keeps_two_cold_ways(1)), SHOW(keeps_what_the_source_expects(10)); }

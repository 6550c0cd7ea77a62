// passes: flow,ssa,gvn
#include "../parts/show.h"

int acts_on_a_guarded_division(int x) { return x < 0 || x > 100 ? 0 : x / 4; }
int acts_on_a_test_within_a_loop(int n) { int s = 0; for (int i = 0; i < n; i++) s += i >= 0; return s; }
int acts_on_a_byte_that_stays_small(char *a) { int s = 0; for (unsigned char i = 0; i < 9; i++) s += a[i]; return s; }
int keeps_an_unsigned_bound(unsigned x) { if (x > 5) return (int)x < 0; return 2; }
int keeps_a_sum_that_may_wrap(unsigned x) { if (x > 5) return x + 1 > 5; return 2; }
int keeps_a_shift_into_the_sign(int n) { return 1 << n < 0; }

int main(void) {
    SHOW(acts_on_a_guarded_division(99)), SHOW(acts_on_a_test_within_a_loop(3));
    SHOW(acts_on_a_byte_that_stays_small("abcdefghi")), SHOW(keeps_an_unsigned_bound(-1));
    SHOW(keeps_a_sum_that_may_wrap(-1)), SHOW(keeps_a_shift_into_the_sign(3));
}

// passes: flow,gvn,static-arrays
#include "../parts/show.h"

void change(int *p) { p[1]++; }

int acts_on_a_table(int i) { int days[6] = {31, 28, 31, 30}; return days[i]; }
int keeps_one_that_is_written(int i) { int a[] = {1, 2, 3, 4}; a[i] = 0; return a[1]; }
int keeps_one_that_escapes(int i) { int a[] = {1, 2, 3, 4}; change(a); return a[i]; }
int keeps_one_that_is_read_on_the_way(int i) { int a[] = {1, 2, 3, 4}, x = a[i]; a[1] = 9; return x + a[i]; }
int keeps_one_that_is_filled_on_two_paths(int i) { int a[] = {1, 2, 3, 4}; if (i) a[1] = 9; return a[i] + a[1 - i]; }

int main(void) {
    SHOW(acts_on_a_table(1)), SHOW(acts_on_a_table(5)), SHOW(keeps_one_that_is_written(1));
    SHOW(keeps_one_that_escapes(1)), SHOW(keeps_one_that_escapes(1)), SHOW(keeps_one_that_is_read_on_the_way(1));
    SHOW(keeps_one_that_is_filled_on_two_paths(0));
}

#include "../parts/show.h"

int acts_across_a_branch(int a, int c) { int x = a; if (c) c++; return x + c; }
int acts_along_a_chain(int a) { int x = a, y = x; return y * y; }
int acts_if_every_path_makes_the_copy(int a, int c) { int x; if (c) x = a; else x = a; return x; }
int keeps_after_the_source_changes(int a) { int x = a; a = a * 3; return x + a; }
int keeps_if_one_path_lacks_the_copy(int a, int c) { int x = 7; if (c) x = a; return x; }
int keeps_if_a_later_iteration_changes_the_source(int a) { int x = a, s = 0; while (a < 9) s += x, a += 2; return s; }
int keeps_an_exchange(int a, int b) { int t = a; a = b; b = t * 1; return a - b; }

int main(void) {
    SHOW(acts_across_a_branch(4, 1)), SHOW(acts_along_a_chain(5)), SHOW(acts_if_every_path_makes_the_copy(3, 0));
    SHOW(keeps_after_the_source_changes(2)), SHOW(keeps_if_one_path_lacks_the_copy(3, 0));
    SHOW(keeps_if_a_later_iteration_changes_the_source(1)), SHOW(keeps_an_exchange(1, 8));
}

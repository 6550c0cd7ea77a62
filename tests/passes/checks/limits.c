// options: -fsanitize=address
// passes: gvn,checks
#include <stdio.h>

static void touch(int *cell) { *cell += 1; }

int acts_on_both_arms(int *cell, int which) {
    if (which) *cell = 1; else *cell = 2;
    return *cell;
}

int keeps_after_a_call(int *cell) {
    *cell = 1;
    touch(cell);
    return *cell;
}

int keeps_after_one_arm(int *cell, int which) {
    if (which) *cell = 1;
    return *cell;
}

int keeps_a_wider_access(int *cell) { return *(char *)cell + *cell; }

int main(void) {
    static int cell;
    printf("%d\n", acts_on_both_arms(&cell, 0));
    printf("%d\n", keeps_after_a_call(&cell));
    printf("%d\n", keeps_after_one_arm(&cell, 0));
    printf("%d\n", keeps_a_wider_access(&cell));
}

// Variables that are never assigned do not interfere, so they may share a spill slot. `--verify` must allow that.
// options: -w
#include <stdio.h>

__attribute__((noinline)) int sum_unless(int is_safe) {
    int first, second;
    return is_safe ? 7 : first + second;
}

int main(void) {
    volatile int is_safe = 1;
    printf("%d\n", sum_unless(is_safe));
}

/* A pointer that is loaded again after a store may be good to follow only then. */
#include "checksum.h"

KERNEL void fill(int **first, int **slots, int *target, int *restrict out, const int *restrict in, int n) {
    for (int i = 0; i < n; i++) {
        int was_set = *first != 0;
        slots[i] = target;
        out[i] = (in[i] * 3 + was_set) ^ **first;
    }
}

int *slots[100], out[100], in[100];

int main(void) {
    volatile int n = 100;
    int target = 5;
    fill(slots, slots, &target, out, in, n), mix(out, sizeof out);
    REPORT("reloaded pointer");
}

/* The loop overwrites its own bound, which at first is so large that the end of the array would wrap. */
#include <limits.h>

#include "checksum.h"

long cells[200];

KERNEL void fill(long *to, long *bound) {
    for (long i = 0; i < *bound; i++) to[i] = i / 2;
}

int main(void) {
    long *volatile all = cells;
    for (int bit = 8; bit < 64; bit++) {
        cells[50] = bit < 63 ? (1L << bit) + 10 : LONG_MAX;
        fill(all, all + 50), mix(cells, sizeof cells);
    }
    REPORT("fill");
}

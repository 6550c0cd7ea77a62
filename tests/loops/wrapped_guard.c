/* A test of arithmetic that wraps says nothing of its operands, so these `do` loops run once. */
#include <limits.h>

#include "checksum.h"

int cells[400];

KERNEL void after_decrement(int *to, long count) {
    if ((long)((unsigned long)count - 1) < 0) return;
    long i = 0;
    do to[i] += i + 1;
    while (++i < count);
}

KERNEL void after_scaling(int *to, size_t count) {
    if ((long)(count * 8) < 8) return;
    long i = 0;
    do to[i] += i + 1;
    while (++i < (long)count);
}

KERNEL void to_scaled_bound(int *to, long count) {
    if (count < 1) return;
    long i = 0;
    do to[i] += i + 1;
    while (++i < (long)((unsigned long)count * 8));
}

int main(void) {
    volatile long least = LONG_MIN, large = 1L << 60;
    after_decrement(cells, least), mix(cells, sizeof cells);
    REPORT("after decrement");
    after_scaling(cells, least + 100), mix(cells, sizeof cells);
    REPORT("after scaling");
    to_scaled_bound(cells, large), mix(cells, sizeof cells);
    REPORT("to scaled bound");
}

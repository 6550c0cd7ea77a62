/* The loop overwrites its own stride, which at first is so long that the end of the array would wrap. */
#include "checksum.h"

#define SCRAMBLED(x) ((x) * (x) * 3 + ((x) >> 3) * ((x) ^ 77) * ((x) + 9) * ((x) | 5) * ((x) - 3) * ((x) >> 1))

long cells[200];
unsigned inputs[100], outputs[100];

KERNEL void with_fixed_count(long *to, long *stride, int count) {
    for (int i = 0; i < count; i++) {
        outputs[i] = SCRAMBLED(inputs[i]);
        to[i * *stride] = 1;
    }
}

KERNEL void with_loaded_count(long *to, long *stride, long *count) {
    if (*stride < 0) return;
    for (long i = 0; i < *count; i++) {
        outputs[i] = SCRAMBLED(inputs[i]);
        to[i * *stride] = 1;
    }
}

int main(void) {
    long count = 100, *volatile pointer = &count, *volatile all = cells;
    for (int i = 0; i < 100; i++) inputs[i] = 7 * i;
    for (int bit = 8; bit < 63; bit++) {
        cells[0] = 1L << bit;
        with_fixed_count(all, all, *pointer), mix(cells, sizeof cells), mix(outputs, sizeof outputs);
    }
    REPORT("with fixed count");
    for (int bit = 8; bit < 63; bit++) {
        cells[0] = 1L << bit;
        with_loaded_count(all, all, pointer), mix(cells, sizeof cells), mix(outputs, sizeof outputs);
    }
    REPORT("with loaded count");
}

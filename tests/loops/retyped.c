/* Allocated memory takes the type of the last store, so a load must stay before a store of any type. */
#include <stdlib.h>

#include "checksum.h"

KERNEL void take(int *from, float *to, int *restrict out, int n) {
    for (int i = 0; i < n; i++) {
        int old = from[i];
        to[i] = 1.5f;
        out[i] = old + 1;
    }
}

KERNEL int sum_ahead(int *from, float *to, int n) {
    int sum = 0;
    for (int i = 0; i < n; i++) to[i] = 1, sum += from[i + 1];
    return sum;
}

KERNEL long widen(short *from, float *to, int n) {
    long sum = 0;
    for (int i = n - 1; i >= 0; i--) {
        int old = from[i];
        to[i] = old;
        sum += old;
    }
    return sum;
}

KERNEL void take_four(int *from, float *to, int *restrict out) {
    int a = from[0], b = from[1], c = from[2], d = from[3];
    *to = 2;
    out[0] = (a + 1) ^ 5, out[1] = (b + 2) ^ 6, out[2] = (c + 3) ^ 7, out[3] = (d + 4) ^ 9;
}

KERNEL void *numbered(int *cells) {
    for (int i = 0; i < 128; i++) cells[i] = 7 * i;
    return cells;
}

int out[100];

int main(void) {
    volatile int n = 100;
    void *memory = malloc(128 * sizeof(int));
    take(numbered(memory), memory, out, n), mix(out, sizeof out);
    REPORT("take");
    MIX(sum_ahead(numbered(memory), memory, n));
    REPORT("sum ahead");
    for (int i = 0; i < n; i++) ((short *)memory)[i] = i;
    MIX(widen(memory, memory, n)), mix(memory, n * sizeof(float));
    REPORT("widen");
    take_four(numbered(memory), memory, out), mix(out, sizeof out);
    REPORT("take four");
}

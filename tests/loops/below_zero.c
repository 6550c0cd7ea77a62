/* An unsigned counter that steps below zero still passes its test, so its bound says nothing of its sign. */
#include "checksum.h"

int cells[400];

KERNEL void shift_by_sevens(int *to, size_t most) {
    for (size_t shift = 100; shift >= 2; shift -= 7) {
        for (long i = 0; i < 60; i++) to[100 + i] = to[100 + i + shift] + i;
        if (shift > most) break;
    }
}

KERNEL void at_least_once(int *to, long least) {
    for (size_t count = 6; count >= 2; count -= 4) {
        long i = 0;
        do to[i] += i + 1;
        while (++i < (long)count);
        if ((long)count < least) break;
    }
}

int main(void) {
    volatile long most = 1000, least = -4;
    for (int i = 0; i < 400; i++) cells[i] = 7 * i;
    shift_by_sevens(cells, most), mix(cells, sizeof cells);
    REPORT("shift by sevens");
    at_least_once(cells, least), mix(cells, sizeof cells);
    REPORT("at least once");
}

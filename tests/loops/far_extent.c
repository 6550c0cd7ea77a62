/* The tests of overlap must hold up where a reference's extent takes in iterations that never make the access. */
#include "checksum.h"

int cells[400], flags[400];

/* The cells of the later iterations would lie below address 0. */
KERNEL void early_cells(int *to, int *from, int *is_wanted, long stride, int count) {
    for (int i = 0; i < count; i++) {
        int value = from[i];
        if (is_wanted[i]) to[-i * stride] = value + 1;
        from[i] = 3 * value * value + (value >> 3) * (value ^ 77);
    }
}

int main(void) {
    int *volatile all = cells, *volatile wanted = flags;
    volatile long stride = 1L << 45;
    volatile int count = 64;
    for (int i = 0; i < 400; i++) cells[i] = 5 * i, flags[i] = i == 0;
    early_cells(all + 1, all, wanted, stride, count), mix(cells, sizeof cells);
    REPORT("early_cells");
}

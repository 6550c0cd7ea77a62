/* The stride does not change, but the loop itself computes it, so a second version cannot test it on entry. */
#include "checksum.h"

struct shape {
    int rows, bytes;
};

unsigned cells[2000];

KERNEL void scramble(unsigned *column, struct shape *shape) {
    for (long i = 0; i < shape->rows; i++) {
        unsigned x = column[i * (shape->bytes / 4) + 1];
        column[i * (shape->bytes / 4)] = x * x * 3 + (x >> 3) * (x ^ 77) * (x + 9) * (x | 5) * (x - 3) * (x >> 1);
    }
}

int main(void) {
    struct shape shape = {100, 20}, *volatile pointer = &shape;
    unsigned *volatile all = cells;
    for (int i = 0; i < 2000; i++) cells[i] = i * i;
    scramble(all, pointer), mix(cells, sizeof cells);
    REPORT("scramble");
}

/* A loop with many invariants is given its last pointer whole, which still points into the array of its first. */
#include "checksum.h"

#define ROUND(n) value = (value ^ (key * (2 * (n) + 3) + (n) + 1)) + j
#define FOUR(n) ROUND(n), ROUND(n + 1), ROUND(n + 2), ROUND(n + 3)
#define TWENTY(n) FOUR(n), FOUR(n + 4), FOUR(n + 8), FOUR(n + 12), FOUR(n + 16)

unsigned cells[200];

KERNEL void scramble(unsigned *from, long distance, unsigned key, int count) {
    unsigned *to = from + distance;
    for (int j = 0; j < count; j++) {
        unsigned value = from[j];
        TWENTY(0), TWENTY(20);
        to[j] = value;
    }
}

int main(void) {
    volatile int one = 1, count = 100;
    unsigned *volatile from = cells;
    for (int i = 0; i < 200; i++) cells[i] = i % 7;
    scramble(from, one, one, count), mix(cells, sizeof cells);
    REPORT("scramble");
}

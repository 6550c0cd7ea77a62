/* The bound of an outer loop that is left by `break` says nothing of how large its counter is. */
#include <stdint.h>

#include "checksum.h"

int cells[400];

KERNEL void spread(size_t last) {
    for (size_t shift = 1; shift < SIZE_MAX; shift++) {
        for (size_t i = 0; i < 200; i++) cells[i + shift] = cells[i] + 1;
        if (shift == last) break;
    }
}

int main(void) {
    spread(3), mix(cells, sizeof cells);
    REPORT("no limit");
}

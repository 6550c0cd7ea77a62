/* A pointer that the nest chooses between two others points into their array, and so does what it may overlap. */
#include "checksum.h"

int cells[4000];
short counts[10];

KERNEL void from_either_row(int *base, int is_first, int width, int height) {
    for (int i = 0; i < height; i++) {
        int *row;
        if (is_first) row = base, counts[i]++;
        else row = base + 1;
        for (int j = 0; j < width; j++) cells[j + 1] = row[j] + base[2000 + j] + i;
    }
}

int main(void) {
    volatile int is_first = 1, width = 100, height = 10;
    int *volatile base = cells;
    for (int i = 0; i < 4000; i++) cells[i] = 7 * i;
    from_either_row(base, is_first, width, height), mix(cells, sizeof cells), mix(counts, sizeof counts);
    REPORT("from either row");
}

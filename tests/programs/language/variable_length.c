// Variable-length arrays: sizes fixed where they are declared, strides, and room freed however a scope is left.
#include <stdint.h>
#include <stdio.h>

static long trace(int n, int m, long cells[n][m + 1]) {
    long sum = 0;
    m = 0;
    for (long(*row)[sizeof *cells / sizeof **cells] = cells; row < cells + n; row++) sum += (*row)[row - cells];
    return sum;
}

int main(void) {
    int n = 3, calls = 0;
    typedef long row[++n];
    n = 100;
    row grid[3];
    for (int i = 0; i < 12; i++) grid[i / 4][i % 4] = i * i;
    printf("%zu %zu %ld\n", sizeof(row), sizeof grid, trace(3, 3, grid));
    printf("%zu ", sizeof(char[++calls][5]));
    printf("%zu ", sizeof grid[calls++]);
    printf("%d %td\n", calls, (char *)((int(*)[n])grid + 1) - (char *)grid);
    int(*rows)[n] = (void *)grid;
    printf("%td ", (char *)(int(*)[2])(rows + 1) - (char *)rows);
    printf("%td ", (char *)*(long(*)[])(grid + 1) - (char *)grid);
    int are_alike = __builtin_types_compatible_p(int[n++], int[2]), unchanged = n;
    printf("%d %d\n", are_alike, unchanged);

    long total = 0;
    for (int round = 0; round < 3000; round++) {
    again:;
        volatile char big[100000 + round];
        big[round] = round % 7;
        total += big[round];
        if (calls++ % 3 == 0) goto again;
        if (round % 2) continue;
        _Alignas(128) char aligned[n];
        total += (uintptr_t)aligned % 128;
    }
    printf("%ld\n", total);
}

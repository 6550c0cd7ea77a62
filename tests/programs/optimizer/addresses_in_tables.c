/* A switch that chooses among addresses in one static array becomes a table, which then points into the array. */
#include <stdio.h>

static int cells[8];

__attribute__((noinline)) int overwrite(int which) {
    int *cell;
    switch (which) {
    case 0: cell = &cells[3]; break;
    case 1: cell = &cells[1]; break;
    case 2: cell = &cells[7]; break;
    case 3: cell = &cells[2]; break;
    default: return -1;
    }
    cells[1] = 1;
    *cell = 2;
    return cells[1];
}

int main(void) {
    for (int which = 0; which < 5; which++) printf("%d\n", overwrite(which));
    return 0;
}

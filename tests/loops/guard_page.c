/* Two strided loads from one mapping, with a page between them that cannot be read. */
#include <sys/mman.h>

#include "checksum.h"

enum { PAGE = 4096 };

KERNEL int products(const int *from, int n) {
    int sum = 0;
    for (long i = 0; i < n; i++) sum += from[2 * i] * from[2 * i + 2047];
    return sum;
}

int main(void) {
    volatile int n = 100;
    char *page = mmap(0, 3 * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    int *cells = (int *)page;
    for (int i = 0; i < 3 * PAGE / 4; i++) cells[i] = i % 100;
    if (mprotect(page + PAGE, PAGE, PROT_NONE)) return 1;
    MIX(products(cells + 1, n));
    REPORT("guard page");
}

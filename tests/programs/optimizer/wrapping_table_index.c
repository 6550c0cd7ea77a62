// An index into a table whose top bits are lost when it is scaled.
#include <stdint.h>
#include <stdio.h>

static const int kinds[4] = {2, 0, 1, 3};

#define DESCRIBE(name, base)                                \
    __attribute__((noinline)) void name(uint64_t tag) {     \
        switch (kinds[tag - base]) {                        \
        case 0: puts("null"); break;                        \
        case 1: printf("flag %d\n", (int)(tag & 1)); break; \
        case 2: putchar('u'), putchar('\n'); break;         \
        default: printf("other %d\n", (int)(tag & 7));      \
        }                                                   \
    }

DESCRIBE(boxed, 0x7ff8000000000000u)
DESCRIBE(marked, 0x8000000000000000u)
DESCRIBE(plain, 10)

int main(void) {
    for (volatile int i = 0; i < 4; i++) {
        boxed(0x7ff8000000000000u + i);
        marked(0x8000000000000000u + i);
        plain(10 + i);
    }
}

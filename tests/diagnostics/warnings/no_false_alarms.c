// Right code that looks like what the warnings look for. Its snapshot is empty.
#include <assert.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#define SAFE_SHIFT(x, n) ((n) < 32 ? (x) << (n) : 0)
struct packet { int length; char data[1]; };
static inline void spare(void) {}

int correlated(int found) {
    int x, previous;
    if (found) x = 1;
    for (int i = 0; i < 3; i++) {
        if (i > 0) printf("%d", previous);
        previous = i;
    }
    return found ? x : 0;
}
int through_pointer(void) {
    int x;
    return scanf("%d%*s", &x) == 1 ? x : 0;
}
int never_ends(int c) {
    int x;
    if (c) x = 1; else exit(1);
    while (1) if ((c = getchar())) return x;
}
int asserts(int c) {
    if (c) return SAFE_SHIFT(c, 40);
    assert(!"possible");
}
char *ends(struct packet *packet, int64_t big, short small) {
    static char table[4];
    unsigned char mask = ~0x80;
    printf("%" PRId64 " %hd %c %zu %%%.*s %p\n", big, small, mask, sizeof table[9], 2, table, (void *)packet);
    while (packet->data[5]--);
    return &table[4];
}

static inline int swapped_in_assembly(int value) {
    int scratch;
    __asm__("bswap %1" : "=r"(scratch) : "r"(value));
    return 0;
}

int assignments_whose_values_are_used(int (*next)(void), int n) {
    int tested, returned, chained, looped, passed;
    if ((tested = next())) n++;
    while ((looped = next()) > 0) n = chained = n + 1;
    if (n) assignments_whose_values_are_used(next, passed = n);
    return returned = n;
}

int equalities_that_no_negative_number_meets(int n, long l) {
    return n == sizeof(long) || 4u != n || l == sizeof n || (n & 7) < sizeof n || (n > 0) < sizeof n;
}

int every_value_has_a_case(unsigned n) {
    int set;
    switch (n & 1) { case 0: set = 1; break; case 1: set = 2; }
    switch (n % 3) { case 0 ... 1: return set; case 2: return 0; }
}

/* Ends of blocks that look alike and differ in one thing, which cross-jumping must keep apart; and calls of local
   functions that destroy more registers than their own instructions name. */
// linker: system
#include <stdio.h>
#include <stdlib.h>

#define SMALL __attribute__((cold, noinline))
#define APART __attribute__((noinline))

static long cells[4];
static volatile int zero;

static SMALL void width_offset_or_scale(int way, long *p, long i) {
    switch (way) {
    case 0: *(char *)p = 1; break;
    case 1: *p = 1; break;
    case 2: p[1] = 1; break;
    case 3: p[i] = 1; break;
    case 4: ((char *)p)[i] = 1; break;
    case 5: p[i] = 2; break;
    }
}

static SMALL int condition_or_target(int way, int a, int b) {
    if (way == 0) { zero = 0; if (a < b) goto yes; else goto no; }
    if (way == 1) { zero = 0; if ((unsigned)a < (unsigned)b) goto yes; else goto no; }
    if (way == 2) { zero = 0; if (a < b) goto no; else goto yes; }
    zero = 0;
    if (a < b) goto yes;
no:
    return printf("no ");
yes:
    return printf("yes ") + 1;
}

static APART long sum(const long *two) { return two[0] + two[1]; }

static SMALL long slot(int way) {
    long first[2] = {1, 2}, second[2] = {30, 40};
    long all = sum(first) + sum(second);
    if (way) return all + sum(first);
    zero = 0;
    return all + sum(second);
}

static APART long divides(long a, long b) { return a / b; }
static APART long copies(long *to) { struct big { long all[64]; } *p = (void *)to; p[0] = p[1]; return to[3]; }
static APART long jumps_out(const char *text) { return strtol(text, NULL, 10); }
static APART long calls_pointer(long (*f)(const char *)) { return f("5"); }
static APART long recurses(long n) { return n < 2 ? n : recurses(n - 1) * 3 + recurses(n - 2) * n; }
static APART long has_assembly(long x) { __asm__("xor %%esi, %%esi; xor %%r8d, %%r8d" : : : "rsi", "r8", "cc"); return x; }

#define KEEPS(name, call) \
    APART long name(long a, long b, long c, long d, long e, long f, double g) { \
        long result = call; \
        return result + a + 2 * b + 3 * c + 5 * d + 7 * e + 11 * f + (long)g; \
    }

static long big[128] = {[67] = 9};
long (*volatile pointer)(const char *) = jumps_out;
KEEPS(keeps_1, divides(100 + zero, 7 + zero))
KEEPS(keeps_2, copies(big + zero))
KEEPS(keeps_3, jumps_out("123456789" + zero))
KEEPS(keeps_4, calls_pointer(pointer))
KEEPS(keeps_5, recurses(6 + zero))
KEEPS(keeps_6, has_assembly(zero))

int main(void) {
    for (int way = zero; way < 6; way++) {
        cells[0] = cells[1] = cells[2] = cells[3] = 0x700;
        width_offset_or_scale(way, cells, 2 + zero);
        printf("%lx %lx %lx %lx\n", cells[0], cells[1], cells[2], cells[3]);
    }
    for (int way = zero; way < 4; way++) printf("%d\n", condition_or_target(way, zero - 1, zero + 1));
    printf("%ld %ld\n", slot(zero), slot(zero + 1));
    long (*volatile keepers[])(long, long, long, long, long, long, double) = {keeps_1, keeps_2, keeps_3, keeps_4, keeps_5, keeps_6};
    for (int at = 0; at < 6; at++) printf("%ld\n", keepers[at](1, 10, 100, 1000, 10000, 100000, 1e7));
}

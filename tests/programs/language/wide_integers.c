// Every operator and conversion of __int128, on values round the edges of its halves.
#include <stdio.h>

typedef unsigned __int128 u128;
static unsigned long hash;

static void mix(u128 value) { hash = (hash * 31 + (unsigned long)value) * 1000003 + (unsigned long)(value >> 64); }
static void report(const char *what) { printf("%s %lx\n", what, hash); hash = 0; }
static __int128 spread(int a, int b, int c, int d, int e, __int128 on_stack, int f) { return on_stack * a + b + c + d + e + f; }

static u128 values[] = {0, 1, 3, 0xFFFFFFFF, 0x100000001, -1ul, (u128)1 << 64, ((u128)0x8000000000000001 << 40) + 1,
                        (u128)0x123456789ABCDEF << 64 | 0xFEDCBA9876543210, (u128)-1 >> 1, -(u128)1000003, -1};
#define EACH(x) for (u128 *x = values; x < values + sizeof values / sizeof *values; x++)

int main(void) {
    EACH(a) EACH(b) { mix(*a + *b); mix(*a - *b); mix(*a * *b); mix((*a & *b) ^ (~*a | -*b)); }
    report("arithmetic");
    EACH(a) EACH(b) if (*b) { mix(*a / *b); mix(*a % *b); mix((__int128)*a / (__int128)*b); mix((__int128)*a % (__int128)*b); }
    report("division");
    EACH(a) EACH(b) mix((*a < *b) + 2 * (*a >= *b) + 4 * (*a == *b) + 8 * ((__int128)*a <= (__int128)*b) + 16 * !*a + 32 * (*a != *b));
    report("comparison");
    EACH(a) {
        for (int count = 0; count < 128; count++) { mix(*a << count); mix(*a >> count); mix((__int128)*a >> count); }
        mix(*a << 0); mix(*a << 5); mix(*a >> 64); mix((__int128)*a >> 100); mix((__int128)*a >> 63);
    }
    report("shifts");
    EACH(a) {
        u128 x = *a;
        long narrow = 7;
        mix(x++); mix(--x); mix(x *= 3); mix(x >>= 2); mix(narrow += x); mix((signed char)x); mix((_Bool)x);
        mix(x ? spread(2, 3, 4, 5, 6, x >> 2, 7) : -5);
    }
    report("updates");
    EACH(a) switch (*a) {
        case 1 ... 3: mix(1); break;
        case (u128)1 << 64: mix(2); break;
        case (u128)-1 >> 1 ... -(u128)1000003: mix(3); break;
        default: mix(4);
    }
    EACH(a) switch ((__int128)*a) { case -2000000 ... 0: mix(5); case -1ul: mix(6); }
    report("switches");
    EACH(a) printf("%a %a %La\n", (float)(__int128)*a, (double)*a, (long double)(__int128)*a);
    volatile double real = -0x1.23456789p100;
    mix((__int128)real); mix((u128)-real); mix((__int128)(real / 0x1p99));
    report("from reals");
}

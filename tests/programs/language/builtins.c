// Built-in functions give the same results for constants and at run time.
#include <limits.h>
#include <math.h>
#include <stdio.h>

#define BITS(x) printf("%d %d %d %d %d %d %d %d %x %x %lx\n", __builtin_clz(x), __builtin_clzl(x), __builtin_ctz(x), \
    __builtin_popcount(x), __builtin_popcountll(x), __builtin_ffs(x), __builtin_parity(x), __builtin_clrsb(x), \
    __builtin_bswap16(x), __builtin_bswap32(x), __builtin_bswap64(x))
#define OVERFLOW(operation, type, a, b) do { \
    type result; \
    int flag = __builtin_##operation##_overflow(a, b, &result); \
    printf("%d:%lld ", flag, (long long)result); \
} while (0)
#define CLASSIFY(x) printf("%d%d%d%d%d%d ", !!isnan(x), !!isinf(x), !!isfinite(x), !!isnormal(x), !!signbit(x), fpclassify(x))

int main(void) {
    volatile long bits = 0x1234500F0;
    BITS(bits);
    BITS((unsigned short)0xF0A0);
    volatile int most = INT_MAX;
    volatile unsigned long all = -1;
    OVERFLOW(add, int, most, 1); OVERFLOW(add, unsigned, most, 1); OVERFLOW(sub, unsigned char, 3, most);
    OVERFLOW(mul, long, most, most); OVERFLOW(mul, unsigned long, all, all); OVERFLOW(mul, long, all, -1);
    OVERFLOW(add, long, all, -most); OVERFLOW(sub, unsigned long, all, 1); OVERFLOW(smul, int, most, 2);
    putchar('\n');
    volatile double reals[] = {0.0, -0.0, 1e-310, -1.5, INFINITY, NAN};
    for (int i = 0; i < 6; i++) { CLASSIFY(reals[i]); CLASSIFY((float)reals[i]); CLASSIFY((long double)reals[i]); putchar('\n'); }
    printf("%d %d %d\n", isunordered(reals[5], 1), islessgreater(reals[3], 1), isgreater(reals[5], 1));
    printf("%d %d %d %ld\n", __builtin_constant_p(3 * 4), __builtin_types_compatible_p(const int, signed),
           __builtin_choose_expr(1, 5, (void)0), __builtin_expect(most, 0));
    int shared = 1;
    __atomic_store_n(&shared, __atomic_load_n(&shared, __ATOMIC_ACQUIRE) + 1, __ATOMIC_SEQ_CST);
    __sync_synchronize();
    printf("%d\n", __atomic_load_n(&shared, __ATOMIC_RELAXED));
    printf("%zu %g %d\n", __builtin_strlen("abc"), __builtin_fabsf(reals[3]), __builtin_abs(-most));
}

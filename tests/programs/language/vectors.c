// GNU vectors where they meet the rest of C: initializers, qualifiers, casts, structs, and the attribute target.
#include <immintrin.h>
#include <stdarg.h>
#include <stdio.h>

typedef int ints __attribute__((vector_size(16)));
typedef short few __attribute__((vector_size(8)));
typedef double many __attribute__((vector_size(512)));
typedef unsigned wide __attribute__((vector_size(32)));
typedef __int128 huge __attribute__((vector_size(32)));
typedef long double extended __attribute__((vector_size(32)));

#define SHOW(v) do { \
    __auto_type shown = (v); \
    printf("%s:", #v); \
    for (unsigned at = 0; at < sizeof shown / sizeof shown[0] && at < 8; at++) \
        printf(" %.0Lf", (long double)shown[at]); \
    printf("\n"); \
} while (0)

static ints partly = {1, 2}, literal = (ints){5, 6, 7, 8};
static const struct { char tag; ints lanes[2]; few small; } nested = {'x', {{1, 2, 3, 4}, 9, 8}, {-1}};
static int calls;

static ints counted(ints v) { return calls++, v; }

// Without AVX this takes its vectors in memory, and its caller must know.
static inline __attribute__((always_inline)) wide plain_sum(wide a, wide b) { return a + b; }

__attribute__((target("avx2"))) static void with_avx2(unsigned *out) {
    wide a = {1, 2, 3, 4, 5, 6, 7, 8};
    *(wide *)out = plain_sum(a, a) * a;
}

static void without_avx2(unsigned *out) {
    for (int at = 0; at < 8; at++) out[at] = 2 * (at + 1) * (at + 1);
}

// The count is a constant only once this is inlined.
static inline __attribute__((always_inline)) __m128i bytes_down(__m128i v, int count) {
    return _mm_srli_si128(v, count);
}

static ints total(int count, ...) {
    va_list list;
    ints sum = {};
    va_start(list, count);
    while (count--) sum += va_arg(list, ints);
    va_end(list);
    return sum;
}

int main(void) {
    SHOW(partly);
    SHOW(literal);
    SHOW(nested.lanes[1]);
    SHOW(nested.small);

    ints v = {1, 2, 3, 4}, *p = &(ints){4, 3, 2, 1};
    register ints kept = v;
    volatile ints watched = v;
    kept[2] = 9, watched[0] = 7, (*p)[1]++;
    SHOW(kept + watched + *p);
    SHOW(v++);
    SHOW(--v);
    SHOW(1 << v);
    SHOW(10 - counted(v)[partly[0]] + v);
    SHOW((v = (ints){v[3], v[2], v[1], v[0]}, v));
    printf("%d call, %llx\n", calls, (long long)(few){1, 2, 3, 4});
    SHOW((few)0x0001000200030004);
    // As a condition, a vector that is cast to an integer is true if any bit is set.
    few none = {0}, last = {0, 0, 0, 1};
    printf("%d %d %d\n", (long)none ? 1 : 2, (long)last && !(long)none, (long)(none > last) == 0 ? 3 : 4);

    many m = {1, 2, 3};
    SHOW(m * 2 - (m + 1));
    SHOW(m++ > 1);
    SHOW(m);
    huge h = {5, (__int128)1 << 70};
    SHOW(-(h * 3 >> 1));
    SHOW(~h < -6);
    SHOW(((extended){1, 2} + 2) * 3);

    wide result;
    (__builtin_cpu_supports("avx2") ? with_avx2 : without_avx2)((unsigned *)&result);
    SHOW(result);
    SHOW((ints)bytes_down((__m128i)v, 4));
    SHOW(total(10, v, v, v, v, v, v, v, v, v, partly));
    printf("%zu %zu %d\n", sizeof(many), __alignof__(wide), (int)((unsigned long)&result % 32));
}

// _Float16 and _Float128.
// options: -lm
// linker: system
#define __STDC_WANT_IEC_60559_TYPES_EXT__
#include <float.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

static void show(_Float128 x) {
    char text[64];
    strfromf128(text, sizeof text, "%a", x);
    printf("%s\n", text);
}

volatile int three = 3;
volatile double not_a_number = NAN;
static const _Float128 constants[] = {0.1q, 1 / 3.0f128, FLT128_MAX, FLT128_TRUE_MIN, FLT16_MAX, (_Float16)0.1, -1ul};
static struct { _Float16 a, b, c; } halves = {1, 2.5, 1e-7};

__attribute__((noinline)) static _Float128 product(int count, ...) {
    va_list list;
    va_start(list, count);
    _Float128 all = va_arg(list, _Float16);
    while (count--) all *= va_arg(list, _Float128);
    return all;
}

int main(void) {
    for (int i = 0; i < 7; i++) show(constants[i]);
    _Float128 third = 1.0q / three, nan = not_a_number;
    show(third * 3 - 1), show(-third + third), show(-(third - third)), show(sqrtf128(third)), show(fabsf128(-third));
    show((float)third), show((double)third), show((long double)third), show((_Float16)third);
    show(-1ul / three), show((unsigned __int128)-three), show((__int128)-three << 100), show((char)-three);
    printf("%d %lu %lx %d\n", (int)(-7 * third), (unsigned long)(third * 0x1p65), (long)((__int128)(third * 0x1p120) >> 64), !third);
    printf("%d%d%d%d ", third < 1, third <= third, third > 1.0L / 3, third >= 1);
    printf("%d%d%d%d%d%d ", nan < 1, nan <= 1, nan > 1, nan >= 1, nan == nan, nan != nan);
    printf("%d%d%d\n", !!isnan(nan), !!__builtin_signbit(-nan), __builtin_isinf_sign(-1 / (third - third)));
    show(third++), show(third *= 2), show(product(9, halves.b, third, 2.q, 3.q, 4.q, 5.q, 6.q, 7.q, 8.q, 9.q));

    // 2049 lies between two values of _Float16. A cast or an assignment rounds it, and an operator does not.
    _Float16 large = 2045 + three, one = three - 2;
    show(large + one + one), show((_Float16)(large + one) + one), show((large += one) + one), show(large++);
    show(halves.c * halves.c / halves.c), show(-halves.c), show((_Float16)(one * 65520.0)), show(one < large);
    int odd = 2046 + three;
    _Float16 even = odd - 1, sum = -even;
    show(one * odd), show(one * 70000 / 100), show(even == odd), show(even < 2049), show((_Float16)odd * one);
    show(sum += even + one), show(three ? even + one : one), show(three ? odd : one), show((sum++, even + one));

    _Complex _Float16 small = __builtin_complex(one, halves.b);
    _Complex float __attribute__((mode(TC))) wide = small;
    wide = wide * wide / (wide + 1);
    show(__real__ wide), show(__imag__(small * small));
}

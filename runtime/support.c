/* Functions that compiled code may call: the handlers of -fsanitize=undefined, and the harder parts of __int128 and
   of complex numbers.
   The compiler adds each one to the translation units that need it, so there is no library to link. This file is read
   without any header or predefined macro. */

extern struct _IO_FILE *stderr;
int fflush(struct _IO_FILE *stream);
int fprintf(struct _IO_FILE *stream, const char *format, ...);
_Noreturn void _Exit(int status);
int *__errno_location(void);

/* Exit handlers do not run, since the program's state is no longer to be trusted. */
static __attribute__((noinline)) void __tacc_stop(void) { _Exit(1); }

/* A program that goes on after a report may come to the same place a million times. */
static int __tacc_is_news(const char *place) {
    static const char *reported[251];
    const char **entry = &reported[(unsigned long)place % 251];
    return *entry == place ? 0 : (*entry = place, 1);
}

/* The program's own output comes out first, so that the message follows it. */
#define FAIL(format, ...) \
    do { \
        int saved = *__errno_location(); \
        if (__tacc_is_news(place)) fflush(0), fprintf(stderr, "%s: runtime error: " format "\n", place, ##__VA_ARGS__); \
        *__errno_location() = saved; \
        return; \
    } while (0)

#define HANDLER(name, ...) \
    static __attribute__((noinline)) void __tacc_##name(const char *place, const char *type, ##__VA_ARGS__)

HANDLER(null_pointer) { FAIL("use of a null pointer of type '%s'", type); }

HANDLER(out_of_bounds, long index, long length) {
    FAIL("index %ld out of bounds for type '%s', whose length is %ld", index, type, length);
}

HANDLER(bad_length, long length) { FAIL("variable length array bound evaluates to non-positive value %ld", length); }

HANDLER(division_by_zero) { FAIL("division by zero"); }

HANDLER(overflow, long left, long sign, long right) {
    FAIL("signed integer overflow: %ld %c %ld cannot be represented in type '%s'", left, (int)sign, right, type);
}

HANDLER(negation_overflow, long value) {
    FAIL("signed integer overflow: negation of %ld cannot be represented in type '%s'", value, type);
}

HANDLER(bad_shift_count, long count, long bits) {
    if (count < 0) FAIL("shift exponent %ld is negative", count);
    FAIL("shift exponent %ld is too large for %ld-bit type '%s'", count, bits, type);
}

HANDLER(shift_overflow, long value, long count) {
    if (value < 0) FAIL("left shift of negative value %ld", value);
    FAIL("left shift of %ld by %ld places cannot be represented in type '%s'", value, count, type);
}

HANDLER(unreachable) { FAIL("execution reached an unreachable program point"); }

typedef unsigned long word;

word _Unwind_GetGR(void *context, int number);
word _Unwind_GetLanguageSpecificData(void *context);

/* The personality routine of functions with cleanups, under -fexceptions. It catches nothing. */
static __attribute__((used)) int __tacc_run_cleanups(int version, int actions, word kind, void *exception, void *context) {
    enum { CLEANUP_PHASE = 2, FRAME_POINTER = 6, CONTINUE_UNWINDING = 8 };
    struct entry { struct entry *outer; void (*function)(void *); void *variable; } *due, *volatile *head;
    head = (void *)(_Unwind_GetGR(context, FRAME_POINTER) - _Unwind_GetLanguageSpecificData(context));
    while (actions & CLEANUP_PHASE && (due = *head)) {
        *head = due->outer;
        due->function(due->variable);
    }
    return CONTINUE_UNWINDING;
}

typedef unsigned __int128 wide;

/* One step of long division in base 2^32: divides *rest * 2^32 + digit by a divisor whose top bit is set, and that is
   greater than *rest. The quotient guessed from the divisor's upper half is at most 2 too large. */
static word __tacc_quotient_digit(word *rest, word digit, word divisor) {
    word upper = divisor >> 32, lower = divisor & 0xFFFFFFFF;
    word guess = *rest / upper, spare = *rest % upper;
    while (spare >> 32 == 0 && (guess >> 32 || guess * lower > (spare << 32 | digit))) {
        guess--;
        spare += upper;
    }
    *rest = (*rest << 32 | digit) - guess * divisor;
    return guess;
}

/* For a quotient that fits in a word. */
static word __tacc_short_quotient(wide dividend, word divisor) {
    if (dividend >> 64 == 0) return (word)dividend / divisor;
    int shift = __builtin_clzl(divisor);
    dividend <<= shift;
    word rest = dividend >> 64, low = dividend;
    word first = __tacc_quotient_digit(&rest, low >> 32, divisor << shift);
    return first << 32 | __tacc_quotient_digit(&rest, low & 0xFFFFFFFF, divisor << shift);
}

static wide __tacc_quotient(wide dividend, wide divisor) {
    word high = dividend >> 64, low = dividend;
    if (divisor >> 64 == 0) {
        word small = divisor;
        if (high < small) return __tacc_short_quotient(dividend, small);
        return (wide)(high / small) << 64 | __tacc_short_quotient((wide)(high % small) << 64 | low, small);
    }
    /* Dividing by the divisor's top 64 bits gives the quotient or one more. */
    int shift = __builtin_clzl(divisor >> 64);
    word guess = __tacc_short_quotient(dividend >> 1, divisor << shift >> 64) >> (63 - shift);
    guess -= guess != 0;
    return guess + (dividend - guess * divisor >= divisor);
}

static wide __tacc_divide_wide(wide left, wide right, int is_signed, int wants_remainder) {
    int left_negative = is_signed && (__int128)left < 0, right_negative = is_signed && (__int128)right < 0;
    wide quotient = __tacc_quotient(left_negative ? -left : left, right_negative ? -right : right);
    if (left_negative != right_negative) quotient = -quotient;
    return wants_remainder ? left - quotient * right : quotient;
}

/* If the result is to be rounded again, to float or double, the bits beyond the top 64 are folded into the lowest of
   those. The result is then exact, and the one rounding that follows goes the right way. */
static long double __tacc_wide_to_real(wide value, int is_signed, int is_rounded_again) {
    int is_negative = is_signed && (__int128)value < 0;
    if (is_negative) value = -value;
    if (is_rounded_again && value >> 64) {
        int excess = 64 - __builtin_clzl(value >> 64);
        value = (value >> excess | (value << (128 - excess) != 0)) << excess;
    }
    long double magnitude = (word)(value >> 64) * 0x1p64L + (word)value;
    return is_negative ? -magnitude : magnitude;
}

static wide __tacc_real_to_wide(long double value) {
    long double magnitude = value < 0 ? -value : value;
    word high = magnitude * 0x1p-64L;
    wide whole = (wide)high << 64 | (word)(magnitude - high * 0x1p64L);
    return value < 0 ? -whole : whole;
}

#define POWER(name, real) \
    static real name(real base, int exponent) { \
        unsigned rest = exponent < 0 ? -(unsigned)exponent : exponent; \
        real power = rest % 2 ? base : 1; \
        while (rest /= 2) { \
            base *= base; \
            if (rest % 2) power *= base; \
        } \
        return exponent < 0 ? 1 / power : power; \
    }
POWER(__tacc_float_power, float)
POWER(__tacc_double_power, double)
POWER(__tacc_long_double_power, long double)

struct __tacc_cpuid { unsigned word[4]; };
struct __tacc_halves { unsigned low, high; };
struct __tacc_cpuid __tacc_cpuid(unsigned leaf, unsigned subleaf) __attribute__((instruction("cpuid")));
struct __tacc_halves __tacc_xgetbv(unsigned which) __attribute__((instruction("xgetbv")));

/* One of the four words that cpuid gives for leaf 0, 1, 7 or 0x80000001. In place of the first of leaf 0, it gives the
   kinds of register that the system saves. The answers are kept, since cpuid is slow. Threads that come here at once
   all store the same. */
static unsigned __tacc_cpuid_word(unsigned leaf, int which) {
    static const unsigned leaves[] = {0, 1, 7, 0x80000001};
    static volatile unsigned words[8][4], is_known;
    if (!is_known) {
        for (int at = 0; at < 4; at++) {
            unsigned own = leaves[at];
            if (own > __tacc_cpuid(own & 0x80000000, 0).word[0]) continue;
            struct __tacc_cpuid found = __tacc_cpuid(own, 0);
            for (int word = 1; word < 4; word++) words[own % 8 + (own >> 31)][word] = found.word[word];
        }
        if (words[1][2] >> 27 & 1) words[0][0] = __tacc_xgetbv(0).low;
        is_known = 1;
    }
    return words[leaf % 8 + (leaf >> 31)][which];
}

/* Whether the exact sum, difference or product lies outside a type of so many bits. It works on signs and magnitudes. */
static _Bool __tacc_overflows(wide left, int left_is_signed, int operator, wide right, int right_is_signed, int bits,
                              int is_signed) {
    int left_negative = left_is_signed && (__int128)left < 0, right_negative = right_is_signed && (__int128)right < 0;
    if (left_negative) left = -left;
    if (right_negative) right = -right;
    if (operator == '-') right_negative = !right_negative;
    wide magnitude = left > right ? left - right : right - left;
    int is_negative = left > right ? left_negative : right_negative;
    if (operator == '*') {
        magnitude = left * right, is_negative = left_negative != right_negative;
        if ((left | right) >> 64 && left && magnitude / left != right) return 1;
    } else if (left_negative == right_negative) {
        magnitude = left + right;
        if (magnitude < left) return 1;
    }
    wide greatest = (wide)-1 >> (128 - bits) >> is_signed;
    return magnitude > (!is_negative ? greatest : is_signed ? greatest + 1 : 0);
}

/* Complex numbers: a + bi and c + di. By Annex G of the C standard, a number with one infinite part is infinite, even
   if the other is a NaN. The usual formulas lose that, and give two NaNs. */

typedef long double real;
#define IS_INFINITE(x, y) (__builtin_isinf(x) || __builtin_isinf(y))
#define IS_FINITE(x, y) (__builtin_isfinite(x) && __builtin_isfinite(y))

/* Makes a number finite. Of an infinite one only the direction is kept. */
static void __tacc_make_finite(real *x, real *y) {
    int is_infinite = IS_INFINITE(*x, *y);
    if (is_infinite || *x != *x) *x = __builtin_copysignl(!!__builtin_isinf(*x), *x);
    if (is_infinite || *y != *y) *y = __builtin_copysignl(!!__builtin_isinf(*y), *y);
}

static __attribute__((noinline)) real _Complex __tacc_infinite_product(real a, real b, real c, real d) {
    real scale = 1;
    if (IS_INFINITE(a, b) || IS_INFINITE(c, d) || IS_INFINITE(a * c, b * d) || IS_INFINITE(a * d, b * c)) {
        __tacc_make_finite(&a, &b), __tacc_make_finite(&c, &d);
        scale = __builtin_infl();
    }
    return __builtin_complex(scale * (a * c - b * d), scale * (a * d + b * c));
}

static __attribute__((noinline)) real _Complex __tacc_infinite_quotient(real a, real b, real c, real d) {
    real scale = __builtin_nanl("");
    if (c == 0 && d == 0) return __builtin_complex(a / c, b / c);
    if (IS_INFINITE(a, b) && IS_FINITE(c, d)) __tacc_make_finite(&a, &b), scale = __builtin_infl();
    else if (IS_FINITE(a, b) && IS_INFINITE(c, d)) __tacc_make_finite(&c, &d), scale = 0;
    return __builtin_complex(scale * (a * c + b * d), scale * (b * c - a * d));
}

/* In double, no product of two floats overflows. */
static float _Complex __tacc_float_quotient(float a, float b, float c, float d) {
    double norm = (double)c * c + (double)d * d;
    double x = ((double)a * c + (double)b * d) / norm, y = ((double)b * c - (double)a * d) / norm;
    if (x != x && y != y) return __tacc_infinite_quotient(a, b, c, d);
    return __builtin_complex(x, y);
}

/* Smith's method divides through by the larger part of the divisor, so that no square can overflow. All four parts are
   first scaled away from the ends of the range, and a ratio that has underflowed is not used. */
#define QUOTIENT(name, T, magnitude, HUGE, TINY) \
    static T _Complex __tacc_##name##_quotient(T a, T b, T c, T d) { \
        int is_turned = __builtin_isless(magnitude(c), magnitude(d)); \
        T p = is_turned ? b : a, q = is_turned ? -a : b, r = is_turned ? d : c, s = is_turned ? -c : d; \
        T sum = magnitude(p) / 4 + magnitude(q) / 4 + magnitude(r) / 4; \
        T scale = __builtin_isgreater(sum, HUGE) ? 0.5 : __builtin_isless(sum, 0x1p-200) ? 0x1p200 : 1; \
        p *= scale, q *= scale, r *= scale, s *= scale; \
        T ratio = s / r, divisor = s * ratio + r; \
        int is_lost = s != 0 && __builtin_isless(magnitude(ratio), TINY); \
        T x = (p + (is_lost ? s * (q / r) : q * ratio)) / divisor; \
        T y = (q - (is_lost ? s * (p / r) : p * ratio)) / divisor; \
        if (x != x && y != y) return __tacc_infinite_quotient(a, b, c, d); \
        return __builtin_complex(x, y); \
    }

QUOTIENT(double, double, __builtin_fabs, 0x1p1020, 0x1p-1022)
QUOTIENT(long_double, real, __builtin_fabsl, 0x1p16380L, 0x1p-16382L)
QUOTIENT(quad, __float128, __builtin_fabsq, 0x1p16380Q, 0x1p-16382Q)

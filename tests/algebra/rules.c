// An expression for each rule of the algebra, run on the operands at which such rules go wrong.
// options: -fwrapv
int printf(const char *, ...);

typedef unsigned long ulong;
typedef int ints __attribute__((vector_size(16)));
typedef unsigned naturals __attribute__((vector_size(16)));
typedef short shorts __attribute__((vector_size(16)));
typedef float floats __attribute__((vector_size(16)));
int object;

// Each has the type of x and y, and an expression. k is an int from 0 to 30.
#define INTEGER_RULES(RULE) \
    RULE(int, (k = 6, k * 7)) RULE(int, (x & 1) & 2) RULE(int, x + 0) RULE(int, x * 1) RULE(int, x | 0) \
    RULE(int, x | -1) RULE(int, x ^ -1) RULE(int, x * -1) RULE(int, (unsigned char)x & 0x1ff) RULE(int, x - 5) \
    RULE(int, x + 3 + 4) RULE(int, 3 - x + 4) RULE(int, x * 3 * 5) RULE(int, x * 8) RULE(int, x ^ 3 ^ 5) \
    RULE(int, (x | y << 8) & 255) RULE(int, x - x) RULE(int, x & x) RULE(int, 0 - x) RULE(int, x + y - y) \
    RULE(int, x - (x + y)) RULE(int, x - (x - y)) RULE(int, x - y + y) RULE(int, y + (x - y)) RULE(int, x ^ y ^ y) \
    RULE(int, x + -y) RULE(int, -y + x) RULE(int, x - -y) RULE(int, ~~x) RULE(int, -(x - y)) \
    RULE(int, (int)(long)x) RULE(long, (int)(x | y << 32)) RULE(long, (short)(int)x) RULE(int, (short)(x & 255)) \
    RULE(int, x << (k & 31)) RULE(int, x << 0) RULE(int, (x & 255) >> 2) RULE(int, x >> 2 >> 3) \
    RULE(long, x * 3 << 2) RULE(unsigned, x << 5 >> 5) RULE(int, x << 24 >> 24) RULE(unsigned, (x | (y & 3)) >> 2) \
    RULE(unsigned, x << 5 | x >> 27) RULE(ulong, x << k | x >> (-k & 63)) \
    RULE(int, x % 1) RULE(int, x / 1) RULE(unsigned, x / 8) RULE(unsigned, x % 8) RULE(int, x % 7) RULE(int, x / -7) \
    RULE(int, x / 8) RULE(long, x / 7) RULE(long, x / 15) RULE(unsigned, x / 7) RULE(ulong, x / 7) RULE(ulong, x / 10) \
    RULE(int, x <= x) RULE(int, (long)x < (long)y) RULE(int, (x & 7) < 8) RULE(unsigned, x > 0) \
    RULE(int, ({ int *p = &object; p == 0; })) RULE(int, !(x < y)) RULE(int, x - y == 0) RULE(int, x % 4 == 0) \
    RULE(int, (long)x == 5) RULE(int, x < y ? 1 : 0) RULE(int, x < y ? 0 : 1) RULE(int, x < y ? x + 1 : x) \
    RULE(int, x < y ? k + 2 : 2 + k) RULE(int, x < y ? x - x : 0) \
    RULE(int, ((x & 3) + 16) >> 2) RULE(int, (x & 255) / ((y & 7) + 1)) RULE(long, (x & 0xffffffff) % ((y & 7) + 1)) \
    RULE(int, y ^ (unsigned char)((x & 7) + 257)) RULE(unsigned, (x >> 1 ^ 6) | 1u << 31) RULE(int, (x & 5) ^ (y & 5)) \
    RULE(unsigned, (x ^ 0x4002) >> 1) RULE(int, (x & 4) == 4)

#define FLOATING_RULES(RULE) \
    RULE(double, x * 1) RULE(double, x - 0) RULE(double, x * 2) RULE(double, x / 4) RULE(double, x + -y) \
    RULE(float, (float)(double)x)

#define VECTOR_RULES(RULE) \
    RULE(ints, (ints){1, 2, 3, 4} * 2) RULE(ints, x - x) RULE(ints, x | x) RULE(ints, x + 0) RULE(ints, x & 0) \
    RULE(ints, x ^ -1) RULE(ints, x >> (ints){2, 2, 2, 2}) RULE(ints, x * 4) RULE(naturals, x / 4) \
    RULE(naturals, x % 4) RULE(ints, - -x) RULE(ints, (shorts)(floats)x) RULE(ints, (x[1] = x[1], x)) \
    RULE(ints, (x[1] = 1, x[1] = y[0], x)) RULE(ints, (x[1] = k, y[0] = x[2], y)) \
    RULE(shorts, (x[1] = k << 12, y[0] = x[1] >> 1, y)) RULE(ints, __builtin_shufflevector(x, y, 4, 5, 6, 7))

#define COUNT(array) (int)(sizeof array / sizeof *array)

static volatile long integers[] = {0, 1, -1, 5, 7, -8, 255, 0x7fffffff, -0x80000000L, 1L << 62, -1UL >> 1, 1UL << 63};
static volatile double reals[] = {0.0, -0.0, 1.5, -3, 1e-40, 5e-324, 1e30};

__attribute__((noinline)) static ulong mixed(ulong hash, const void *value, int size) {
    for (int at = 0; at < size; at++) hash = hash * 31 + ((const unsigned char *)value)[at];
    return hash;
}

#define TRY(type, expression, operands, operand) { \
    ulong hash = 0; \
    for (int pair = 0; pair < COUNT(operands) * COUNT(operands); pair++) { \
        type x = operand(type, pair % COUNT(operands)), y = operand(type, pair / COUNT(operands)); \
        int k = integers[0] + pair % 31; \
        __auto_type result = (expression); \
        hash = mixed(hash, &result, sizeof result); \
    } \
    printf("%s: %lx\n", #expression, hash); \
}
#define INTEGER(type, at) integers[at]
#define REAL(type, at) reals[at]
#define VECTOR(type, at) ({ volatile type lanes = {integers[at], 3, -integers[at], 1000}; lanes; })
#define TRY_INTEGERS(type, ...) TRY(type, (__VA_ARGS__), integers, INTEGER)
#define TRY_REALS(type, ...) TRY(type, (__VA_ARGS__), reals, REAL)
#define TRY_VECTORS(type, ...) TRY(type, (__VA_ARGS__), integers, VECTOR)

int main(void) {
    INTEGER_RULES(TRY_INTEGERS)
    FLOATING_RULES(TRY_REALS)
    VECTOR_RULES(TRY_VECTORS)
}

// Complex arithmetic at each precision, with real operands, infinities, and every way to store a value.
// options: -lm
#include <complex.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>

// The sign of a NaN is not specified.
static long double plain(long double x) { return x != x ? NAN : x; }
static void show(long double complex z) { printf("%La %La\n", plain(creall(z)), plain(cimagl(z))); }
static int is_infinite(long double complex z) { return isinf(creall(z)) || isinf(cimagl(z)); }

volatile double one = 1, zero = 0, endless = INFINITY;
static const float complex table[] = {1, I, [3] = (2 + I) * (2 - I) / (1 + 2 * I), CMPLXF(-0.0, INFINITY)};
static const double copied = __imag__ CMPLX(3, 4), truth = 2 * I ? 5 : 6;
static struct { char tag; long double complex value; _Complex short pair; } mixed = {'m', 1.5 - I, 3 + 4i};

#define ARITHMETIC(T) \
    do { \
        T complex a = CMPLX(3 * one, -5), b = CMPLX(0.7, 7 * one); \
        T real = 4 * one; \
        show(a + b), show(a - b), show(a * b), show(a / b), show(b / a), show(-a), show(~a); \
        show(a * real), show(real - a), show(a / real), show(real / a); \
        printf("%d %d %d ", is_infinite(CMPLX(endless, NAN) * a), is_infinite(a / (b * 0)), a / (b * endless) == 0); \
        printf("%d %d\n", is_infinite(b * endless / a), isnan(creall(CMPLX(NAN, one) * a))); \
    } while (0)

__attribute__((noinline)) static long double complex sum(int count, ...) {
    va_list list;
    va_start(list, count);
    long double complex total = va_arg(list, float complex);
    while (count--) total += va_arg(list, double complex);
    return total + va_arg(list, long double complex);
}

static int calls;
static int next(void) { return calls++; }
static double complex counted(void) { return next() + I; }

int main(void) {
    ARITHMETIC(float);
    ARITHMETIC(double);
    ARITHMETIC(long double);
    for (int i = 0; i < 5; i++) show(table[i]);
    show(mixed.value * copied + mixed.pair + truth);

    // A real operand has no imaginary part that could spoil a zero's sign or meet an infinity.
    show(CMPLX(one, -zero) + one), show(one - CMPLX(one, zero)), show(CMPLX(endless, one) * 2);
    // The squares of these overflow and underflow.
    show(CMPLX(0x1p1023, 0x1p1023 * one) / CMPLX(0x1p1023, 0x1p1023));
    show(CMPLX(0x3p-1074, 0x1p-1074 * one) / CMPLX(0x1p-1074, 0x1p-1074));

    double complex z = one, all[3] = {0};
    z = CMPLX(cimag(z), creal(z));
    z *= z + 1;
    show(z++), show(--z);
    all[next()] += 2 * I, __real__ all[next()] = 7, __imag__ all[1] -= 1;
    show(all[0]), show(all[1]);
    struct { int narrow : 4; _Bool flag; float real; } parts = {3, 0, 2};
    parts.narrow *= z, parts.flag += I, parts.real /= z;
    printf("%d %d %g\n", parts.narrow, parts.flag, parts.real);
    show(counted() * counted() ?: 9), show(__imag__ next()), show((int)counted());
    printf("%d %d %d %d\n", calls, !z, z && zero * I, z == z + 0 * I);

    // Results that nothing takes must still leave the x87's stack.
    for (int i = 0; i < 9; i++) sum(0, 1.0fi, 1.0Li), one = __real__ sum(0, 1.0f + 0i, 1.0Li);
    show(sum(5, 1.0fi, z, z, z, z, z, 0x1p-60L + 0i));
    show(cpow(CMPLX(2 * one, 0), 3)), show(csqrtl(-4 * one)), show(cabsf(3 * one + 4 * I));

    // Constants that the school's formula gets wrong.
    printf("%d %d\n", is_infinite((1 + I) / CMPLX(0, 0)), is_infinite(CMPLX(INFINITY, INFINITY) * CMPLX(1, 0)));
    show(CMPLXL(0x1p16000L, 0x1p16000L) / CMPLXL(0x1p16000L, 0x1p16000L));
    show(CMPLXL(0x1p-16000L, 0) / CMPLXL(0x1p-16000L, 0x1p-16000L));

    _Complex int gaussian = 7 + 4i * (int)one;
    show(gaussian * gaussian), show(gaussian * (2 - 3i) / (2 - 3i)), show(~gaussian - 1);
    printf("%zu %zu %zu\n", sizeof(1.0f * I), sizeof(gaussian + 1.0), _Alignof(float complex));
}

// Every arithmetic type is converted to every other, at run time and as a constant.
#include <stdio.h>

#define INTEGERS(X, ...) X(_Bool, __VA_ARGS__) X(signed char, __VA_ARGS__) X(unsigned char, __VA_ARGS__) \
    X(short, __VA_ARGS__) X(unsigned short, __VA_ARGS__) X(int, __VA_ARGS__) X(unsigned, __VA_ARGS__) \
    X(long, __VA_ARGS__) X(unsigned long, __VA_ARGS__)
#define REALS(X, ...) X(float, __VA_ARGS__) X(double, __VA_ARGS__) X(long double, __VA_ARGS__)
#define TO(to, from, value) { \
    volatile from source = (from)value; \
    printf(" %.20Lg%s", (long double)(to)source, (to)source == (to)(from)value ? "" : "!"); \
}
#define FROM(from, value) INTEGERS(TO, from, value) REALS(TO, from, value) putchar('\n');

int main(void) {
    FROM(_Bool, 2) FROM(signed char, -100) FROM(unsigned char, 200) FROM(short, -30000) FROM(unsigned short, 65280)
    FROM(int, -2000000001) FROM(unsigned, 4000000001) FROM(long, -9000000000000000001)
    FROM(unsigned long, 0x8000008000000401) FROM(float, 100.9f) FROM(double, 0.5) FROM(long double, 126.99L)
    TO(unsigned, float, 4e9) TO(unsigned long, float, 1e19) TO(unsigned long, double, 1.8e19)
    TO(unsigned long, long double, 18446744073709551615.0L) TO(short, double, -300.7)
    unsigned char byte = 250;
    _Bool flag = 0;
    int whole = 7;
    byte += 10; flag--; whole *= 1.5; whole /= 2u; byte >>= 1L;
    printf("\n%d %d %d\n", byte, flag, whole);
}

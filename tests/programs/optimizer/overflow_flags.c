/* An overflow flag that is read by a jump, by selections, twice, and after other arithmetic. */
#include <limits.h>
#include <stdio.h>

#define APART __attribute__((noinline))

APART long selects(long a, long b) { long sum; return (__builtin_add_overflow(a, b, &sum) ? 20 : 17) + (sum & 1); }
APART long selects_twice(long a, long b) {
    long sum, x = 1, y = 2;
    if (__builtin_sub_overflow(a, b, &sum)) x = 30, y = 40;
    return x * y + (sum & 1);
}
APART int jumps_and_returns(int a, int b) {
    int product, overflows = __builtin_mul_overflow(a, b, &product);
    if (overflows) printf("over ");
    return overflows + 2 * (product & 7);
}
APART int after_arithmetic(int a, int b) {
    int sum, overflows = __builtin_add_overflow(a, b, &sum), other = (sum ^ a) & 15;
    return overflows ? other : -other;
}

int main(void) {
    static volatile long longs[] = {0, 5, -1, LONG_MAX, LONG_MIN}, ints[] = {0, 5, -1, INT_MAX, INT_MIN};
    for (int i = 0; i < 5; i++)
        for (int j = 0; j < 5; j++) {
            printf("%ld %ld ", selects(longs[i], longs[j]), selects_twice(longs[i], longs[j]));
            printf("%d ", jumps_and_returns(ints[i], ints[j]));
            printf("%d\n", after_arithmetic(ints[i], ints[j]));
        }
}

// passes: flow,gvn,specialize
#include "../parts/show.h"

int twice(int x) { return 2 * x; }
int square(int x) { return x * x; }

int total(int *a, int n, int (*weigh)(int), int unused) {
    if (n > 4) return total(a, n / 2, weigh, 0) + total(a + n / 2, n - n / 2, weigh, n);
    int sum = 0;
    for (int i = 0; i < n; i++) sum += weigh(a[i]) * (i + 1) + (a[i] & 3) + (a[i] >> 2);
    return sum;
}
__attribute__((weak)) int replaceable(int *a, int n, int (*weigh)(int)) {
    int sum = 0;
    for (int i = 0; i < n; i++) sum += weigh(a[i]) * (i + 1) + (a[i] & 3) + (a[i] >> 2) + weigh(i) * (a[n - 1 - i] ^ sum);
    return sum;
}

int acts_on_a_callback(int *a, int n) { return total(a, n, twice, n) + total(a, n, square, n); }
int keeps_a_constant_that_gains_nothing(int *a, int n, int (*weigh)(int)) { return total(a, n, weigh, 5); }
int keeps_a_weak_callee(int *a, int n) { return replaceable(a, n, twice) + replaceable(a, n, square); }

int main(void) {
    int a[] = {3, 1, 4, 1, 5, 9, 2, 6, 5, 3};
    SHOW(acts_on_a_callback(a, 10)), SHOW(keeps_a_constant_that_gains_nothing(a, 10, twice)), SHOW(keeps_a_weak_callee(a, 3));
}

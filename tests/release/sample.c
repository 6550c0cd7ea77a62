#include <stdio.h>

static int square(int x) { return x * x; }

int sum(const int *values, int count) {
    int total = 0;
    for (int i = 0; i < count; i++) total += values[i] > 0 ? square(values[i]) : count * count;
    return total;
}

int main(void) { printf("%d\n", sum((int[]){1, 2, -3}, 3)); }

/* Copies, constants, dead assignments, swaps and inlined calls: all that leaves an old value lying about. */
volatile int seed = 17, sink;

static int clamp(int value, int low, int high) {
    if (value < low)
        return low;
    int excess = value - high;
    sink = excess;
    return excess > 0 ? high : value;
}

static double blend(double from, double to, float share) {
    double step = (to - from) * share;
    sink = clamp(step, 1, 9);
    return from + step;
}

__attribute__((noinline)) int overwritten(int first, char narrow) {
    int x = first * 3;
    int old = x;
    sink = x;
    x = 5;
    sink = old;
    x = old + narrow;
    sink = old;
    if (first > 20)
        x = 100;
    else
        old = x * 7;
    sink = first;
    x = first - 1;
    sink = x + old;
    return first + old;
}

__attribute__((noinline)) long fibonacci(int count) {
    long a = seed, b = 23;
    while (count-- > 0) {
        long next = a + b;
        a = b;
        b = next;
        sink = a;
    }
    return a;
}

__attribute__((noinline)) int gcd(int a, int b) {
    sink = 0;
    if (b == 0)
        return a;
    return gcd(b, a % b);
}

int main(void) {
    int total = overwritten(seed, -3);
    total += overwritten(seed + 9, 4);
    double mixed = blend(seed, total, 0.25f);
    for (int round = 0; round < 3; round++) {
        int limited = clamp(total + 40 * round, 100, 300);
        switch (limited % 3) {
        case 0: total += fibonacci(round + 2); break;
        case 1: total -= gcd(limited, 84); break;
        default: mixed *= 1.5;
        }
    }
    sink = gcd(total, 35) + fibonacci(3) + mixed;
    return 0;
}

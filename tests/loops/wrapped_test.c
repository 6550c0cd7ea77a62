/* The tested value wraps past its bound, though its last addition never overflows, and ends the loop on a later lap. */
#include <limits.h>

#include "checksum.h"

KERNEL unsigned of_product(int from, int bound) {
    unsigned sum = 0;
    for (int i = from; (int)(i * 1000003u) + 1 < bound; i++) sum += i ^ 5;
    return sum;
}

KERNEL unsigned of_low_half(long from, int bound) {
    unsigned sum = 0, term = 0;
    for (long i = from; (int)i + 1 < bound; i += 1000003) sum += term++ ^ 5;
    return sum;
}

int main(void) {
    volatile int from = 1, bound = INT_MAX - 20000;
    MIX(of_product(from, bound));
    REPORT("of product");
    MIX(of_low_half(from, bound));
    REPORT("of low half");
}

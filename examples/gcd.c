/* Euclid's algorithm, by recursion and by a loop. At -O2 the first becomes the second.
 *
 *     tacc show tac examples/gcd.c --function gcd_by_recursion -O2
 */

#include <stdio.h>

int gcd_by_recursion(int a, int b) {
    return b == 0 ? a : gcd_by_recursion(b, a % b);
}

int gcd_by_loop(int a, int b) {
    while (b != 0) {
        int rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

int main(void) {
    printf("%d %d\n", gcd_by_recursion(1071, 462), gcd_by_loop(1071, 462));
    return 0;
}

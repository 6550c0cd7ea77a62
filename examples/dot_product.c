/* A dot product. Both subscripts compute the same offset, which the DAG of the loop's block shares.
 *
 *     tacc show tac examples/dot_product.c --function dot_product -O1
 */

#include <stdio.h>

int dot_product(const int *a, const int *b, int n) {
    int product = 0;
    for (int i = 0; i < n; i++)
        product = product + a[i] * b[i];
    return product;
}

int main(void) {
    int a[] = {1, 2, 3, 4, 5};
    int b[] = {5, 4, 3, 2, 1};
    printf("%d\n", dot_product(a, b, 5));
    return 0;
}

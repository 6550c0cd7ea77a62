/* Multiplies matrices. In the inner loop, most of each address is invariant and the rest is an induction variable.
 *
 *     tacc show tac examples/matrix_multiply.c --function multiply -O2
 */

#include <stdio.h>

void multiply(int n, double a[n][n], double b[n][n], double c[n][n]) {
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            double sum = 0;
            for (int k = 0; k < n; k++)
                sum += a[i][k] * b[k][j];
            c[i][j] = sum;
        }
}

int main(void) {
    double a[3][3] = {{1, 2, 3}, {4, 5, 6}, {7, 8, 9}};
    double b[3][3] = {{0.5, 0, 1}, {0, 2, 0}, {-1, 0, 1}};
    double c[3][3];
    multiply(3, a, b, c);
    for (int i = 0; i < 3; i++)
        printf("%6.1f %6.1f %6.1f\n", c[i][0], c[i][1], c[i][2]);
    return 0;
}

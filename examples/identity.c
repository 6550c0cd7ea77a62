/* Makes an identity matrix: the classic example of basic blocks, nested loops and row-major addresses.
 *
 *     tacc show tac examples/identity.c --function make_identity
 */

#include <stdio.h>

enum { N = 4 };

double a[N][N];

void make_identity(void) {
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++)
            a[i][j] = 0.0;
    for (int i = 0; i < N; i++)
        a[i][i] = 1.0;
}

int main(void) {
    make_identity();
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++)
            printf("%.0f%c", a[i][j], j < N - 1 ? ' ' : '\n');
    return 0;
}

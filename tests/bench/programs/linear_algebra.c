/* Dense matrices of doubles: a product, and a system solved by elimination with pivoting. */

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "random.h"

enum { SIZE = 250, ROUNDS = 28 };

struct matrix {
    int rows, columns;
    double *cells;
};

#define AT(matrix, row, column) ((matrix)->cells[(row) * (matrix)->columns + (column)])

static struct matrix random_matrix(int rows, int columns) {
    struct matrix matrix = {rows, columns, malloc(sizeof(double) * rows * columns)};
    for (int i = 0; i < rows * columns; i++)
        matrix.cells[i] = random_below(2001) / 1000.0 - 1;
    return matrix;
}

static struct matrix product(const struct matrix *left, const struct matrix *right) {
    struct matrix result = {left->rows, right->columns, malloc(sizeof(double) * left->rows * right->columns)};
    for (int row = 0; row < result.rows; row++)
        for (int column = 0; column < result.columns; column++) {
            double sum = 0;
            for (int k = 0; k < left->columns; k++)
                sum += AT(left, row, k) * AT(right, k, column);
            AT(&result, row, column) = sum;
        }
    return result;
}

static void swap(double *first, double *second) {
    double kept = *first;
    *first = *second;
    *second = kept;
}

/* Overwrites `values` with the solution, and `system` with its upper triangle. */
static void solve(struct matrix *system, double *values) {
    int size = system->rows;
    for (int step = 0; step < size; step++) {
        int pivot = step;
        for (int row = step + 1; row < size; row++)
            if (fabs(AT(system, row, step)) > fabs(AT(system, pivot, step)))
                pivot = row;
        for (int column = step; column < size; column++)
            swap(&AT(system, step, column), &AT(system, pivot, column));
        swap(&values[step], &values[pivot]);
        for (int row = step + 1; row < size; row++) {
            double factor = AT(system, row, step) / AT(system, step, step);
            for (int column = step; column < size; column++)
                AT(system, row, column) -= factor * AT(system, step, column);
            values[row] -= factor * values[step];
        }
    }
    for (int row = size - 1; row >= 0; row--) {
        for (int column = row + 1; column < size; column++)
            values[row] -= AT(system, row, column) * values[column];
        values[row] /= AT(system, row, row);
    }
}

int main(void) {
    double total = 0, worst_error = 0;
    for (int round = 0; round < ROUNDS; round++) {
        struct matrix first = random_matrix(SIZE, SIZE), second = random_matrix(SIZE, SIZE);
        struct matrix system = product(&first, &second), wanted = random_matrix(SIZE, 1);
        struct matrix values = product(&system, &wanted);
        solve(&system, values.cells);
        for (int i = 0; i < SIZE; i++) {
            total += values.cells[i];
            worst_error = fmax(worst_error, fabs(values.cells[i] - wanted.cells[i]));
        }
        free(first.cells), free(second.cells), free(system.cells), free(wanted.cells), free(values.cells);
    }
    printf("sum of the solutions %.12f, worst error %.3e\n", total, worst_error);
}

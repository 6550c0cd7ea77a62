/* Two searches by recursion: all placements of the queens, and all tours of a knight. */

#include <stdio.h>

enum { QUEENS = 13, ROWS = 5, COLUMNS = 5 };

struct board {
    _Bool column[QUEENS], rising[2 * QUEENS], falling[2 * QUEENS];
};

static void mark(struct board *board, int row, int column, _Bool is_taken) {
    board->column[column] = board->rising[row + column] = board->falling[row - column + QUEENS] = is_taken;
}

static long place_queens(struct board *board, int row) {
    if (row == QUEENS)
        return 1;
    long count = 0;
    for (int column = 0; column < QUEENS; column++) {
        if (board->column[column] || board->rising[row + column] || board->falling[row - column + QUEENS])
            continue;
        mark(board, row, column, 1);
        count += place_queens(board, row + 1);
        mark(board, row, column, 0);
    }
    return count;
}

struct square {
    int row, column;
};

static const struct square moves[8] = {{1, 2}, {2, 1}, {2, -1}, {1, -2}, {-1, -2}, {-2, -1}, {-2, 1}, {-1, 2}};
static char visited[ROWS][COLUMNS];

static int is_free(struct square square) {
    return square.row >= 0 && square.row < ROWS && square.column >= 0 && square.column < COLUMNS &&
           !visited[square.row][square.column];
}

static long count_tours(struct square from, int left) {
    if (left == 0)
        return 1;
    long count = 0;
    visited[from.row][from.column] = 1;
    for (int i = 0; i < 8; i++) {
        struct square to = {from.row + moves[i].row, from.column + moves[i].column};
        if (is_free(to))
            count += count_tours(to, left - 1);
    }
    visited[from.row][from.column] = 0;
    return count;
}

int main(void) {
    struct board board = {0};
    printf("%ld placements of %d queens\n", place_queens(&board, 0), QUEENS);
    for (int start = 0; start < ROWS; start++)
        printf("%ld tours from (%d, %d)\n", count_tours((struct square){start, start}, ROWS * COLUMNS - 1), start, start);
}

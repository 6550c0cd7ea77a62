/* Loops that are rotated, unrolled and vectorized, and variables in memory whose stores are moved or removed. */
volatile int seed = 5, sink;
struct pair { int left; long right; };
int grid[3][4], results[20];

__attribute__((noinline)) void touch(int *cells) {
    cells[1] += seed;
}

static long weigh(struct pair pair) {
    pair.left += 2;
    return pair.left * pair.right;
}

__attribute__((noinline)) int scale(int *to, int count, int factor) {
    int total = 0;
    for (int i = 0; i < count; i++) {
        to[i] = to[i] * factor + i;
        total += to[i];
    }
    sink = total;
    return total;
}

__attribute__((noinline)) int columns(int rows, int is_odd) {
    int best = -1;
    for (int row = 0; row < rows; row++)
        for (int column = 0; column < 4; column++) {
            int cell = grid[row][column] = (row * 7 + column * seed) % 11;
            if (is_odd)
                cell = 2 * cell + 1;
            if (cell > best)
                best = cell;
        }
    return best;
}

int main(void) {
    int lent[2] = {1, 2};
    int counted[2] = {3, 4};
    touch(lent);
    touch(counted);
    counted[0] = 50;
    sink = lent[1];
    counted[0] = 60;
    for (int i = 0; i < seed; i++)
        counted[1] += i;
    touch(counted);
    struct pair pair = {seed, 8};
    pair.right += weigh(pair);
    sink = scale(results, 3 * seed + 4, 3) + columns(seed - 2, seed & 1) + pair.right;
    return 0;
}

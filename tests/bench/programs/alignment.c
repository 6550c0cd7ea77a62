/* Dynamic programming on tables of integers: edit distance, local alignment and a knapsack. */

#include <stdio.h>

#include "random.h"

enum { LENGTH = 1500, ITEMS = 400, CAPACITY = 10000, ROUNDS = 32 };

static int smaller(int a, int b) { return a < b ? a : b; }
static int larger(int a, int b) { return a > b ? a : b; }

static int edit_distance(const char *first, const char *second, int length) {
    int row[LENGTH + 1];
    for (int j = 0; j <= length; j++)
        row[j] = j;
    for (int i = 1; i <= length; i++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= length; j++) {
            int replaced = diagonal + (first[i - 1] != second[j - 1]);
            diagonal = row[j];
            row[j] = smaller(replaced, 1 + smaller(row[j], row[j - 1]));
        }
    }
    return row[length];
}

static int best_local_score(const char *first, const char *second, int length) {
    static short scores[LENGTH + 1][LENGTH + 1];
    int best = 0;
    for (int i = 1; i <= length; i++)
        for (int j = 1; j <= length; j++) {
            int paired = scores[i - 1][j - 1] + (first[i - 1] == second[j - 1] ? 2 : -3);
            int gapped = larger(scores[i - 1][j], scores[i][j - 1]) - 4;
            scores[i][j] = (short)larger(0, larger(paired, gapped));
            best = larger(best, scores[i][j]);
        }
    return best;
}

static int best_load(void) {
    int best[CAPACITY + 1] = {0};
    for (int item = 0; item < ITEMS; item++) {
        int weight = 10 + random_below(300), value = 1 + random_below(1000);
        for (int room = CAPACITY; room >= weight; room--)
            best[room] = larger(best[room], best[room - weight] + value);
    }
    return best[CAPACITY];
}

int main(void) {
    char first[LENGTH], second[LENGTH];
    long distances = 0, scores = 0, loads = 0;
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < LENGTH; i++)
            first[i] = "ACGT"[random_below(4)];
        for (int i = 0; i < LENGTH; i++)
            second[i] = random_below(5) ? first[(i + round) % LENGTH] : "ACGT"[random_below(4)];
        distances += edit_distance(first, second, LENGTH - round);
        scores += best_local_score(first, second, LENGTH - round);
        loads += best_load();
    }
    printf("distances %ld, scores %ld, loads %ld\n", distances, scores, loads);
}

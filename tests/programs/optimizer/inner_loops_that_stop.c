/* What follows an inner loop is not sure to run, so its loads may not move out of the outer loop. */
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#define APART __attribute__((noinline))

/* The way out is written after the increment, and yet can be taken before it. */
APART int count_marks(const int *marks, int length, int wanted, long *count) {
    int at = 0;
    for (int i = 0; i < wanted; i++) {
        for (;;) {
            if (marks[at]) {
                ++*count;
                break;
            }
            if (++at == length) return i;
        }
    }
    return wanted;
}

/* This one never ends. */
volatile int is_ready;
APART int sum_when_ready(const int *value, int times) {
    int sum = 0;
    for (int i = 0; i < times; i++) {
        while (!is_ready) {}
        sum += *value;
    }
    return sum;
}

void give_up(int signal) { _exit(0); }

int marks[4];
int main(void) {
    printf("%d\n", count_marks(marks, 4, 3, NULL));
    fflush(stdout);
    signal(SIGALRM, give_up);
    ualarm(20000, 0);
    return sum_when_ready(NULL, 3);
}

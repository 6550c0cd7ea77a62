/* A division that follows a loop is not sure to run, so it may not move before the loop. */
#include <setjmp.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdio.h>
#include <unistd.h>

#define APART __attribute__((noinline))

int total;

APART int hang_if_zero(int is_early, int a, int b) {
    if (is_early) total = a / b;
    total++;
    if (b == 0) for (;;) {}
    return a / b;
}

atomic_int is_ready;
APART int divide_when_ready(int is_early, int a, int b) {
    if (is_early) total = a / b;
    total++;
    while (!is_ready) {}
    return a / b;
}

sigjmp_buf resume;
void give_up(int signal) { siglongjmp(resume, 1); }

void watch(int divide(int, int, int)) {
    if (sigsetjmp(resume, 1) == 0) {
        ualarm(20000, 0);
        divide(0, 7, 0);
    }
    puts("still looping");
}

int main(void) {
    signal(SIGALRM, give_up);
    watch(hang_if_zero);
    watch(divide_when_ready);
}

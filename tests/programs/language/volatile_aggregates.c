// A volatile struct is really read or written each time that it is copied, even in a loop that changes nothing else.
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

struct state { int ticks; char name[7]; };
struct partly { long other; volatile int ticks; };
static volatile struct state whole = {0, "whole"};
static struct partly part;
static volatile __int128 wide;

static void tick(int signal) { whole.ticks = part.ticks = wide = signal; }

static void start_clock(void) {
    whole = (struct state){0, "again"};
    part = (struct partly){0};
    wide = 0;
    signal(SIGALRM, tick);
    ualarm(1000, 0);
}

int main(void) {
    struct state copy;
    start_clock();
    do copy = whole; while (!copy.ticks);
    struct partly other_copy;
    start_clock();
    do other_copy = part; while (!other_copy.ticks);
    start_clock();
    while (!wide) continue;
    volatile struct state local = copy;
    copy = local = whole;
    printf("%d %s\n", copy.ticks == SIGALRM, copy.name);
}

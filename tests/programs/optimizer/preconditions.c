/* Cases that look like something a pass may do, and are not.
   options: parts/external.c */
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>

#define APART __attribute__((noinline))

/* A call that is not inlined goes to the external definition, which must still get its argument. */
APART inline int greet(const char *name) { return printf("hello, %s\n", name); }

/* A variable that comes back to its start every two rounds cannot end the loop in the counter's place. */
volatile unsigned long seen;
volatile int rounds;
APART void huge_step(void) {
    unsigned long x = 1;
    for (int i = 0; i < 100; i++) {
        seen = x;
        rounds++;
        x += 1ul << 63;
    }
}

/* A weak function may not exist, so its call cannot leave the test that guards it. */
extern int absent(void) __attribute__((weak, const));
APART int guarded_call(void) {
    int sum = 0;
    for (int i = 0; i < rounds; i++)
        if (rounds != 100) sum += absent();
    return sum;
}

/* A callee cannot read through a restrict pointer, but it can leave, and then others can. */
jmp_buf escape;
APART void leave(void) { if (rounds) longjmp(escape, 1); }
APART void interrupted(int *restrict state) {
    *state = 1;
    leave();
    *state = 2;
}

/* Storing the same bits again is not idle if it changes the type of allocated memory, or if another type came between. */
APART long retyped(long *number, void **pointer, long bits) {
    void *before = *pointer;
    *number = bits;
    *(void **)number = (void *)bits;
    return (long)*pointer + (before != 0);
}
APART int stored_again(int *integer, float *real, int value, float *copy) {
    *integer = value;
    *real = 2.0f;
    *copy = *real;
    *integer = value;
    return value;
}

/* Nor can a store wait until after the loop, past one of another type. */
APART void overtaken(int *integer, float *reals, int count) {
    for (int i = count - 1; i >= 0; i--) {
        *integer = i;
        reals[i] = 3.0f;
    }
}

int main(void) {
    static int state;
    greet("world");
    huge_step();
    printf("%d %d\n", rounds, guarded_call());
    if (!setjmp(escape)) interrupted(&state);
    printf("%d\n", state);
    void *cell = calloc(1, 8);
    printf("%ld\n", retyped(cell, cell, 40));
    float copy;
    stored_again(cell, cell, 7, &copy);
    printf("%d %.1f\n", *(int *)cell, copy);
    void *cells = calloc(rounds, sizeof(float));
    overtaken(cells, cells, rounds);
    printf("%.1f\n", *(float *)cells);
    return 0;
}

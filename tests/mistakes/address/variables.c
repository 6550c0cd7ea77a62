#include <alloca.h>
#include <pthread.h>
#include <setjmp.h>

struct big { long words[4]; };
static volatile int three = 3, sink;
int table[5];
static jmp_buf back;
static int *kept;

static int sum(const int *numbers, int count) {
    int total = 0;
    for (int i = 0; i < count; i++)
        total += numbers[i];
    return total;
}

void far_outside_a_local(void) {
    double grid[3][4];
    grid[100 * three][0] = 1;
}

void local_in_a_callee(void) {
    int marks[3] = {1, 2, 3};
    sink = sum(marks, three + 1);
}

void global_by_name(void) { table[three + 2] = 1; }

void global_by_pointer(void) { sink = sum(table - 1, three); }

void string_literal(void) {
    const char *word = "ab";
    sink = word[three];
}

void variable_length(void) {
    char letters[three];
    letters[three] = 0;
}

void from_alloca(void) { sink = sum(alloca(8), three); }

static long last_word(struct big copy) {
    long *words = copy.words;
    return words[three + 1];
}

void parameter_on_the_stack(void) { sink = last_word((struct big){0}); }

void after_a_block(void) {
    int *pointer;
    for (;;) {
        int inner = 1;
        pointer = &inner;
        break;
    }
    *pointer = 2;
}

static int *numbers(void) {
    int local[2] = {1, 2};
    return kept = local;
}

void after_a_return(void) {
    int *pointer = numbers(), other[2] = {3, 4};
    sink = sum(other, 2) + pointer[1];
}

static void jump_back(void) {
    int left_behind = 1;
    kept = &left_behind;
    longjmp(back, 1);
}

void after_a_longjmp(void) {
    if (!setjmp(back)) jump_back();
    sink = *kept;
}

static void *overrun(void *numbers) {
    ((int *)numbers)[three] = 0;
    return 0;
}

void in_another_thread(void) {
    int shared[3];
    pthread_t thread;
    pthread_create(&thread, 0, overrun, shared);
    pthread_join(thread, 0);
}

void too_large_for_the_stack(void) {
    int huge[100000000];
    sink = sum(huge, three);
}

void with_undefined(void) { sink = three << 40 * three; }

void null_pointer(void) {
    int first = *kept;
    sink = first + 1;
}

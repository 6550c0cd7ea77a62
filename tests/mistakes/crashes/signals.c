#include <assert.h>
#include <stdlib.h>
#include <string.h>

struct node { long value; struct node *next; };
static volatile long zero, sink;

static long second(const struct node *list) {
    long first = list->value, value = list->next->value;
    return first + value;
}

void null_pointer(void) { sink = second(&(struct node){1, (struct node *)zero}); }

void null_pointer_in_the_library(void) { sink = strlen((char *)zero); }

void null_function(void) { sink = ((int (*)(void))zero)(); }

void wild_pointer(void) { *(int *)(zero + 0x4141414141414141) = 1; }

void string_literal(void) {
    char *volatile word = "hello";
    word[0] = 'j';
}

static long depth(long n) {
    sink = depth(n - 1);
    return sink;
}

void recursion(void) { sink = depth(3); }

static long mean(long total, long count) { return total / count; }

void division(void) { sink = mean(sink, zero); }

void return_address(void) {
    char name[8];
    memset(name + zero, 'a', zero + 40);
    sink = name[zero];
}

void assertion(void) { assert(zero == 1); }

void freed_twice(void) {
    void *volatile block = malloc(8);
    free(block);
    free(block);
    sink = 1;
}

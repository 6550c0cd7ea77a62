#include <stdlib.h>
#include <string.h>

struct point { int x, y, z; };
struct node { long value; struct node *next; };
struct packet { int length; char data[]; };
static volatile long sink;

static void *zeroed(size_t size) { return calloc(1, size); }

void write_past_the_end(void) {
    long *numbers = zeroed(3 * sizeof *numbers);
    for (int i = 0; i <= 3; i++)
        numbers[i] = i;
}

void read_before_the_start(void) {
    short *numbers = calloc(4, sizeof *numbers);
    sink = numbers[-1];
}

void size_in_elements(void) {
    int *numbers = malloc(10);
    numbers[2] = 1;
}

void member_of_an_element(void) {
    struct point *points = calloc(2, sizeof *points);
    points[2].z++;
}

void whole_struct(void) {
    struct point *point = calloc(1, 8), copy = *point;
    sink = copy.x;
}

void flexible_member(void) {
    struct packet *packet = malloc(sizeof *packet + 3);
    packet->data[3] = 0;
}

void after_free(void) {
    struct node *node = malloc(sizeof *node);
    free(node);
    free(malloc(sizeof *node));
    node->next = NULL;
}

void after_realloc(void) {
    int *numbers = calloc(2, sizeof *numbers), *first = numbers;
    numbers = realloc(numbers, 3 * sizeof *numbers);
    sink = *first;
}

void atomic_after_free(void) {
    int *counter = calloc(1, sizeof *counter);
    free(counter);
    __atomic_fetch_add(counter, 1, __ATOMIC_SEQ_CST);
}

void freed_twice(void) {
    char *name = strdup("twice");
    free(name);
    free(name);
}

void free_of_the_middle(void) {
    char *name = malloc(8);
    free(name + 2);
}

void free_of_a_local(void) {
    int numbers[4];
    free(numbers);
}

void free_of_a_literal(void) { free("text"); }

static struct node *push(struct node *list) {
    struct node *node = malloc(sizeof *node);
    node->next = list;
    return node;
}

void leaks(void) {
    static struct node *kept;
    kept = push(push(NULL));
    struct node *list = NULL;
    for (int i = 0; i < 3; i++)
        list = push(list);
    sink = *strdup("lost");
}

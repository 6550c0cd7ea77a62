#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct node { int value; struct node *next; char *name; };

void free_list(struct node *head) {
    for (struct node *at = head; at; at = at->next)
        free(at);
}

char *greeting(char *text) {
    free(text);
    puts(text);
    return NULL;
}

void twice(int *numbers, int is_done) {
    free(numbers);
    if (is_done)
        free(numbers);
}

struct node *new_node(int count) {
    struct node *node = malloc(sizeof(node));
    int *numbers = (int *)calloc(count, sizeof(int *));
    memset(numbers, 0, sizeof numbers);
    strncpy(node->name, "name", sizeof node->name);
    return node;
}

int factorial(int n) { return n * factorial(n - 1); }

void count_down(int n) {
    if (n > 0)
        printf("%d\n", n);
    count_down(n - 1);
}

/* Nothing below is a mistake. */

void renewed(struct node *head, int *numbers, int is_new) {
    for (struct node *next; head; head = next)
        next = head->next, free(head);
    free(numbers);
    printf("%p\n", (void *)numbers);
    numbers = is_new ? malloc(sizeof *numbers) : NULL;
    if (is_new)
        *numbers = 1;
    if (is_new)
        free(numbers);
    if (!is_new && numbers)
        *numbers = 2;
}

void *tables(int count, void *copy) {
    struct node **rows = malloc(count * sizeof(struct node *));
    void *cell = malloc(sizeof(void *));
    memcpy(&copy, &cell, sizeof cell);
    memset(rows, 0, count * sizeof *rows);
    return count ? rows : copy;
}

void ends_by_exit(int n) {
    if (n == 0)
        exit(0);
    ends_by_exit(n - 1);
}

void serves_for_ever(void) {
    for (;;)
        if (getchar() == 'r')
            serves_for_ever();
}

static long only_measured(void);
int size = sizeof only_measured();

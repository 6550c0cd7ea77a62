/* Reverses a list in place. Three pointers change places each time round, which the allocator must untangle.
 *
 *     tacc -S -O1 --registers 3 examples/linked_list.c -o -
 */

#include <stdio.h>

struct node {
    int value;
    struct node *next;
};

struct node *reverse(struct node *list) {
    struct node *reversed = NULL;
    while (list) {
        struct node *rest = list->next;
        list->next = reversed;
        reversed = list;
        list = rest;
    }
    return reversed;
}

int main(void) {
    struct node nodes[5];
    for (int i = 0; i < 5; i++)
        nodes[i] = (struct node){i * i, i < 4 ? &nodes[i + 1] : NULL};
    for (struct node *node = reverse(nodes); node; node = node->next)
        printf("%d%c", node->value, node->next ? ' ' : '\n');
    return 0;
}

// passes: flow,gvn,select-access,adce
#include "../parts/show.h"

struct node { struct node *left, *right; int key; };

struct node *acts_on_two_children(struct node *n, int key) { return key < n->key ? n->left : n->right; }
void acts_on_two_stores(int *p, int *q, int c) { if (c) *p = 1; else *q = 2; }
int keeps_a_load_in_one_arm(int *p) { return p ? *p : 0; }
int keeps_cells_of_two_widths(int *p, char *q, int c) { return c ? *p : *q; }
int keeps_volatile_loads(volatile int *p, int c) { return c ? p[0] : p[1]; }

int main(void) {
    struct node leaf = {0, 0, 9}, root = {&leaf, 0, 5};
    int a[2] = {7, 8};
    SHOW(acts_on_two_children(&root, 1)->key), SHOW(!acts_on_two_children(&root, 6));
    acts_on_two_stores(0, a, 0), acts_on_two_stores(a + 1, 0, 1), SHOW(a[0] * 10 + a[1]);
    SHOW(keeps_a_load_in_one_arm(0)), SHOW(keeps_cells_of_two_widths(0, "a", 0)), SHOW(keeps_volatile_loads(a, 1));
}

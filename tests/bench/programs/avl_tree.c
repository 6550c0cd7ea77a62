/* A balanced search tree under a mix of insertions, removals and look-ups: pointers, recursion and small helpers. */

#include <stdio.h>
#include <stdlib.h>

#include "random.h"

enum { KEYS = 20000, OPERATIONS = 2400000 };

struct node {
    struct node *left, *right;
    int key, height;
};

static int height(const struct node *node) { return node ? node->height : 0; }

static struct node *measured(struct node *node) {
    int left = height(node->left), right = height(node->right);
    node->height = 1 + (left > right ? left : right);
    return node;
}

static struct node *rotate_right(struct node *node) {
    struct node *pivot = node->left;
    node->left = pivot->right;
    pivot->right = measured(node);
    return measured(pivot);
}

static struct node *rotate_left(struct node *node) {
    struct node *pivot = node->right;
    node->right = pivot->left;
    pivot->left = measured(node);
    return measured(pivot);
}

static int lean(const struct node *node) { return height(node->right) - height(node->left); }

static struct node *balanced(struct node *node) {
    if (lean(node) < -1) {
        if (lean(node->left) > 0)
            node->left = rotate_left(node->left);
        return rotate_right(node);
    }
    if (lean(node) > 1) {
        if (lean(node->right) < 0)
            node->right = rotate_right(node->right);
        return rotate_left(node);
    }
    return measured(node);
}

static struct node *insert(struct node *node, int key) {
    if (!node) {
        node = malloc(sizeof *node);
        *node = (struct node){.key = key};
    } else if (key < node->key) {
        node->left = insert(node->left, key);
    } else if (key > node->key) {
        node->right = insert(node->right, key);
    }
    return balanced(node);
}

static struct node *erase(struct node *node, int key) {
    if (!node)
        return NULL;
    if (key < node->key) {
        node->left = erase(node->left, key);
    } else if (key > node->key) {
        node->right = erase(node->right, key);
    } else if (node->left && node->right) {
        const struct node *successor = node->right;
        while (successor->left)
            successor = successor->left;
        node->key = successor->key;
        node->right = erase(node->right, node->key);
    } else {
        struct node *child = node->left ? node->left : node->right;
        free(node);
        return child;
    }
    return balanced(node);
}

static int contains(const struct node *node, int key) {
    while (node && node->key != key)
        node = key < node->key ? node->left : node->right;
    return node != NULL;
}

static long weighted_sum(const struct node *node, int depth) {
    if (!node)
        return 0;
    return (long)node->key * depth + weighted_sum(node->left, depth + 1) + weighted_sum(node->right, depth + 1);
}

int main(void) {
    struct node *root = NULL;
    long hits = 0, sums = 0;
    for (int i = 0; i < OPERATIONS; i++) {
        int key = random_below(KEYS);
        switch (random_below(3)) {
        case 0: root = insert(root, key); break;
        case 1: root = erase(root, key); break;
        default: hits += contains(root, key);
        }
        if (i % 10000 == 0)
            sums += weighted_sum(root, 1);
    }
    printf("height %d, %ld hits, sums %ld\n", height(root), hits, sums);
}

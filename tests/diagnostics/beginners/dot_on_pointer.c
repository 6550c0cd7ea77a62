struct node { int value; };
int value_of(struct node *node) {
    return node.value;
}

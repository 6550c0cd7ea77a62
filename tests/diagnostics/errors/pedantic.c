// options: -pedantic-errors
int empty[0], none[1] = {};
int f(void *p) {
    p++;
    __extension__ p++;
    return ({ g(); }) ?: 1;
};

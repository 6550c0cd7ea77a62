// options: -Os
int get(int), put(int, int);

int one_epilogue(int x, int y) {
    if (get(x)) return y;
    if (get(y)) return x;
    return get(0) + 1;
}

int one_call(int x, int *total) {
    switch (x) {
    case 1: *total += put(10, 7); break;
    case 2: *total += put(20, 7); break;
    }
    return get(x) + 1;
}

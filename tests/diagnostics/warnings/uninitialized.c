int never(void) {
    int x;
    return x + 1;
}
int one_branch(int c) {
    int x;
    if (c > 0)
        x = 1;
    return x;
}
int no_default(int c) {
    int x;
    switch (c) { case 1: x = 10; break; case 2: x = 20; break; }
    return x;
}
int largest(const int *values, int n) {
    int best;
    for (int i = 0; i < n; i++)
        if (values[i] > best) best = values[i];
    return best;
}

// options: -Wdead-store -Wunreachable-code -Wshadow -Wvla -Wundef
#if MISSING
#endif
int total;
int f(int n) {
    int total = 0, room[n];
    total = n * 2;
    total = room[0] = n;
    return total;
    n++;
}

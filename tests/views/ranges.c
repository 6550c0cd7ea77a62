// views: ranges
int total(unsigned char *a, int n) {
    int sum = 0;
    for (int i = 0; i < 100; i++)
        if (n > 0) sum += (a[i] << 4) % n;
    return sum;
}

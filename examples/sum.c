/* The program that docs/walkthrough.md takes through every stage. */

int printf(const char *format, ...);

long sum(long *a, long n) {
    long s = 0;
    for (long i = 0; i < n; i++)
        s += a[i] * a[i];
    return s;
}

int main(void) {
    long sides[] = {3, 4};
    printf("%ld\n", sum(sides, 2));
}

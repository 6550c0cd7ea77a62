// options: -Wextra
static int forgotten, kept __attribute__((unused));
static void helper(void) {}
__attribute__((warn_unused_result, deprecated)) int checked(void);
void f(int *p, int ignored) {
    int never, written;
    written = 1;
    *p == 1;
    *p++;
    f;
    checked();
spare:
    return;
}

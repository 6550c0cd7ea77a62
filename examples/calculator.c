/* A compiler in miniature: recursive descent over arithmetic, with one function for each rule of the grammar.
 *
 *     tacc run examples/calculator.c -- '2 * (3 + 4) - 5'
 */

#include <stdio.h>
#include <stdlib.h>

static const char *next;

static int accept(char wanted) {
    while (*next == ' ')
        next++;
    if (*next != wanted)
        return 0;
    next++;
    return 1;
}

static void require(int holds, const char *expected) {
    if (!holds) {
        fprintf(stderr, "expected %s at '%s'\n", expected, next);
        exit(1);
    }
}

static double sum(void);

/* factor: number | '-' factor | '(' sum ')' */
static double factor(void) {
    if (accept('-'))
        return -factor();
    if (accept('(')) {
        double value = sum();
        require(accept(')'), "')'");
        return value;
    }
    char *end;
    double value = strtod(next, &end);
    require(end != next, "a number");
    next = end;
    return value;
}

/* product: factor (('*' | '/') factor)* */
static double product(void) {
    for (double value = factor();;) {
        if (accept('*'))
            value *= factor();
        else if (accept('/'))
            value /= factor();
        else
            return value;
    }
}

/* sum: product (('+' | '-') product)* */
static double sum(void) {
    for (double value = product();;) {
        if (accept('+'))
            value += product();
        else if (accept('-'))
            value -= product();
        else
            return value;
    }
}

int main(int argc, char **argv) {
    const char *text = next = argc > 1 ? argv[1] : "1 + 2 * (3 - 4.5) / -2";
    double value = sum();
    require(accept('\0'), "the end");
    printf("%s = %g\n", text, value);
    return 0;
}

// Declarators, scopes, linkage and composite types.
#include <stdarg.h>
#include <stdio.h>

static int add(int a, int b) { return a + b; }
static int (*(*chooser(void))[2])(int, int) { static int (*table[2])(int, int) = {0, add}; return &table; }
extern int completed[];
int tentative, tentative, completed[3];
int tentative = 7;
typedef int number;
struct node;
struct list { struct node *head; };
struct node { number number; struct node *next; };
enum big { NEGATIVE = -1, HUGE_VALUE = 1L << 40 };
inline int shared(int x) { return x * 3; }
extern int shared(int);
_Thread_local int per_thread = 5;
_Static_assert(sizeof(enum big) == 8 && sizeof completed == 12, "composite types");

struct pair { double real; long whole; };
static long double total(int count, ...) {
    va_list list, copy;
    va_start(list, count);
    va_copy(copy, list);
    long double sum = 0;
    while (count--) {
        struct pair pair = va_arg(copy, struct pair);
        sum += pair.real * pair.whole + va_arg(copy, long double);
    }
    va_end(copy);
    sum += va_arg(list, struct pair).whole;
    va_end(list);
    return sum;
}

static int duff(int count) {
    int sum = 0;
    switch (count % 3) {
        int skipped;
    case 0: do { sum += 1;
    case 2:      sum += 10;
    case 1:      skipped = 100; sum += skipped;
            } while ((count -= 3) > 0);
    }
    if (0) { inside: return sum; }
    goto inside;
}

void never_defined(void);

int main(void) {
    printf("%d %d %d %d\n", (*chooser())[1](2, 3), tentative, shared(2), per_thread++);
    int tentative = sizeof tentative;
    {
        extern int tentative;
        number number = tentative;
        struct node { char inner; };
        printf("%d %zu\n", number, sizeof(struct node));
    }
    if (sizeof(enum { LOCAL = 3 })) printf("%d %d\n", LOCAL, tentative);
    do printf("%d\n", tentative); while (!sizeof(enum { tentative }));
    if (0) never_defined();
    struct pair p = {0.5, 4};
    printf("%Lg\n", total(7, p, 1.0L, p, 2.0L, p, 3.0L, p, 4.0L, p, 5.0L, p, 6.0L, p, 7.0L));
    printf("%d %d %d\n", duff(3), duff(7), duff(8));
    printf("%ld %d\n", (tentative ? p : (struct pair){0}).whole, 2["abc"]);
}

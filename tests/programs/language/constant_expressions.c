// What gcc can work out before the program runs, beyond what ISO C asks.
#include <stdio.h>
#include <string.h>

static int cells[3], other;
static const short table[] = {4, -5, 0};
static const struct { char tag; double real; const char *text; int *cell; } record = {'r', 2.5, "text" + 1, cells + 2};
static const int plain = 9;

static int letter = "abc"[1], element = table[1], last = table[2], sum = plain + record.tag;
static double real = record.real * 2;
static const char *text = record.text + 1;
static int *cell = record.cell;
static size_t length = strlen("four");
static int comparisons[] = {&cells[1] == cells, &cells[1] > cells, cells != NULL, cells == &other, !&cells[2]};

// Until the closing brace, an enumerator that is too large for an int has the type of its expression.
enum { HIGH = 0x80000000, NEXT, WRAPS = NEXT * 2 == 2, INVERTED = ~HIGH };

static int *fallback = &other ?: cells;

int main(void) {
    printf("%s %d\n", "given" ?: "default", fallback == &other);
    printf("%c %d %d %d %g %s %td %zu\n", letter, element, last, sum, real, text, cell - cells, length);
    for (int i = 0; i < 5; i++) printf("%d", comparisons[i]);
    printf(" %d %x %zu\n", WRAPS, INVERTED, sizeof HIGH);
}

// Weak and strong definitions, aliases, libc's own variables, and alignment beyond a page.
// options: parts/strong.c
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

__attribute__((weak)) int replaced(void) { return 1; }
__attribute__((weak)) int kept = 3;
__attribute__((weak)) extern int absent(void), missing;
extern int original(void), another_name(void);
_Alignas(16384) char aligned[3] = "ab";
static FILE **const stream = &stdout;
static size_t (*length)(const char *) = strlen;
static const char *const inside = aligned + 1;

int main(void) {
    char *words[] = {"program", "-x", "value", NULL};
    int (*volatile first)(void) = original, (*volatile second)(void) = another_name;
    char *volatile address = aligned;
    printf("%d %d %d %d %d\n", replaced(), kept, absent == NULL, &missing == NULL, first == second);
    fprintf(*stream, "%d %zu %s %d\n", length == strlen, length("four"), inside, (int)((uintptr_t)address % 16384));
    getopt(3, words, "x:");
    printf("%s %d\n", optarg, optind);
}

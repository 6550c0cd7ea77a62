/* The pointer into the array is lost sight of only once its offset turns out to be a difference of pointers. */
#include "checksum.h"

static unsigned char cells[400];
char text[10];

struct word {
    long length;
};

static long length_of(struct word *word) { return word->length; }

KERNEL void spread(struct word *word, char *start, char *end, int is_after, int count) {
    word->length = end - start;
    unsigned char *after = cells + length_of(word), *to = is_after ? after : cells + 2;
    for (int i = 0; i < count; i++) to[i] = cells[i] + 3;
}

int main(void) {
    struct word word, *volatile pointer = &word;
    char *volatile start = text;
    volatile int is_after = 1, count = 300;
    for (int i = 0; i < 400; i++) cells[i] = 7 * i;
    spread(pointer, start, start + 1, is_after, count);
    for (int i = 0; i < 400; i++) MIX(cells[i] + 0);
    REPORT("spread");
}

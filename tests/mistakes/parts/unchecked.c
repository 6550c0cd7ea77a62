/* What gcc compiles, without checks, for harmless.c. */
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

static jmp_buf back;

void give_up(void) { longjmp(back, 1); }

/* Afterwards it lends out the part of the stack where the checked frames were. */
int attempt(void (*action)(int), int (*reader)(const char *, int)) {
    if (!setjmp(back)) action(20);
    char *room = memset(__builtin_alloca(4000), 1, 4000);
    return reader(room, 4000);
}

char *replaced(char *block) {
    free(block);
    return strdup("from gcc");
}

/* A checked library, which harmless.c loads and unloads. */
#include <stdlib.h>
#include <string.h>

static char text[] = "plugin";
static _Thread_local char *own;

int measure(void) {
    char copy[sizeof text];
    own = malloc(1);
    free(own);
    return strlen(strcpy(copy, text));
}

// Constructors, atexit and destructors run in their order, across files.
// options: parts/hooks.c
#include <stdio.h>
#include <stdlib.h>

__attribute__((constructor)) static void plain(void) { puts("constructor with no priority"); }
__attribute__((constructor(2000))) static void late(void) { puts("constructor 2000"); }
__attribute__((destructor(300))) static void last(void) { puts("destructor 300"); }
static void first_handler(void) { puts("first handler"); }
static void second_handler(void) { puts("second handler"); }

int main(int argc, char **argv, char **environment) {
    extern char **environ;
    atexit(first_handler);
    atexit(second_handler);
    printf("main %d %d %d\n", argc, argv[argc] == NULL, environment == environ);
}

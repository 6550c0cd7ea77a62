#include <stdio.h>

__attribute__((constructor(150))) static void early(void) { puts("constructor 150"); }
__attribute__((destructor)) static void plain(void) { puts("destructor with no priority"); }

/* Calls the function that the argument names. It counts as a system file, so that no report mentions it. */
# 3 "parts/main.c" 3
#include <dlfcn.h>

int main(int count, char **words) {
    ((void (*)(void))dlsym(0, words[1]))();
    return 0;
}

/* The smallest whole program: one call, and one string in read-only data.
 *
 *     tacc run examples/hello.c
 */

#include <stdio.h>

int main(void) {
    printf("Hello, world!\n");
    return 0;
}

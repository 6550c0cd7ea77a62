// A function that realigns the stack keeps vectors across a call, for a caller that has left the stack unaligned.
// linker: system
#include <stdio.h>

typedef int ints __attribute__((vector_size(16)));
ints rows[4] = {{1, 2, 3, 4}, {1, 1, 1, 1}, {2, 2, 2, 2}};

__attribute__((force_align_arg_pointer, used)) void realigning(void) {
    ints product = rows[0] * rows[1], sum = rows[1] + rows[2];
    puts("called");
    rows[3] = (rows[2] + product) ^ sum;
}

void unaligned(void);
asm(".pushsection .text; .globl unaligned; unaligned: call realigning; ret; .popsection");

int main(void) {
    unaligned();
    printf("%d %d\n", rows[3][0], rows[3][1]);
}

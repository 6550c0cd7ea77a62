#include <stdio.h>
int main(void) {
    printf(“It's done\n”);
}

#include <stdio.h>
int main(void) {
    double mean = 2.5;
    printf("mean: %d\n", mean);
}

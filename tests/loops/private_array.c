/* No pointer into the array leaves its function, until the loop's second version is given one. */
#include "checksum.h"

static int cells[400];
int inputs[400], outputs[400];

KERNEL void fill(int *count, int is_first, int *copies) {
    int *to = is_first ? cells + 1 : cells + 2;
    for (int i = 0; i < *count; i++) {
        int value = inputs[i];
        if (value > 3) value += cells[20] * value;
        to[i] = copies[i] = value;
    }
}

int main(void) {
    int count = 100, *volatile pointer = &count, *volatile copies = outputs;
    volatile int is_first = 1;
    for (int i = 0; i < 400; i++) cells[i] = i, inputs[i] = 3 * i;
    fill(pointer, is_first, copies), mix(outputs, sizeof outputs);
    REPORT("fill");
}

/* Quicksort. The swaps load what the scans have just loaded, and the second recursive call is a tail call.
 *
 *     tacc show tac examples/quicksort.c --function quicksort -O2
 */

#include <stdio.h>

int a[] = {31, 4, 15, 9, 26, 5, 35, 8, 97, 93, 23, 84};

void quicksort(int first, int last) {
    if (first >= last)
        return;
    int pivot = a[(first + last) / 2], i = first, j = last;
    while (i <= j) {
        while (a[i] < pivot)
            i++;
        while (a[j] > pivot)
            j--;
        if (i <= j) {
            int x = a[i];
            a[i++] = a[j];
            a[j--] = x;
        }
    }
    quicksort(first, j);
    quicksort(i, last);
}

int main(void) {
    int count = sizeof a / sizeof a[0];
    quicksort(0, count - 1);
    for (int i = 0; i < count; i++)
        printf("%d%c", a[i], i < count - 1 ? ' ' : '\n');
    return 0;
}

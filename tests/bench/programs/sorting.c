/* Four sorts of the same records: quicksort, heapsort with a comparison function, merge sort and radix sort. */

#include <stdio.h>
#include <string.h>

#include "random.h"

enum { COUNT = 200000, ROUNDS = 5 };

typedef struct {
    uint32_t key, payload;
} record;

static record original[COUNT], records[COUNT], scratch[COUNT];

static void swap(record *first, record *second) {
    record kept = *first;
    *first = *second;
    *second = kept;
}

static void insertion_sort(record *items, int count) {
    for (int i = 1; i < count; i++) {
        record item = items[i];
        int hole = i;
        for (; hole > 0 && items[hole - 1].key > item.key; hole--)
            items[hole] = items[hole - 1];
        items[hole] = item;
    }
}

static void quicksort(record *items, int count) {
    if (count < 12) {
        insertion_sort(items, count);
        return;
    }
    uint32_t pivot = items[count / 2].key;
    int low = 0, high = count - 1;
    while (low <= high) {
        while (items[low].key < pivot)
            low++;
        while (items[high].key > pivot)
            high--;
        if (low <= high)
            swap(&items[low++], &items[high--]);
    }
    quicksort(items, high + 1);
    quicksort(items + low, count - low);
}

static int precedes(const record *first, const record *second) { return first->key < second->key; }

static void sift_down(record *heap, int root, int count, int (*less)(const record *, const record *)) {
    for (int child; (child = 2 * root + 1) < count; root = child) {
        if (child + 1 < count && less(&heap[child], &heap[child + 1]))
            child++;
        if (!less(&heap[root], &heap[child]))
            return;
        swap(&heap[root], &heap[child]);
    }
}

static void heap_sort(record *items, int count) {
    for (int root = count / 2; root-- > 0;)
        sift_down(items, root, count, precedes);
    while (--count > 0) {
        swap(&items[0], &items[count]);
        sift_down(items, 0, count, precedes);
    }
}

static void merge_sort(record *items, int count) {
    if (count < 2)
        return;
    int half = count / 2, left = 0, right = half, next = 0;
    merge_sort(items, half);
    merge_sort(items + half, count - half);
    memcpy(scratch, items, half * sizeof *items);
    while (left < half && right < count)
        items[next++] = items[right].key < scratch[left].key ? items[right++] : scratch[left++];
    while (left < half)
        items[next++] = scratch[left++];
}

static void radix_sort(record *items, int count) {
    record *from = items, *to = scratch;
    for (int shift = 0; shift < 32; shift += 8) {
        int starts[257] = {0};
        for (int i = 0; i < count; i++)
            starts[(from[i].key >> shift & 255) + 1]++;
        for (int digit = 0; digit < 256; digit++)
            starts[digit + 1] += starts[digit];
        for (int i = 0; i < count; i++)
            to[starts[from[i].key >> shift & 255]++] = from[i];
        record *filled = to;
        to = from, from = filled;
    }
}

int main(void) {
    void (*const sorts[])(record *, int) = {quicksort, heap_sort, merge_sort, radix_sort};
    uint32_t checksums[4] = {0};
    for (int round = 0; round < ROUNDS; round++) {
        for (int i = 0; i < COUNT; i++)
            original[i] = (record){random_below(4000000000u), i};
        for (int sort = 0; sort < 4; sort++) {
            memcpy(records, original, sizeof records);
            sorts[sort](records, COUNT);
            for (int i = 0; i < COUNT; i++)
                checksums[sort] = checksums[sort] * 33 + original[records[i].payload].key;
        }
    }
    printf("%08x %08x %08x %08x\n", checksums[0], checksums[1], checksums[2], checksums[3]);
}

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static volatile long sink;

void no_room_for_the_end(void) { strcpy(malloc(strlen("four")), "four"); }

void appended(void) {
    char path[8] = "/usr";
    strcat(path, "/local");
}

void string_without_its_end(void) {
    char word[4];
    strncpy(word, "long word", sizeof word);
    printf("%d %5.2f %.4s %s\n", 1, 2.0, word, word);
}

void length_after_free(void) {
    char *name = strdup("gone");
    free(name);
    sink = strlen(name);
}

void too_much_cleared(void) {
    int numbers[4];
    memset(numbers, 0, 5 * sizeof *numbers);
}

void too_much_copied(void) {
    static char from[6] = "short";
    memcpy(malloc(20), from, 20);
}

void overlapping(void) {
    char text[] = "shift me";
    strcpy(text, text + 1);
}

void formatted(void) {
    char digits[4];
    sprintf(digits, "%d", 123456);
}

void scanned_word(void) {
    char name[4];
    int age;
    sscanf("7 Wolfgang", "%d %s", &age, name);
}

void scanned_number(void) {
    float height;
    sscanf("1.5", "%lf", (double *)&height);
}

void line_too_long(void) {
    char line[4];
    fgets(line, 80, fmemopen("a long line", 11, "r"));
}

static int compare(const void *one, const void *other) { return ((const int *)one)[3] - *(const int *)other; }

void called_back(void) {
    int numbers[2] = {2, 1};
    qsort(numbers, 2, sizeof *numbers, compare);
}

// An access through a restrict pointer, at a distance that was measured to another pointer.
#include <stddef.h>
#include <stdio.h>

__attribute__((noinline)) int first_after_last(char *restrict text, const char *end) {
    size_t length = end - text;
    text[0] = 1;
    text[length - 1] = 2;
    return text[0];
}

__attribute__((noinline)) int terminated(char *restrict text, const char *end) {
    text++;
    size_t length = end - text;
    text[0] = 'a';
    text[length] = 0;
    return text[0];
}

__attribute__((noinline)) int both_restricted(char *restrict text, char *restrict end) {
    text[0] = 1;
    text[end - text - 1] = 2;
    return text[0];
}

static void set_last(char *text, char *end) { text[end - text - 1] = 2; }
static void pass_on(char *text, char *end) { set_last(text, end); }

__attribute__((noinline)) int in_callee(char *restrict text, char *end) {
    text[0] = 1;
    pass_on(text, end);
    return text[0];
}

int main(void) {
    char text[4];
    printf("%d\n", first_after_last(text, text + 1));
    printf("%d\n", first_after_last(text, text + 2));
    printf("%d\n", terminated(text, text + 1));
    printf("%d\n", terminated(text, text + 2));
    for (volatile int length = 1; length < 3; length++)
        printf("%d %d\n", both_restricted(text, text + length), in_callee(text, text + length));
}

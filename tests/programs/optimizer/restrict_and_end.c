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

int main(void) {
    char text[4];
    printf("%d\n", first_after_last(text, text + 1));
    printf("%d\n", first_after_last(text, text + 2));
    printf("%d\n", terminated(text, text + 1));
    printf("%d\n", terminated(text, text + 2));
}

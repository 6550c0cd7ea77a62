#include <stdio.h>
void say(int level, const char *format, ...) __attribute__((format(printf, 2, 3)));
void f(size_t size, double real, char letter) {
    char word[8];
    printf("%d %s\n", size, letter);
    printf("%*d\n", 3);
    printf("%y 100%");
    printf("100%");
    say(1, "done\n", real);
    scanf("%f %7s", &real, &word);
}

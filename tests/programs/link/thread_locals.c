// Each thread has its own initialized, zeroed and strictly aligned thread-locals, also those of another file.
// options: -pthread parts/locals.c
#include <errno.h>
#include <pthread.h>
#include <stdint.h>
#include <stdio.h>

static _Thread_local char letter = 'a';
static _Thread_local _Alignas(64) long zeros[3];
_Thread_local const char *greeting = "hello";
extern _Thread_local int elsewhere[2];

static void *report(void *name) {
    printf("%s: %c %ld %s %d %d\n", (char *)name, letter, zeros[2], greeting, elsewhere[1], (int)((uintptr_t)zeros % 64));
    letter++, zeros[2]++, greeting++, elsewhere[1]++;
    errno = letter;
    return NULL;
}

int main(void) {
    pthread_t thread;
    report("main");
    report("main");
    pthread_create(&thread, NULL, report, "thread");
    pthread_join(thread, NULL);
    report("main");
    printf("%c\n", errno);
}

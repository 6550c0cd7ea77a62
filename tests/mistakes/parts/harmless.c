/* A right program that does all that could mislead the checks of addresses. */
#define _GNU_SOURCE
#include <alloca.h>
#include <dlfcn.h>
#include <emmintrin.h>
#include <malloc.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <ucontext.h>
#include <unistd.h>

void give_up(void);
int attempt(void (*action)(int), int (*reader)(const char *, int));
char *replaced(char *block);

static int sum(const char *bytes, int count) {
    int total = 0;
    while (count--) total += *bytes++;
    return total;
}

static void descend(int depth) {
    char room[40] = {depth};
    if (sum(room, 40)) descend(depth - 1);
    give_up();
}

static jmp_buf again;

static void throw(void) {
    char room[1000] = {1};
    longjmp(again, sum(room, 1000));
}

static int jumps(void) {
    static volatile int count;
    {
        char kept[2] = {1, 2};
        setjmp(again);
        count += sum(kept, 2);
    }
    if (count < 60000) throw();
    return count + attempt(descend, sum);
}

static void add_first(char **pointer) { ++**pointer; }

static int scopes(int count) {
    char total = 0, *earlier = NULL;
    goto inside;
    for (; count; count--) {
        char skipped[3];
    inside:
        memset(skipped, 1, 3), total += sum(skipped, 3);
        switch (count) {
            char shared[2];
        case 1: shared[0] = 1, total += sum(shared, 1); break;
        default: {
            char inner[count], fixed[4] = {1};
            __attribute__((cleanup(add_first))) char *counted = fixed;
            memset(inner, 0, count);
            if (count == 2) continue;
            total += sum(inner, count) + ({ char own[1] = {2}; sum(own, 1); });
        }
        }
    }
    {
    back:;
        char same = 5;
        if (!earlier) { earlier = &same; goto back; }
        total += *earlier;
    }
    return total;
}

static int allocas(void) {
    char *lasting[3];
    for (int i = 0; i < 3; i++) {
        char inner[2] = {i};
        lasting[i] = memcpy(alloca(2), inner, 2);
    }
    return sum(lasting[1], 2) + sum(lasting[2], 2);
}

static int shapes(void) {
    static struct { int length; char data[]; } flexible = {3, {1, 2, 3}};
    struct __attribute__((packed)) odd { char first; long second; unsigned bits : 3; } *odd = calloc(1, sizeof *odd);
    _Alignas(256) char aligned[3] = {1};
    int grid[2][3] = {{0}, {7}}, *ints = aligned_alloc(128, 20);
    odd->second = 2, odd->bits = 5;
    _mm_storeu_si128((__m128i *)(ints + 1), _mm_set1_epi32(4));
    int total = flexible.data[2] + odd->second + odd->bits + sum(aligned, 3) + (&grid[0][0])[3] + ints[4];
    total += (uintptr_t)aligned % 256 + (uintptr_t)ints % 128 + (malloc_usable_size(odd) < sizeof *odd);
    free(odd), free(ints);
    return total;
}

static void strings(void) {
    char open[3] = {'a', 'b', 'c'}, small[4], word[3], *line = NULL;
    size_t room = 0;
    short number;
    printf("%.3s %.*s %d %d ", open, 2, open, strncmp(open, "abcd", 3), strcmp(memcpy(small, "x", 2), "abc") > 0);
    printf("%Lg %lld%% %d %d ", 1.5L, 2LL, snprintf(small, sizeof small, "%s", "cut short"), !!memchr(open, 'b', 3));
    printf("%2$s %1$d ", sscanf("5 x] 9 ab", "%hd %*[]x] %*d %2s", &number, word), word);
    FILE *file = fmemopen("first\n", 6, "r");
    getline(&line, &room, file);
    fputs(line, stdout), fclose(file), free(line);
}

static void *work(void *seed) {
    long total = 0;
    for (int i = 0; i < 5000; i++) {
        char own[24] = {i % 7}, *block = memcpy(malloc(24 + i % 900), own, 24);
        block = realloc(block, 30);
        total += sum(block, 24);
        free(block);
    }
    char last[1] = {(long)seed};
    pthread_exit((void *)(total + sum(last, 1)));
}

static long threads(void) {
    pthread_t workers[3];
    long total = 0;
    for (long i = 0; i < 3; i++) pthread_create(&workers[i], NULL, work, (void *)i);
    int status;
    if (!fork()) _exit(*strdup("\2"));
    wait(&status);
    for (int i = 0; i < 3; i++) {
        void *result;
        pthread_join(workers[i], &result);
        total += (long)result;
    }
    return total + WEXITSTATUS(status);
}

static ucontext_t outer, coroutine;
static int yielded;

static void generate(void) {
    for (char i = 1; i < 4; i++) {
        char own[2] = {i, i};
        swapcontext(&coroutine, &outer);
        yielded += sum(own, 2);
    }
}

static int coroutines(void) {
    getcontext(&coroutine);
    coroutine.uc_stack = (stack_t){malloc(1 << 16), 0, 1 << 16}, coroutine.uc_link = &outer;
    makecontext(&coroutine, generate, 0);
    for (int i = 0; i < 4; i++) {
        char own[2] = {1};
        swapcontext(&outer, &coroutine);
        yielded += sum(own, 2);
    }
    free(coroutine.uc_stack.ss_sp);
    return yielded;
}

static volatile int ticks;

static void tick(int signal) {
    char own[50] = {1};
    ticks += sum(own, 50);
}

static int signals(void) {
    int wrong = 0;
    signal(SIGALRM, tick);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 100}, {0, 100}}, NULL);
    while (ticks < 200) {
        char own[9] = {2};
        wrong += sum(own, 9) != 2;
    }
    setitimer(ITIMER_REAL, &(struct itimerval){0}, NULL);
    return wrong;
}

static int plugins(void) {
    int total = 0;
    for (int i = 0; i < 2; i++) {
        void *library = dlopen("./plugin.so", RTLD_NOW);
        total += ((int (*)(void))dlsym(library, "measure"))();
        dlclose(library);
    }
    return total;
}

static _Thread_local char *per_thread;
static char *middle, *freed_last;

static __attribute__((destructor)) void at_the_end(void) { free((void *)~(uintptr_t)freed_last); }

int main(void) {
    pthread_key_t key;
    char *only_here = replaced(malloc(1)), *in_array[1] = {malloc(1)}, *large = calloc(40, 1 << 20);
    large[(40 << 20) - 1] = 1, free(large);
    per_thread = malloc(1), middle = (char *)malloc(9) + 4, freed_last = (char *)~(uintptr_t)malloc(1);
    pthread_key_create(&key, NULL), pthread_setspecific(key, malloc(1));
    strings();
    printf("%d %d %d %d\n", jumps(), scopes(4), allocas(), shapes());
    printf("%ld %d %d %d\n", threads(), coroutines(), signals(), plugins());
    printf("%s %d\n", only_here, sum((char *)in_array, 0));
    exit(0);
}

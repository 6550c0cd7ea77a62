// Jumps that leave the same scopes for the same place share the code of the cleanups, and keep their own results.
#include <stdio.h>

static void drop(int *value) { printf("%d ", *value); }
#define OWNED(name, value) int name __attribute__((cleanup(drop))) = value

struct two { long first; double second; };

static struct two leave(int way) {
    OWNED(outer, 1);
    if (way == 0) return (struct two){10, 0.5};
    for (int round = 0; round < 2; round++) {
        char room[way + 1];
        OWNED(middle, sizeof room);
        if (way == 1) return (struct two){11, 1.5};
        if (way == 2) break;
        if (way == 3) continue;
        if (way == 4) goto out;
        OWNED(inner, 30 + round);
        if (way == 5) return (struct two){inner, outer};
        if (way == 6) break;
        if (way == 7) continue;
        if (way == 8) goto out;
        if (({ OWNED(last, 40); if (way == 9) return (struct two){last, 9}; way == 10; })) break;
    }
    outer = 2;
out:
    return (struct two){way, -1};
}

int main(void) {
    for (int way = 0; way < 12; way++) {
        struct two result = leave(way);
        printf("-> %ld %g\n", result.first, result.second);
    }
}

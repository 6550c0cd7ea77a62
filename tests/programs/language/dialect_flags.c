// options: -std=c17 -funsigned-char -fwrapv -fno-strict-aliasing -DGIVEN=6 -DTWICE(x)=2*x -DGONE -UGONE
#include <limits.h>
#include <stdio.h>

static int grows(int x) { return x + 1 > x; }
static int punned(int *whole, float *real) { *whole = 1; *real = 0; return *whole; }

int main(void) {
    int typeof = TWICE(GIVEN), asm = 1, unix??(1??) = ??<'\377'??>;
#ifdef GONE
    asm = 0;
#endif
    printf("%d %d %d %d %d\n", typeof, asm, *unix, CHAR_MIN, grows(INT_MAX));
    printf("%d\n", punned(&asm, (float *)&asm));
}

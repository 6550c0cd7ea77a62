#include <stdarg.h>
count;
int lengthless[];
static void promised(void);
add(a, b) { return; }
void main(int n, ...) {
    va_list list;
    va_start(list, n);
    add(va_arg(list, float));
    promised();
    int;
    return prnitf();
}

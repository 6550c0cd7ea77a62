void nothing(void);
struct pair { int a : 3; } pair;
void f(int i, double d, int *p, const int c, void *v, register int r) {
    i = d % 2 + (d ^ 2);
    i = "a" + "b";
    i = *i + i[0] + p[d];
    i + 1 = 2;
    c++;
    p = &3;
    p = &pair.a;
    p = &r;
    i = nothing();
    i = *v;
    i(1);
    nothing(1);
    d = (double)p;
    p = d;
    i = i ? pair : 1;
    i = _Generic(d, int: 1);
}

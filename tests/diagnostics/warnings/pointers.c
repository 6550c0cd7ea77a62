void take(int *p);
int *f(int i, const int *c, unsigned *u, long *l, char *s) {
    take(i);
    take(c);
    take(u);
    take(l);
    take(&l);
    s = 'x';
    i = c;
    i = (int)s + (s == l) + (s == 'a');
    s = (char *)i;
    return i ? c : i;
}

# options: --index-from -1
int a[3];
a[-1] = 2
t1 = addr(a)
x = t1[0]

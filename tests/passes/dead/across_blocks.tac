# t1 feeds only t2, which nothing reads.
t1 = a + b
if a goto L
t2 = t1 * 2
L: x = a

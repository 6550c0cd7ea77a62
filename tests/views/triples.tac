# views: quads, triples, indirect-triples
L: t1 = -c
t2 = b * t1
a[i] = t2
x = t2
param x
y = call f, 1
ifFalse y < 3 goto L

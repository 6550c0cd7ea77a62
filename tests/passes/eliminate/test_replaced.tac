# Once the test is of the offset, nothing needs i.
# passes: gvn,reduce,adce,eliminate,adce,unssa
# options: --live-out=
i = 0
L: t1 = 8 * i
a[t1] = 0
i = i + 1
if i < 20 goto L

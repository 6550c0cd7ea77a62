# The store to b cannot change a[i].
# passes: loads,unssa
x = a[i]
if x goto L
b[i] = 1
L: y = a[i]

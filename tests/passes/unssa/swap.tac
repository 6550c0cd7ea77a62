# The two φs read each other, so their copies must act at once.
# passes: ssa,gvn,unssa
L: t = a
a = b
b = t
n = n - 1
if n > 0 goto L

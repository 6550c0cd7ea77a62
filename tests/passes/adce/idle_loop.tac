# The loop ends, and nothing needs what it computes.
# passes: gvn,adce,flow,unssa
t1 = 0
t2 = 0
L: t2 = t2 + t1
t1 = t1 + 1
if t1 < n goto L
x = 7

# a[i - 8] is what the last round stored.
# passes: gvn,carry-loads,adce,unssa
L: t1 = i - 8
t2 = a[t1]
t3 = t2 + k
a[i] = t3
i = i + 8
if i < n goto L

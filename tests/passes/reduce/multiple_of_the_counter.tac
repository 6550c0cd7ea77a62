# 8 * i becomes a variable that grows by 8.
# passes: gvn,reduce,adce,unssa
i = 0
L: t1 = 8 * i
a[t1] = i
i = i + 1
if i < n goto L

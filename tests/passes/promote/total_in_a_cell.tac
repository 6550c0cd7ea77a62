# s[0] is loaded before the loop and stored after it.
# passes: promote,gvn,unssa
L: t1 = s[0]
t2 = a[i]
t3 = t1 + t2
s[0] = t3
i = i + 8
if i < n goto L

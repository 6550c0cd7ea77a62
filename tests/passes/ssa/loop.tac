# i and s get φs; t1 is not live at the header, and gets none.
# options: --live-out=s
i = 0
s = 0
L: t1 = i * i
s = s + t1
i = i + 1
if i < n goto L

# The product leaves the loop. The division may trap, and stays behind its test.
# passes: gvn,hoist,unssa
L: t1 = a * b
s = s + t1
if d == 0 goto M
t2 = a / d
s = s + t2
M: i = i + 1
if i < n goto L

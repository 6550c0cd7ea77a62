# Each way of setting the flag settles the test of it.
# passes: gvn,thread,adce,unssa
t1 = 0
if a < b goto L
t1 = 1
x = 3
L: if t1 == 0 goto M
y = 4
M:

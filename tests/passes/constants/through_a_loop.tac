# x changes only on a path that needs x to have changed.
# passes: constants,flow,unssa
x = 1
L: if x == 1 goto M
x = 2
M: n = n - 1
if n > 0 goto L
y = x + 1

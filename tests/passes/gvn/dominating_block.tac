# The sum and the test are both known from the first block.
# passes: gvn,flow,unssa
x = a + b
if x < 9 goto L
y = b + a
if x < 5 goto L
z = y
L:

# Only one arm needs the product.
# passes: gvn,sink,unssa
t1 = a * b
if c goto L
x = t1
goto M
L: x = 0
M:

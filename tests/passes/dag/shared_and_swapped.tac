# b * a is a * b, and the swap needs one temporary.
x = a * b
y = b * a
t = a
a = b
b = t

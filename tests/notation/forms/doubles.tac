# Doubles flow through names, cells and known pointers, and never backward.
half = n / 2
x = 0
x = x + 0.5 * n
a[i] = x
a[j] = 1
y = a[k] - 2
m = b[k] - 2
p = &z
*p = y
w = z * 3
if m < w goto EXIT
n = (int) w
x = n / 2

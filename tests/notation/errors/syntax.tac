x = a +
y = (b * 2
z = a[i][j]
3 = x
x == y
w = x ** y
v = a “ b
retrun x
k = 99999999999999999999
param x
call f, 2

# The load of a[i] gets y; b is another array.
a[i] = y
b[j] = 0
x = a[i]

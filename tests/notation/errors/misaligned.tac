i = 4
x = a[i]

i = 0.5
x = a[i]

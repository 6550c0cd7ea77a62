for i in range(n):
    if a[i] == x:
        break
else:
    i = -1

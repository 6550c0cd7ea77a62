# views: dag, dag --steps, dag --format dot, live-ranges
# options: --live-out=x,y
x = a[i]
t1 = x + 1
t2 = 1 + x
t3 = x * x
a[j] = t1
y = a[i]

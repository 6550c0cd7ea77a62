# The store through p may change y, so only the first sum may read y in place of x.
# options: --set y=1,p=&y --live-out=a,b

x = y
a = x + 1
*p = 5
b = x + 1

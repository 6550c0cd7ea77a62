# Which of the later loads and sums can use an earlier value? Try it again with --points-to q=y.
# options: --set i=8,j=8,x=1,y=2,q=&y,a[8]=5 --live-out=u,v,w,z

u = a[i]
s = x + y
p = &x
*p = u          # changes x, and no cell of a
v = a[i]
*q = 10         # may change anything
a[j] = s        # may be the cell a[i]
w = a[i]
z = x + y

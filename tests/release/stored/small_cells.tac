# options: --cell-size 4 --set a[4]=-5,big=4294967297 --live-out=x,y,z
a[8] = big
x = a[4]
y = a[8]
p = &z
*p = big

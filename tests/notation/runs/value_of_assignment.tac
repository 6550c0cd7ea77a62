# options: --live-out=x,y,z,q
int a[1]; char c[1]; double d[1];
x = a[0] = 2.5
y = c[0] = 257
z = (d[0] = 1) / 2
q = '\''

# options: --set a=-7,big=9223372036854775807
q = a / 2
r = a % 2
s = a >> 1
u = a >>> 60
w = big + 1
c = a ** 3
return q < r

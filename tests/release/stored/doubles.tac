# options: --set n=7,v[8]=0.25
whole = n / 2
half = n / 2.0
v[0] = n
sum = v[0] + v[8] + 0.1

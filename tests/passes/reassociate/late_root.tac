# The sum's last operator comes long after the rest. The others stay where they were, and keep nothing waiting.
# passes: reassociate,gvn,adce,unssa
t1 = a[0]
t2 = a[8]
t3 = t1 + t2
t4 = a[16]
t5 = t3 + t4
b[0] = 0
b[8] = 1
b[16] = 2
b[24] = 3
b[32] = 4
b[40] = 5
b[48] = 6
b[56] = 7
b[64] = 8
b[72] = 9
b[80] = 10
b[88] = 11
b[96] = 12
b[104] = 13
b[112] = 14
b[120] = 15
b[128] = 16
b[136] = 17
x = t5 + y

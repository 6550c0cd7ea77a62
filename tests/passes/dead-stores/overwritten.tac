# The first store to a[i] is dead; the one to b[i] is read.
# passes: dead-stores,unssa
a[i] = 1
b[i] = 1
x = b[j]
a[i] = 2
b[i] = 2

# Find the leaders, the flow graph and the loops. It fills three rows of Pascal's triangle, of four cells each.
# options: --live-out=

1)  i = 0
2)  t1 = 32 * i
3)  c[t1] = 1
4)  j = 1
5)  if j > i goto (17)
6)  t2 = 4 * i
7)  t3 = t2 + j
8)  t4 = 8 * t3
9)  t5 = t4 - 32
10) t6 = c[t5]
11) t7 = t4 - 40
12) t8 = c[t7]
13) t9 = t6 + t8
14) c[t4] = t9
15) j = j + 1
16) goto (5)
17) i = i + 1
18) if i < 3 goto (2)

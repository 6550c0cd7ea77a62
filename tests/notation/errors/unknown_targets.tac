10) i = 0
20) loop: i = i + 1
30) if i < 9 goto lop
40) goto (25)

x = int(2.5) ** 2
y = float(x) / 8

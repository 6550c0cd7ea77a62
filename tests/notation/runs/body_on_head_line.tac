# options: --set n=2
def f(n) -> int: y = n + 1; return y * n

# The product goes into an accumulator.
# passes: gvn,tail-recursion,gvn
tac 1

function f(i64 n) -> i64 {
    i64 t1, t2, t3

    ifFalse n < 2 goto L3
    return 1
L3:
    t1 = n - 1                          {signed}
    t2 = call f(t1)
    t3 = n * t2                         {signed}
    return t3
}

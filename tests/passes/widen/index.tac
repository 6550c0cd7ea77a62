# No round extends i any more.
# passes: gvn,widen,gvn,adce
tac 1

function f(i64 a, i32 n) {
    i32 i
    i64 t1, t2

    i = 0
L2:
    t1 = (i64) i
    t2 = t1 * 8                         {signed}
    a[t2] = 0L                          {integer}
    i = i + 1                           {signed}
    if i < n goto L2
    return
}

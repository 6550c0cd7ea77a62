# The outer loop never goes round again, so it goes, though there is a loop inside it.
# passes: gvn,unroll-fully,gvn,flow
tac 1

function clear_row(i64 a, i64 n) {
    i64 row, i, t1

    row = 0
L1:
    i = 0
L2:
    t1 = row + i
    (i8) a[t1] = 0
    i = i + 1
    if i < n goto L2
    row = row + 100
    if row < 100 goto L1
    return
}

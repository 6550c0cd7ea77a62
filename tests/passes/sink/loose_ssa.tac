# SSA form that was read may loop back to its first block, and have a block that nothing reaches.
# passes: hoist,sink
tac 1

ssa function wait(i64 p, i32 a) -> i32 {
    i32 t1, t2, t3

L1:
    t1 = a * a
    t2 = *p                             {volatile}
    if t2 < t1 goto L1 else goto L3
L2:
    goto L3
L3:
    t3 = φ(L1: t2, L2: a)
    return t3
}

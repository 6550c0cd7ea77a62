# Only the upper half is wanted, so only that is loaded.
# passes: gvn,resize,gvn,adce
tac 1

function f(i64 p) -> i32 {
    i32 t3
    i64 t1, t2

    t1 = *p                             {integer}
    t2 = t1 >>> 32
    t3 = (i32) t2
    return t3
}

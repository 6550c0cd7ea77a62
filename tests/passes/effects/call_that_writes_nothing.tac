# The second load is not needed, though a call lies between.
# passes: effects,loads
tac 1

function square(i32 x) -> i32 {
    i32 t1

    t1 = x * x                          {signed}
    return t1
}

function f(i64 p) -> i32 {
    i32 s, t1, t2, t3

    t1 = *p                             {integer}
    s = call square(t1)
    t2 = *p                             {integer}
    t3 = s + t2                         {signed}
    return t3
}

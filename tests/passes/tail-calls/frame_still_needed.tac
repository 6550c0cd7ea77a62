# The second call is given a pointer into the frame, and so stays a call.
tac 1

extern function g

function f(i64 p) -> i32 {
    i32 t1

    t1 = call g(p)
    return t1
}

function h() -> i32 {
    slot x[4] align 4
    i32 t1

    x[0] = 0
    t1 = call g(&x)
    return t1
}

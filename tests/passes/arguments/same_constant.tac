# Both calls pass 3 for k.
tac 1

static function scale(i32 x, i32 k) -> i32 {
    i32 t1

    t1 = x * k                          {signed}
    return t1
}

function f(i32 a) -> i32 {
    i32 t1, t2, t3

    t1 = call scale(a, 3)
    t2 = call scale(7, 3)
    t3 = t1 + t2                        {signed}
    return t3
}

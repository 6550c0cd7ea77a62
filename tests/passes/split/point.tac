# The struct becomes two names.
# passes: split,gvn,adce
tac 1

function f(i64 a, i64 b) -> i64 {
    slot p[16] align 8
    i64 t1, t2, t3

    p[0] = a                            {integer, member 0}
    p[8] = b                            {integer, member 8}
    t1 = p[0]                           {integer, member 0}
    t2 = p[8]                           {integer, member 8}
    t3 = t1 * t2                        {signed}
    return t3
}

# Neither call is left.
# passes: builtins,gvn
tac 1

extern function memcpy
extern function pow

function f(f64 x, i64 a, i64 b) -> f64 {
    f64 t1

    call memcpy(a, b, 24L)
    t1 = call pow(x, 2.0)
    return t1
}

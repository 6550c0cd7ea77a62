# Once the branch is decided and its target merged in, the φ must hear from that block once, with the merged value.
tac 1

ssa function f(i32 a) -> i32 {
    i32 x

start:
    if a < 0 goto join
decided:
    if 1 > 2 goto join
taken:
    goto join
join:
    x = φ(start: 1, decided: 2, taken: 3)
    return x
}

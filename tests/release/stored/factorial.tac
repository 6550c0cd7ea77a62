# A whole program in typed three-address code, written directly.
#
#     tacc run examples/factorial.tac

tac 1

extern function printf

static read_only data format[16] = "%d! = %ld\n"

static function factorial(i32 n) -> i64 {
    i64 product, t1

    product = 1
again:
    if n <= 1 goto done
    t1 = (i64) n
    product = product * t1
    n = n - 1
    goto again
done:
    return product
}

function main() -> i32 {
    i32 n
    i64 t1

    n = 0
next:
    t1 = call factorial(n)
    call printf(&format, n, t1)         {variadic}
    n = n + 5
    if n <= 20 goto next
    return 0
}

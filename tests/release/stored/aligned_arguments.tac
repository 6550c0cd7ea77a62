tac 1

extern function printf

static read_only data .L.str.1[8] = "%ld %ld"
static read_only data .L.str.2[5] = " %d\n"

noinline function named(f80 before, slot line[64] align 64, i32 after) -> i64 {
    slot address[8] align 8
    i64 t1, t2, t3, t4, t5, t6, t7, t8

    address[0] = &line                  {volatile}
    t1 = address[0]                     {volatile, integer}
    t2 = t1 u% 64
    t3 = (i64) before
    t4 = t2 + t3
    t5 = line[8]                        {integer, member 8}
    t6 = t4 + t5
    t7 = (i64) after
    t8 = t6 + t7
    return t8
}

function unnamed(i32 count, ...) -> i64 {
    slot list[24] align 16
    i32 t1
    i64 sum, t2, t3, t4, t5, t6, t7

    va_start(&list)
    sum = 0
L2:
    t1 = count
    count = count - 1                   {signed}
    ifFalse t1 goto L4
    t3 = list[8]
    t4 = t3 + 63
    t5 = t4 & -64
    t2 = t5
    t6 = t5 + 64
    list[8] = t6
    t7 = t2[8]                          {integer, member 8}
    sum = sum + t7                      {signed}
    goto L2
L4:
    return sum
}

noinline function call_both(i32 length) {
    slot line[112] align 16
    i32 t14
    i64 t1, t2, t3, t4, kept, t6, t7, t8, t9, t10, t11, t12, t13
    f80 t5

    t1 = &line + 63
    t2 = t1 & -64
    zero_bytes(t2, 64)
    *t2 = 1L
    t2[8] = 20L
    t3 = (i64) length
    t4 = save_stack()
    kept = alloca(t3)
    (i8) *kept = 5                      {volatile}
    t5 = (f80) 300.0
    t6 = &line + 63
    t7 = t6 & -64
    t8 = call named(t5, bytes(t7, 64, 64), 4)
    t9 = &line + 63
    t10 = t9 & -64
    t11 = &line + 63
    t12 = t11 & -64
    t13 = call unnamed(2, bytes(t10, 64, 64), bytes(t12, 64, 64)) {variadic}
    call printf(&.L.str.1, t8, t13)     {variadic}
    t14 = (i8) *kept                    {volatile}
    call printf(&.L.str.2, t14)         {variadic}
    restore_stack(t4)
    return
}

function main() -> i32 {
    i32 shift
    i64 t1

    shift = 0
L2:
    ifFalse shift < 4 goto L4
    t1 = alloca(1)
    (i8) *t1 = 0                        {volatile}
    call call_both(1)
    shift = shift + 1                   {signed}
    goto L2
L4:
    return 0
}

tac 1

extern function puts
extern function printf
weak extern function absent
extern function strlen
extern function strcpy

static data order[4] align 4
static read_only data .L.str.1[11] = "after main"
static read_only data .L.str.16[12] = "release %d\n"
static read_only data table.1[24] align 16 = i32 1, 0, 2, 0, 3
static read_only data .L.str.13[6] = "digit"
static read_only data .L.str.14[7] = "middle"
static read_only data .L.str.15[6] = "other"
static read_only data .L.str.2[4] = "%g "
static read_only data .L.str.3[13] = "%d %d %d %d\n"
static read_only data .L.str.4[4] = "abc"
static read_only data .L.str.5[17] = "%d %d %zu %d %d\n"
static read_only data .L.str.6[5] = "four"
static read_only data .L.str.7[12] = "%zu %zu %g\n"
static read_only data .L.str.8[4] = "%d\n"
static read_only data .L.str.9[13] = "%d %s %s %s\n"
static read_only data .L.str.10[6] = "01012"
static read_only data .L.str.11[6] = "aABCD"
static read_only data .L.str.12[7] = "%x %d\n"

static ssa function second() {
    i32 t1, t2, t3

    t1 = order[0]                       {integer}
    t2 = t1 * 10                        {signed}
    t3 = t2 + 2                         {signed}
    order[0] = t3                       {integer}
    return
}

static ssa function first() {
    i32 t1, t2, t3

    t1 = order[0]                       {integer}
    t2 = t1 * 10                        {signed}
    t3 = t2 + 1                         {signed}
    order[0] = t3                       {integer}
    return
}

static ssa function last() {
    call puts(&.L.str.1)
    return
}

ssa function original(i32 x) -> i32 {
    i32 t1

    t1 = x + 1                          {signed}
    return t1
}

static always_inline ssa function twice(i32 x) -> i32 {
    i32 t1

    t1 = 2 * x                          {signed}
    return t1
}

static ssa function release(i64 resource) {
    i32 t1

    t1 = *resource                      {integer}
    call printf(&.L.str.16, t1)         {variadic}
    return
}

static ssa function guarded(i32 early) -> i32 {
    slot outer[4] align 4
    slot inner[4] align 4
    i32 t1, t2, t3, t4, i.1, i.2, i.3

L1:
    outer[0] = 1
    i.1 = 0
L2:
    i.2 = φ(L1: i.1, L6: i.3)
    if i.2 >= 2 goto L8
    t1 = 10 + i.2                       {signed}
    inner[0] = t1
    if early == 0 goto L5
    t2 = outer[0]                       {integer}
    t3 = inner[0]                       {integer}
    t4 = t2 + t3                        {signed}
    call release(&inner)
    call release(&outer)
    return t4
L5:
    if i.2 goto L7
L6:
    call release(&inner)
    i.3 = i.2 + 1                       {signed}
    goto L2
L7:
    call release(&inner)
L8:
    call release(&outer)
    return 0
}

static ssa function interpret(i64 code) -> i32 {
    i32 t3, t4, t8, t9, t13, t14, value.1, value.2, value.3, value.4
    i64 t2, t5, t6, t7, t10, t11, t12, t15, t16, code.1, t17, code.2, t18, code.3, t19, code.4,
        t20

L1:
    value.1 = 0
    t2 = code
    code.1 = code + 1
    t3 = (i8) *t2
    t4 = t3 - 48                        {signed}
    t5 = (i64) t4
    t6 = t5 * 8                         {signed}
    t17 = table.1[t6]                   {pointer}
    goto L5
add:
    value.3 = value.2 + 3               {signed}
    t7 = code.2
    code.3 = code.2 + 1
    t8 = (i8) *t7
    t9 = t8 - 48                        {signed}
    t10 = (i64) t9
    t11 = t10 * 8                       {signed}
    t19 = table.1[t11]                  {pointer}
    goto L5
twice:
    value.4 = value.2 * 2               {signed}
    t12 = code.2
    code.4 = code.2 + 1
    t13 = (i8) *t12
    t14 = t13 - 48                      {signed}
    t15 = (i64) t14
    t16 = t15 * 8                       {signed}
    t20 = table.1[t16]                  {pointer}
    goto L5
stop:
    return value.2
L5:
    code.2 = φ(L1: code.1, add: code.3, twice: code.4)
    value.2 = φ(L1: value.1, add: value.3, twice: value.4)
    t18 = φ(L1: t17, add: t19, twice: t20)
    switch t18 (1: add, 2: twice, 3: stop, default: L6)
L6:
    unreachable
}

static ssa function kind(i32 value) -> i64 {
    switch value (-2147483648 ... -2147483632: L3, 48 ... 57: L2, 2147483632 ... 2147483647: L3, default: L4)
L2:
    return &.L.str.13
L3:
    return &.L.str.14
L4:
    return &.L.str.15
}

ssa function main() -> i32 {
    slot t19[8] align 8
    slot strict[243] align 16
    i32 zero, left, t1, t5, t7, t9, t11, t13, t14, t15, t17, t18, t21, t22, t23, t24, t28, t31,
        t35, i.1, i.2, at.2, at.3, at.4, at.5, at.6, at.7, at.8, at.9, at.10, at.11, t39, t40, t41
    i64 t4, t6, t8, t10, t16, t25, t26, t27, room, t29, t30, t32, t33, t34
    f64 right, t3, t20, t36, t37, t38

    i.1 = 4
    zero = 0
    t1 = i.1
    i.2 = i.1 + 1                       {signed}
    left = t1
    right = 2.5
    t3 = (f64) left
    ifFalse t3 > right goto L3
L2:
    t36 = (f64) left
    goto L4
L3:
    t37 = right
L4:
    t38 = φ(L2: t36, L3: t37)
    call printf(&.L.str.2, t38)         {variadic}
    at.2 = 0
L5:
    at.3 = φ(L4: at.2, L7: at.4)
    t4 = (i64) at.3
    t5 = (i8) .L.str.4[t4]
    if t5 == 0 goto L8
L6:
    t6 = (i64) at.3
    t7 = (i8) .L.str.4[t6]
    if t7 == 99 goto done
L7:
    at.4 = at.3 + 1                     {signed}
    goto L5
L8:
    at.5 = -1
done:
    at.6 = φ(L6: at.3, L8: at.5)
    at.7 = 0
L10:
    at.8 = φ(done: at.7, L12: at.9)
    t8 = (i64) at.8
    t9 = (i8) .L.str.4[t8]
    if t9 == 0 goto L13
L11:
    t10 = (i64) at.8
    t11 = (i8) .L.str.4[t10]
    if t11 == 122 goto L14
L12:
    at.9 = at.8 + 1                     {signed}
    goto L10
L13:
    at.10 = -1
L14:
    at.11 = φ(L11: at.8, L13: at.10)
    t13 = zero
    if t13 == 0 goto L16
L15:
    t39 = t13
    goto L17
L16:
    t40 = 7
L17:
    t41 = φ(L15: t39, L16: t40)
    call printf(&.L.str.3, i.2, at.6, at.11, t41) {variadic}
    t14 = order[0]                      {integer}
    t15 = &absent == 0
    t16 = call strlen(&.L.str.6)
    t17 = call other_name(1)
    t18 = call twice(4)
    call printf(&.L.str.5, t14, t15, t16, t17, t18) {variadic}
    t19[0] = 1.5
    t20 = t19[0]
    call printf(&.L.str.7, 2L, 1L, t20) {variadic}
    t21 = call guarded(0)
    t22 = t21 + 0                       {signed}
    call printf(&.L.str.8, t22)         {variadic}
    t23 = call guarded(1)
    call printf(&.L.str.8, t23)         {variadic}
    t24 = call interpret(&.L.str.10)
    t25 = call kind(53)
    t26 = call kind(-2147483647)
    t27 = call kind(-1)
    call printf(&.L.str.9, t24, t25, t26, t27) {variadic}
    t28 = i.2 + 3                       {signed}
    t29 = (i64) t28
    t30 = alloca(t29)
    room = t30
    call strcpy(room, &.L.str.11)
    t31 = (u32) room[1]
    t32 = &strict + 255
    t33 = t32 & -256
    t34 = t33 u% 256
    t35 = (i32) t34
    call printf(&.L.str.12, t31, t35)   {variadic}
    return 0
}

alias function other_name = original
constructor second priority 200
constructor first priority 101
destructor last

tac 1

extern function printf
extern function fprintf
extern data stderr
extern function exit
extern function strtod

static data next[8] align 8
static read_only data .L.str.4[21] = "expected %s at '%s'\n"
static read_only data .L.str.5[4] = "')'"
static read_only data .L.str.6[9] = "a number"
static read_only data .L.str.1[23] = "1 + 2 * (3 - 4.5) / -2"
static read_only data .L.str.2[8] = "the end"
static read_only data .L.str.3[9] = "%s = %g\n"

static function factor() -> f64 {
    slot end[8] align 8
    i32 t14, t19, t24, t37, t44, t51
    i64 t6, t7, t8, t13, t15, t18, t20, t23, t25, t26, t27, t28
    f64 t2, t3, value, value.1

    t13 = next[0]                       {pointer}
    t37 = (i8) *t13
    if t37 != 32 goto L4
L2:
    t37 = (i8) t13[1]
    t13 = t13 + 1
    if t37 == 32 goto L2
    next[0] = t13                       {pointer}
L4:
    t14 = (i8) t37
    if t14 != 45 goto L6
    t15 = t13 + 1
    next[0] = t15                       {pointer}
    t2 = call factor()
    t3 = -t2
    return t3
L6:
    t18 = next[0]                       {pointer}
    t44 = (i8) *t18
    if t44 != 32 goto L9
L7:
    t44 = (i8) t18[1]
    t18 = t18 + 1
    if t44 == 32 goto L7
    next[0] = t18                       {pointer}
L9:
    t19 = (i8) t44
    if t19 != 40 goto L16
    t20 = t18 + 1
    next[0] = t20                       {pointer}
    value = call sum()
    t23 = next[0]                       {pointer}
    t51 = (i8) *t23
    if t51 != 32 goto L13
L11:
    t51 = (i8) t23[1]
    t23 = t23 + 1
    if t51 == 32 goto L11
    next[0] = t23                       {pointer}
L13:
    t24 = (i8) t51
    if t24 != 41 goto L15
    t25 = t23 + 1
    next[0] = t25                       {pointer}
    return value
L15:
    t26 = stderr[0]                     {pointer}
    t27 = next[0]                       {pointer}
    call fprintf(t26, &.L.str.4, &.L.str.5, t27) {variadic}
    call exit(1)
    unreachable
L16:
    t6 = next[0]                        {pointer}
    value.1 = call strtod(t6, &end)
    t7 = end[0]                         {pointer}
    t8 = next[0]                        {pointer}
    if t7 != t8 goto L18
    t28 = stderr[0]                     {pointer}
    call fprintf(t28, &.L.str.4, &.L.str.6, t8) {variadic}
    call exit(1)
    unreachable
L18:
    next[0] = t7                        {pointer}
    return value.1
}

static function product() -> f64 {
    i32 t8, t13, t20, t27
    i64 t7, t9, t12, t14
    f64 t2, t4, value.1

    value.1 = call factor()
L2:
    t7 = next[0]                        {pointer}
    t20 = (i8) *t7
    if t20 != 32 goto L5
L3:
    t20 = (i8) t7[1]
    t7 = t7 + 1
    if t20 == 32 goto L3
    next[0] = t7                        {pointer}
L5:
    t8 = (i8) t20
    if t8 != 42 goto L7
    t9 = t7 + 1
    next[0] = t9                        {pointer}
    t2 = call factor()
    value.1 = value.1 * t2
    goto L2
L7:
    t12 = next[0]                       {pointer}
    t27 = (i8) *t12
    if t27 != 32 goto L10
L8:
    t27 = (i8) t12[1]
    t12 = t12 + 1
    if t27 == 32 goto L8
    next[0] = t12                       {pointer}
L10:
    t13 = (i8) t27
    if t13 != 47 goto L12
    t14 = t12 + 1
    next[0] = t14                       {pointer}
    t4 = call factor()
    value.1 = value.1 / t4
    goto L2
L12:
    return value.1
}

static function sum() -> f64 {
    i32 t8, t13, t20, t27, t32, t39, t56, t63, t70, t77, t84, t91
    i64 t7, t9, t12, t14, t19, t21, t26, t28, t31, t33, t38, t40
    f64 value.1, value.5, t16, t23, value.9, t35, t42

    value.1 = call product()
L2:
    t7 = next[0]                        {pointer}
    t56 = (i8) *t7
    if t56 != 32 goto L5
L3:
    t56 = (i8) t7[1]
    t7 = t7 + 1
    if t56 == 32 goto L3
    next[0] = t7                        {pointer}
L5:
    t8 = (i8) t56
    if t8 != 43 goto L18
    t9 = t7 + 1
    next[0] = t9                        {pointer}
    value.5 = call factor()
L7:
    t12 = next[0]                       {pointer}
    t63 = (i8) *t12
    if t63 != 32 goto L10
L8:
    t63 = (i8) t12[1]
    t12 = t12 + 1
    if t63 == 32 goto L8
    next[0] = t12                       {pointer}
L10:
    t13 = (i8) t63
    if t13 != 42 goto L12
    t14 = t12 + 1
    next[0] = t14                       {pointer}
    t16 = call factor()
    value.5 = value.5 * t16
    goto L7
L12:
    t19 = next[0]                       {pointer}
    t70 = (i8) *t19
    if t70 != 32 goto L15
L13:
    t70 = (i8) t19[1]
    t19 = t19 + 1
    if t70 == 32 goto L13
    next[0] = t19                       {pointer}
L15:
    t20 = (i8) t70
    if t20 != 47 goto L17
    t21 = t19 + 1
    next[0] = t21                       {pointer}
    t23 = call factor()
    value.5 = value.5 / t23
    goto L7
L17:
    value.1 = value.1 + value.5
    goto L2
L18:
    t26 = next[0]                       {pointer}
    t77 = (i8) *t26
    if t77 != 32 goto L21
L19:
    t77 = (i8) t26[1]
    t26 = t26 + 1
    if t77 == 32 goto L19
    next[0] = t26                       {pointer}
L21:
    t27 = (i8) t77
    if t27 != 45 goto L34
    t28 = t26 + 1
    next[0] = t28                       {pointer}
    value.9 = call factor()
L23:
    t31 = next[0]                       {pointer}
    t84 = (i8) *t31
    if t84 != 32 goto L26
L24:
    t84 = (i8) t31[1]
    t31 = t31 + 1
    if t84 == 32 goto L24
    next[0] = t31                       {pointer}
L26:
    t32 = (i8) t84
    if t32 != 42 goto L28
    t33 = t31 + 1
    next[0] = t33                       {pointer}
    t35 = call factor()
    value.9 = value.9 * t35
    goto L23
L28:
    t38 = next[0]                       {pointer}
    t91 = (i8) *t38
    if t91 != 32 goto L31
L29:
    t91 = (i8) t38[1]
    t38 = t38 + 1
    if t91 == 32 goto L29
    next[0] = t38                       {pointer}
L31:
    t39 = (i8) t91
    if t39 != 47 goto L33
    t40 = t38 + 1
    next[0] = t40                       {pointer}
    t42 = call factor()
    value.9 = value.9 / t42
    goto L23
L33:
    value.1 = value.1 - value.9
    goto L2
L34:
    return value.1
}

function main(i32 argc, i64 argv) -> i32 {
    i32 t9, t16
    i64 t3, t8, t10, t11, t12
    f64 value

    t3 = &.L.str.1
    if argc <= 1 goto L3
    t3 = argv[8]                        {pointer}
L3:
    next[0] = t3                        {pointer}
    value = call sum()
    t8 = next[0]                        {pointer}
    t16 = (i8) *t8
    if t16 != 32 goto L6
L4:
    t16 = (i8) t8[1]
    t8 = t8 + 1
    if t16 == 32 goto L4
    next[0] = t8                        {pointer}
L6:
    t9 = (i8) t16
    if t9 goto L8
    t10 = t8 + 1
    next[0] = t10                       {pointer}
    call printf(&.L.str.3, t3, value)   {variadic}
    return 0
L8:
    t11 = stderr[0]                     {pointer}
    t12 = next[0]                       {pointer}
    call fprintf(t11, &.L.str.4, &.L.str.2, t12) {variadic}
    call exit(1)
    unreachable
}

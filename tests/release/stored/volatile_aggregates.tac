tac 1

extern function printf
extern function signal
extern function ualarm

static data whole[12] align 4 = i32 0, 1819240567, 101
static data part[16] align 8
static data wide[16] align 16
static read_only data .L.str.2[6] = "again"
static read_only data .L.str.1[7] = "%d %s\n"

static function tick(i32 signal) {
    slot t3[16] align 16
    i32 t9
    i64 t1, t2, t4, t5, t7

    t1 = (i64) signal
    t2 = t1 >> 63
    t3[0] = t1
    t3[8] = t2
    t4 = 0
L2:
    t5 = t3[t4]
    wide[t4] = t5                       {volatile}
    t4 = t4 + 8
    if t4 < 16 goto L2
    t7 = t3[0]
    t9 = (i32) t7
    part[8] = t9                        {volatile, integer, member 8}
    whole[0] = t9                       {volatile, integer, member 0}
    return
}

static function start_clock() {
    slot t1[12] align 4
    slot t5[16] align 8
    slot t6[16] align 8
    slot t13[16] align 16
    i32 t3
    i64 t2, t7, t8, t10, t11, t14, t15

    zero_bytes(&t1, 12)
    copy_bytes(&t1[4], &.L.str.2, 6)
    t2 = 0
L2:
    t3 = (u32) t1[t2]
    (u32) whole[t2] = t3                {volatile}
    t2 = t2 + 4
    if t2 < 12 goto L2
    zero_bytes(&t5, 16)
    t7 = 0
L4:
    t8 = t5[t7]                         {volatile}
    t6[t7] = t8
    t7 = t7 + 8
    if t7 < 16 goto L4
    t10 = 0
L6:
    t11 = t6[t10]
    part[t10] = t11                     {volatile}
    t10 = t10 + 8
    if t10 < 16 goto L6
    t13[0] = 0L
    t13[8] = 0L
    t14 = 0
L8:
    t15 = t13[t14]
    wide[t14] = t15                     {volatile}
    t14 = t14 + 8
    if t14 < 16 goto L8
    call signal(14, &tick)
    call ualarm(1000, 0)
    return
}

function main() -> i32 {
    slot copy[12] align 4
    slot t1[12] align 4
    slot other_copy[16] align 8
    slot t6[16] align 8
    slot t14[16] align 16
    slot local[12] align 4
    slot t21[12] align 4
    i32 t3, t5, t13, t23, t26, t28, t29
    i64 t2, t7, t8, t10, t11, t15, t16, t18, t19, t20, t22, t25

    call start_clock()
L2:
    t2 = 0
L3:
    t3 = (u32) whole[t2]                {volatile}
    (u32) t1[t2] = t3
    t2 = t2 + 4
    if t2 < 12 goto L3
    copy_bytes(&copy, &t1, 12)
    t5 = copy[0]                        {integer, member 0}
    if t5 == 0 goto L2
    call start_clock()
L6:
    t7 = 0
L7:
    t8 = part[t7]                       {volatile}
    t6[t7] = t8
    t7 = t7 + 8
    if t7 < 16 goto L7
    t10 = 0
L9:
    t11 = t6[t10]
    other_copy[t10] = t11               {volatile}
    t10 = t10 + 8
    if t10 < 16 goto L9
    t13 = other_copy[8]                 {volatile, integer, member 8}
    if t13 == 0 goto L6
    call start_clock()
L12:
    t15 = 0
L13:
    t16 = wide[t15]                     {volatile}
    t14[t15] = t16
    t15 = t15 + 8
    if t15 < 16 goto L13
    t18 = t14[0]
    t19 = t14[8]
    t20 = t18 | t19
    if t20 == 0 goto L12
    copy_bytes(&local, &copy, 12)
    t22 = 0
L16:
    t23 = (u32) whole[t22]              {volatile}
    (u32) t21[t22] = t23
    t22 = t22 + 4
    if t22 < 12 goto L16
    t25 = 0
L18:
    t26 = (u32) t21[t25]
    (u32) local[t25] = t26              {volatile}
    t25 = t25 + 4
    if t25 < 12 goto L18
    copy_bytes(&copy, &t21, 12)
    t28 = copy[0]                       {integer, member 0}
    t29 = t28 == 14
    call printf(&.L.str.1, t29, &copy[4]) {variadic}
    return 0
}

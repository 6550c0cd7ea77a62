tac 1

extern function printf

static read_only data .L.str.1[21] = "%lx %lx %lu %d %.1f\n"

static noinline function mix(i64 t1, i64 t2, i64 t3, i64 t4) -> i64, i64 {
    i64 t9, t10, t11, t12, t13, t14, t18, t19, t21, t22, t23, t24, t25, t26, t29, t30, t31, t32,
        t33, t34

    t9 = t1 * t3
    t10 = unsigned_mul_high(t1, t3)
    t11 = t2 * t3
    t12 = t10 + t11
    t13 = t4 * t1
    t14 = t12 + t13
    t18 = t1 >>> 3
    t19 = t2 >> 3
    t21 = t2 << 61
    t22 = t18 | t21
    t23 = t9 + t22
    t24 = t14 + t19
    t25 = t23 u< t9
    t26 = t24 + t25
    t29 = call __tacc_divide_wide(t3, t4, 7L, 0L, 1, 0)
    t30 = second_result()
    t31 = t23 - t29
    t32 = t26 - t30
    t33 = t23 u< t29
    t34 = t32 - t33
    return t31, t34
}

function main() -> i32 {
    slot n[8] align 8
    slot f[4] align 4
    slot x[16] align 16
    i32 t31
    i64 t2, t3, t7, t8, t9, t10, t12, t13, t20, t22, t26, t28, t32, t34, t35, t36
    f32 t30
    f64 t33, t37
    f80 t1, t24, t25, t27

    n[0] = -123456789012345L            {volatile}
    f[0] = 2.5f                         {volatile}
    t1 = (f80) 1e19
    x[0] = t1                           {volatile}
    t2 = n[0]                           {volatile, integer}
    t3 = t2 >> 63
    t7 = n[0]                           {volatile, integer}
    t8 = t7 >> 63
    t9 = t8 << 20
    t10 = t7 << 20
    t12 = t7 >>> 44
    t13 = t9 | t12
    t22 = call mix(t2, t3, t10, t13)
    t20 = second_result()
    t24 = x[0]                          {volatile, floating}
    t25 = (f80) 9.223372036854776e18
    ifFalse t24 < t25 goto L3
    t26 = (i64) t24
    goto L4
L3:
    t27 = t24 - t25
    t28 = (i64) t27
    t26 = t28 ^ -9223372036854775808
L4:
    t30 = f[0]                          {volatile, floating}
    t31 = (i32) t30
    t32 = n[0]                          {volatile, integer}
    if t32 < 0 goto L6
    t33 = (f64) t32
    goto L7
L6:
    t34 = t32 >>> 1
    t35 = t32 & 1
    t36 = t34 | t35
    t37 = (f64) t36
    t33 = t37 + t37
L7:
    call printf(&.L.str.1, t20, t22, t26, t31, t33) {variadic}
    return 0
}

static function __tacc_quotient_digit(i64 rest, i64 digit, i64 divisor) -> i64 {
    i64 upper, lower, guess, t1, spare, t3, t4, t5, t6, t7, t8, t9, t10, t11, t12

    upper = divisor >>> 32
    lower = divisor & 4294967295
    t1 = *rest                          {integer}
    guess = t1 u/ upper
    spare = t1 u% upper
L2:
    t3 = spare >>> 32
    if t3 goto L6
    t4 = guess >>> 32
    if t4 goto L5
    t5 = guess * lower
    t6 = spare << 32
    t7 = t6 | digit
    if t5 u<= t7 goto L6
L5:
    guess = guess - 1
    spare = spare + upper
    goto L2
L6:
    t8 = *rest                          {integer}
    t9 = t8 << 32
    t10 = t9 | digit
    t11 = guess * divisor
    t12 = t10 - t11
    *rest = t12                         {integer}
    return guess
}

static function __tacc_short_quotient(i64 t1, i64 t2, i64 divisor) -> i64 {
    slot dividend[16] align 16
    slot rest[8] align 8
    i64 t9, t11, t12, t14, t15, t16, t18, t19, t20, t21, t22, t23, t24, t25, t26, first, t32, t33,
        t34, t35, t37, t38

    dividend[0] = t1
    dividend[8] = t2
    if t2 goto L3
    t9 = dividend[0]
    t11 = t9 u/ divisor
    return t11
L3:
    t12 = leading_zeros(divisor)
    t14 = dividend[0]
    t15 = dividend[8]
    t16 = (i32) t12
    t18 = t15 << t12
    t19 = t14 << t12
    t20 = t16 ^ 63
    t21 = t14 >>> 1
    t22 = t21 >>> t20
    t23 = t18 | t22
    t24 = t12 & 64
    t25 = t24 ? t19 : t23
    t26 = t24 ? 0 : t19
    dividend[0] = t26
    dividend[8] = t25
    rest[0] = t25
    t32 = t26 >>> 32
    t33 = divisor << t12
    first = call __tacc_quotient_digit(&rest, t32, t33)
    t34 = first << 32
    t35 = t26 & 4294967295
    t37 = call __tacc_quotient_digit(&rest, t35, t33)
    t38 = t34 | t37
    return t38
}

static function __tacc_quotient(i64 t1, i64 t2, i64 t3, i64 t4) -> i64, i64 {
    slot dividend[16] align 16
    slot divisor[16] align 16
    i32 t39, t64, t65, t81, t82, t83, t84, t85
    i64 high, low, small, t17, t18, t19, t23, t24, t30, t36, t37, t38, guess, t40, t41, t42, t43,
        t45, t46, t52, t54, t55, t56, t57, t58, t59, t60, t61, t63, t66, t71, t72, t73, t74, t75,
        t76, t77, t78, t86, t87

    dividend[0] = t1
    dividend[8] = t2
    divisor[0] = t3
    divisor[8] = t4
    high = t2
    low = t1
    if t4 goto L5
    small = divisor[0]
    if high u>= small goto L4
    t17 = dividend[0]
    t18 = dividend[8]
    t19 = call __tacc_short_quotient(t17, t18, small)
    return t19, 0
L4:
    t23 = high u/ small
    t24 = high u% small
    t30 = call __tacc_short_quotient(low, t24, small)
    return t30, t23
L5:
    t36 = divisor[0]
    t37 = divisor[8]
    t38 = leading_zeros(t37)
    t39 = (i32) t38
    t40 = dividend[0]
    t41 = dividend[8]
    t42 = t40 >>> 1
    t43 = t41 >>> 1
    t45 = t41 << 63
    t46 = t42 | t45
    t52 = (i32) t38
    t54 = t37 << t38
    t55 = t36 << t38
    t56 = t52 ^ 63
    t57 = t36 >>> 1
    t58 = t57 >>> t56
    t59 = t54 | t58
    t60 = t38 & 64
    t61 = t60 ? t55 : t59
    t63 = call __tacc_short_quotient(t46, t43, t61)
    t64 = 63 - t39                      {signed}
    guess = t63 >>> t64
    t65 = guess != 0
    t66 = (i64) t65
    guess = guess - t66
    t71 = guess * t36
    t72 = unsigned_mul_high(guess, t36)
    t73 = t37 * guess
    t74 = t72 + t73
    t75 = t40 - t71
    t76 = t41 - t74
    t77 = t40 u< t71
    t78 = t76 - t77
    t81 = t78 u>= t37
    t82 = t75 u>= t36
    t83 = t78 == t37
    t84 = t83 ? t82 : t81
    t85 = t84 != 0
    t86 = (i64) t85
    t87 = guess + t86
    return t87, 0
}

static function __tacc_divide_wide(i64 t1, i64 t2, i64 t3, i64 t4, i32 is_signed, i32 wants_remainder) -> i64, i64 {
    slot left[16] align 16
    slot right[16] align 16
    slot quotient[16] align 16
    slot t17[16] align 16
    slot t27[16] align 16
    slot t46[16] align 16
    i32 left_negative, t7, t9, t10, right_negative, t13, t15, t16
    i64 t6, t12, t18, t19, t20, t21, t22, t23, t25, t26, t28, t29, t30, t31, t32, t33, t35, t36,
        t37, t38, t39, t40, t41, t42, t43, t44, t47, t48, t49, t50, t51, t52, t53, t54, t55, t56,
        t57, t58, t59, t60, t61, t62, t64, t65

    left[0] = t1
    left[8] = t2
    right[0] = t3
    right[8] = t4
    if is_signed == 0 goto L4
    t6 = left[8]
    t7 = t6 < 0
    t9 = t6 == 0
    t10 = t9 ? 0 : t7
    if t10 == 0 goto L4
    left_negative = 1
    goto L5
L4:
    left_negative = 0
L5:
    if is_signed == 0 goto L8
    t12 = right[8]
    t13 = t12 < 0
    t15 = t12 == 0
    t16 = t15 ? 0 : t13
    if t16 == 0 goto L8
    right_negative = 1
    goto L9
L8:
    right_negative = 0
L9:
    if left_negative == 0 goto L11
    t18 = left[0]
    t19 = left[8]
    t20 = -t18
    t21 = -t19
    t22 = t18 != 0
    t23 = t21 - t22
    t17[0] = t20
    t17[8] = t23
    goto L12
L11:
    copy_bytes(&t17, &left, 16)
L12:
    t25 = t17[0]
    t26 = t17[8]
    if right_negative == 0 goto L14
    t28 = right[0]
    t29 = right[8]
    t30 = -t28
    t31 = -t29
    t32 = t28 != 0
    t33 = t31 - t32
    t27[0] = t30
    t27[8] = t33
    goto L15
L14:
    copy_bytes(&t27, &right, 16)
L15:
    t35 = t27[0]
    t36 = t27[8]
    t37 = call __tacc_quotient(t25, t26, t35, t36)
    t38 = second_result()
    quotient[0] = t37
    quotient[8] = t38
    if left_negative == right_negative goto L17
    t39 = quotient[0]
    t40 = quotient[8]
    t41 = -t39
    t42 = -t40
    t43 = t39 != 0
    t44 = t42 - t43
    quotient[0] = t41
    quotient[8] = t44
L17:
    if wants_remainder == 0 goto L19
    t47 = left[0]
    t48 = left[8]
    t49 = quotient[0]
    t50 = quotient[8]
    t51 = right[0]
    t52 = right[8]
    t53 = t49 * t51
    t54 = unsigned_mul_high(t49, t51)
    t55 = t50 * t51
    t56 = t54 + t55
    t57 = t52 * t49
    t58 = t56 + t57
    t59 = t47 - t53
    t60 = t48 - t58
    t61 = t47 u< t53
    t62 = t60 - t61
    t46[0] = t59
    t46[8] = t62
    goto L20
L19:
    copy_bytes(&t46, &quotient, 16)
L20:
    t64 = t46[0]
    t65 = t46[8]
    return t64, t65
}

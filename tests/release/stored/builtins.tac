tac 1

extern function printf
extern function pthread_spin_trylock
extern function strlen
extern function putc
extern data stdout

static read_only data .L.constant.1[16] align 16 = i32 0, -2147483648, 1
static read_only data .L.str.1[35] = "%d %d %d %d %d %d %d %d %x %x %lx\n"
static read_only data .L.str.2[9] = "%d:%lld "
static read_only data .L.str.3[14] = "%d%d%d%d%d%d "
static read_only data .L.str.4[10] = "%d %d %d\n"
static read_only data .L.str.5[14] = "%d %d %d %ld\n"
static read_only data .L.str.6[4] = "%d\n"
static read_only data .L.str.7[11] = "%zu %g %d\n"
static read_only data .L.str.8[4] = "abc"

function main() -> i32 {
    slot bits[8] align 8
    slot most[4] align 4
    slot all[8] align 8
    slot reals[48] align 16
    slot shared[4] align 4
    slot __lock[4] align 4
    slot __lock.1[4] align 4
    slot __lock.2[4] align 4
    slot __lock.3[4] align 4
    i32 t2, t3, t6, t8, t9, t11, t12, t13, t14, t15, t16, t17, t18, t19, t20, t21, t22, t23, t24,
        t25, t41, t46, t48, t49, t50, t51, t52, t53, t54, t55, t56, t57, t58, t59, t60, t61, t62,
        t63, t71, t72, t74, t75, t76, t78, t79, t92, t97, t99, t104, t106, t111, t113, t114, t127,
        t135, t145, t149, t150, t159, t168, t171, t176, t182, t185, t186, t189, t196, t203, t209,
        t211, t222, t226, t227, t230, t238, t246, t251, t252, t254, t266, t271, t273, t276, t285,
        t296, t304, t306, t318, t323, __x.19, t325, __x.20, t331, t332, t334, t345, t351, t357,
        t363, t369, t375, t381, t382, t384, t386, t387, t388, t389, t390, t391, t392, t393, t394,
        t395, t396, t397, t398, t399, t400, t401, t403, t405, t407, t409, t411, t413, t415, t416
    i64 t1, t4, t5, t7, t10, t26, t27, t28, t29, t30, t31, t32, t33, t34, t35, t36, t37, t38, t39,
        t40, __x, t42, t45, t47, __x.1, t64, t66, t67, t68, t69, t70, t73, t77, t80, t81, t93, t94,
        t96, t100, t101, t103, t107, t108, t110, t115, t116, t117, t118, t119, t120, t121, t123,
        t125, t130, t131, t132, t133, t138, t139, t140, t142, t143, t148, t151, t152, t153, t155,
        t156, t157, t162, t163, t165, t166, t172, t173, t175, t207, t208, t302, t303, t324, t326,
        t383, t385, i.7, t417, t418, t419, t420
    f32 __x.8, __x.9, t234, t235, __x.10, t242, t250, __x.11, t258, t328, t329
    f64 __x.4, __x.5, t192, t193, __x.6, t199, t206, __x.7, t214, t219, t225, t233, t241, t249,
        t257, t263, t269, t279, t288, t299, t309, __x.16, __x.18, t322, t327, t330
    f80 __x.12, __x.13, t270, t272, t280, t281, __x.14, t289, t293, t294, __x.15, t310

    bits[0] = 4886692080L               {volatile}
    t1 = bits[0]                        {volatile, integer}
    t2 = (i32) t1
    t3 = leading_zeros(t2)
    t4 = bits[0]                        {volatile, integer}
    t5 = leading_zeros(t4)
    t6 = (i32) t5
    t7 = bits[0]                        {volatile, integer}
    t8 = (i32) t7
    t9 = trailing_zeros(t8)
    t10 = bits[0]                       {volatile, integer}
    t11 = (i32) t10
    t12 = t11 >>> 1
    t13 = t12 & 1431655765
    t14 = t11 & 1431655765
    t15 = t13 + t14
    t16 = t15 >>> 2
    t17 = t16 & 858993459
    t18 = t15 & 858993459
    t19 = t17 + t18
    t20 = t19 >>> 4
    t21 = t20 & 252645135
    t22 = t19 & 252645135
    t23 = t21 + t22
    t24 = t23 * 16843009
    t25 = t24 >>> 24
    t26 = bits[0]                       {volatile, integer}
    t27 = t26 >>> 1
    t28 = t27 & 6148914691236517205
    t29 = t26 & 6148914691236517205
    t30 = t28 + t29
    t31 = t30 >>> 2
    t32 = t31 & 3689348814741910323
    t33 = t30 & 3689348814741910323
    t34 = t32 + t33
    t35 = t34 >>> 4
    t36 = t35 & 1085102592571150095
    t37 = t34 & 1085102592571150095
    t38 = t36 + t37
    t39 = t38 * 72340172838076673
    t40 = t39 >>> 56
    t41 = (i32) t40
    t42 = bits[0]                       {volatile, integer}
    __x = (u32) t42
    t45 = trailing_zeros(__x)
    t46 = (i32) t45
    t334 = t46 + 1                      {signed}
    t387 = __x != 0
    t388 = t387 ? t334 : 0
    t47 = bits[0]                       {volatile, integer}
    t48 = (i32) t47
    t49 = t48 >>> 1
    t50 = t49 & 1431655765
    t51 = t48 & 1431655765
    t52 = t50 + t51
    t53 = t52 >>> 2
    t54 = t53 & 858993459
    t55 = t52 & 858993459
    t56 = t54 + t55
    t57 = t56 >>> 4
    t58 = t57 & 252645135
    t59 = t56 & 252645135
    t60 = t58 + t59
    t61 = t60 * 16843009
    t62 = t61 >>> 24
    t63 = t62 & 1
    t64 = bits[0]                       {volatile, integer}
    __x.1 = (i32) t64
    t66 = __x.1 >> 63
    t67 = __x.1 ^ t66
    t68 = t67 << 1
    t69 = t68 | 1
    t70 = leading_zeros(t69)
    t71 = (i32) t70
    t72 = t71 - 32                      {signed}
    t73 = bits[0]                       {volatile, integer}
    t74 = (u16) t73
    t75 = byte_swap(t74)
    t76 = t75 >>> 16
    t77 = bits[0]                       {volatile, integer}
    t78 = (i32) t77
    t79 = byte_swap(t78)
    t80 = bits[0]                       {volatile, integer}
    t81 = byte_swap(t80)
    call printf(&.L.str.1, t3, t6, t9, t25, t41, t388, t63, t72, t76, t79, t81) {variadic}
    call printf(&.L.str.1, 16, 48, 5, 6, 6, 6, 0, 15, 41200, -1594884096, -6849975033230524416L) {variadic}
    most[0] = 2147483647                {volatile}
    all[0] = -1L                        {volatile}
    t92 = most[0]                       {volatile, integer}
    t93 = (i64) t92
    t94 = t93 + 1
    t96 = (i32) t94
    t97 = t94 != t96
    call printf(&.L.str.2, t97, t96)    {variadic}
    t99 = most[0]                       {volatile, integer}
    t100 = (i64) t99
    t101 = t100 + 1
    t103 = (u32) t101
    t104 = t101 != t103
    call printf(&.L.str.2, t104, t103)  {variadic}
    t106 = most[0]                      {volatile, integer}
    t107 = (i64) t106
    t108 = 3 - t107
    t110 = (u8) t108
    t111 = t108 != t110
    call printf(&.L.str.2, t111, t110)  {variadic}
    t113 = most[0]                      {volatile, integer}
    t114 = most[0]                      {volatile, integer}
    t115 = (i64) t113
    t116 = t115 >> 63
    t117 = (i64) t114
    t118 = t117 >> 63
    t119 = t115 * t117
    t120 = unsigned_mul_high(t115, t117)
    t121 = t116 * t117
    t417 = t120 + t121
    t123 = t118 * t115
    t418 = t417 + t123
    t125 = t119 >> 63
    t127 = t418 != t125
    call printf(&.L.str.2, t127, t119)  {variadic}
    t130 = all[0]                       {volatile, integer}
    t131 = all[0]                       {volatile, integer}
    t132 = t130 * t131
    t133 = unsigned_mul_high(t130, t131)
    t135 = t133 != 0
    call printf(&.L.str.2, t135, t132)  {variadic}
    t138 = all[0]                       {volatile, integer}
    t139 = -t138
    t140 = unsigned_mul_high(t138, -1)
    t142 = t140 - t138
    t143 = t139 >> 63
    t145 = t142 != t143
    call printf(&.L.str.2, t145, t139)  {variadic}
    t148 = all[0]                       {volatile, integer}
    t149 = most[0]                      {volatile, integer}
    t150 = -t149
    t151 = (i64) t150
    t152 = t151 >> 63
    t153 = t148 + t151
    t155 = t153 u< t148
    t156 = t152 + t155
    t157 = t153 >> 63
    t159 = t156 != t157
    call printf(&.L.str.2, t159, t153)  {variadic}
    t162 = all[0]                       {volatile, integer}
    t163 = t162 - 1
    t165 = t162 u< 1
    t166 = -t165
    t168 = t166 != 0
    call printf(&.L.str.2, t168, t163)  {variadic}
    t171 = most[0]                      {volatile, integer}
    t172 = (i64) t171
    t173 = t172 << 1
    t175 = (i32) t173
    t176 = t173 != t175
    call printf(&.L.str.2, t176, t175)  {variadic}
    t383 = stdout[0]                    {pointer}
    t384 = call putc(10, t383)
    reals[0] = 0.0                      {volatile}
    reals[0 + 8] = -0.0                 {volatile}
    reals[0 + 16] = 1e-310              {volatile}
    reals[0 + 24] = -1.5                {volatile}
    reals[0 + 32] = f64(0x7ff0000000000000) {volatile}
    reals[0 + 40] = f64(0x7ff8000000000000) {volatile}
    t270 = (f80) f64(0x7ff0000000000000)
    t272 = (f80) f64(0xfff0000000000000)
    t293 = (f80) 0.0
    t294 = .L.constant.1[0]
    i.7 = 0
L2:
    t419 = i.7 << 3
    t420 = &reals + t419
    __x.4 = *t420                       {volatile, floating}
    t182 = __x.4 != __x.4
    __x.5 = *t420                       {volatile, floating}
    t185 = __x.5 == f64(0x7ff0000000000000)
    t186 = __x.5 == f64(0xfff0000000000000)
    t189 = t185 != t186
    t192 = *t420                        {volatile, floating}
    t199 = *t420                        {volatile, floating}
    __x.6 = abs(t199)
    t345 = 0
    if __x.6 != __x.6 goto L5
    t345 = 0
    if __x.6 == f64(0x7ff0000000000000) goto L5
    t389 = __x.6 < 2.2250738585072014e-308
    t390 = t389 == 0
    t403 = __x.6 == 0.0
    t345 = t403 ? 0 : t390
L5:
    t206 = *t420                        {volatile, floating}
    t214 = *t420                        {volatile, floating}
    __x.7 = abs(t214)
    t351 = 0
    if __x.7 != __x.7 goto L8
    t351 = 1
    if __x.7 == f64(0x7ff0000000000000) goto L8
    t391 = __x.7 < 2.2250738585072014e-308
    t392 = t391 ? 3 : 4
    t405 = __x.7 == 0.0
    t351 = t405 ? 2 : t392
L8:
    t193 = abs(t192)
    t196 = t193 < f64(0x7ff0000000000000)
    t203 = t345 != 0
    t207 = bitcast(t206)
    t208 = t207 >>> 63
    t209 = (i32) t208
    t211 = t209 != 0
    call printf(&.L.str.3, t182, t189, t196, t203, t211, t351) {variadic}
    t219 = *t420                        {volatile, floating}
    __x.8 = (f32) t219
    t222 = __x.8 != __x.8
    t225 = *t420                        {volatile, floating}
    __x.9 = (f32) t225
    t226 = __x.9 == f32(0x7f800000)
    t227 = __x.9 == f32(0xff800000)
    t230 = t226 != t227
    t233 = *t420                        {volatile, floating}
    t241 = *t420                        {volatile, floating}
    t242 = (f32) t241
    __x.10 = abs(t242)
    t357 = 0
    if __x.10 != __x.10 goto L11
    t357 = 0
    if __x.10 == f32(0x7f800000) goto L11
    t393 = __x.10 < 1.1754944e-38f
    t394 = t393 == 0
    t407 = __x.10 == 0.0f
    t357 = t407 ? 0 : t394
L11:
    t249 = *t420                        {volatile, floating}
    t257 = *t420                        {volatile, floating}
    t258 = (f32) t257
    __x.11 = abs(t258)
    t363 = 0
    if __x.11 != __x.11 goto L14
    t363 = 1
    if __x.11 == f32(0x7f800000) goto L14
    t395 = __x.11 < 1.1754944e-38f
    t396 = t395 ? 3 : 4
    t409 = __x.11 == 0.0f
    t363 = t409 ? 2 : t396
L14:
    t234 = (f32) t233
    t235 = abs(t234)
    t238 = t235 < f32(0x7f800000)
    t246 = t357 != 0
    t250 = (f32) t249
    t251 = bitcast(t250)
    t252 = t251 >>> 31
    t254 = t252 != 0
    call printf(&.L.str.3, t222, t230, t238, t246, t254, t363) {variadic}
    t263 = *t420                        {volatile, floating}
    __x.12 = (f80) t263
    t266 = __x.12 != __x.12
    t269 = *t420                        {volatile, floating}
    __x.13 = (f80) t269
    t271 = __x.13 == t270
    t273 = __x.13 == t272
    t276 = t271 != t273
    t279 = *t420                        {volatile, floating}
    t280 = (f80) t279
    t281 = abs(t280)
    t285 = t281 < t270
    t288 = *t420                        {volatile, floating}
    t289 = (f80) t288
    __x.14 = abs(t289)
    t369 = 0
    if __x.14 != __x.14 goto L17
    t369 = 0
    if __x.14 == t270 goto L17
    t397 = __x.14 < t294
    t398 = t397 == 0
    t411 = __x.14 == t293
    t369 = t411 ? 0 : t398
L17:
    t299 = *t420                        {volatile, floating}
    t309 = *t420                        {volatile, floating}
    t310 = (f80) t309
    __x.15 = abs(t310)
    t375 = 0
    if __x.15 != __x.15 goto L20
    t375 = 1
    if __x.15 == t270 goto L20
    t399 = __x.15 < t294
    t400 = t399 ? 3 : 4
    t413 = __x.15 == t293
    t375 = t413 ? 2 : t400
L20:
    t296 = t369 != 0
    t302 = bitcast(t299)
    t303 = t302 >>> 63
    t304 = (i32) t303
    t306 = t304 != 0
    call printf(&.L.str.3, t266, t276, t285, t296, t306, t375) {variadic}
    t385 = stdout[0]                    {pointer}
    t386 = call putc(10, t385)
    i.7 = i.7 + 1                       {signed}
    if i.7 < 6 goto L2
    __x.16 = reals[0 + 40]              {volatile, floating}
    t318 = __x.16 != __x.16
    __x.18 = reals[0 + 24]              {volatile, floating}
    t401 = __x.18 > 1.0
    t415 = __x.18 < 1.0
    t416 = t415 ? 1 : t401
    t322 = reals[0 + 40]                {volatile, floating}
    t323 = t322 > 1.0
    call printf(&.L.str.4, t318, t416, t323) {variadic}
    t324 = (i32) most[0]                {volatile, integer}
    call printf(&.L.str.5, 1, 1, 5, t324) {variadic}
    shared[0] = 1
    __lock[0] = 0                       {volatile}
    call pthread_spin_trylock(&__lock)
    __x.19 = shared[0]                  {volatile, integer}
    __lock.1[0] = 0                     {volatile}
    call pthread_spin_trylock(&__lock.1)
    t325 = __x.19 + 1                   {signed}
    shared[0] = t325                    {volatile, integer}
    __lock.2[0] = 0                     {volatile}
    call pthread_spin_trylock(&__lock.2)
    __lock.3[0] = 0                     {volatile}
    call pthread_spin_trylock(&__lock.3)
    __x.20 = shared[0]                  {volatile, integer}
    call printf(&.L.str.6, __x.20)      {variadic}
    t326 = call strlen(&.L.str.8)
    t327 = reals[0 + 24]                {volatile, floating}
    t328 = (f32) t327
    t329 = abs(t328)
    t330 = (f64) t329
    t331 = most[0]                      {volatile, integer}
    t332 = -t331
    t381 = t332 < 0
    t382 = t381 ? t331 : t332
    call printf(&.L.str.7, t326, t330, t382) {variadic}
    return 0
}

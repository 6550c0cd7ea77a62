/* Arithmetic on long numbers: pi by Machin's formula, and a large factorial squared. Division and carries. */

#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { BASE = 1000000000, PI_LIMBS = 2400, FACTORIAL = 12000, MOST_LIMBS = 12000 };

/* A fixed-point number, most significant limb first. */
typedef uint32_t fraction[PI_LIMBS];

/* A whole number, least significant limb first. */
struct whole {
    int length;
    uint32_t limbs[MOST_LIMBS];
};

static void divide(uint32_t *quotient, const uint32_t *dividend, int first, uint32_t divisor) {
    uint64_t rest = 0;
    for (int i = first; i < PI_LIMBS; i++) {
        rest = rest * BASE + dividend[i];
        quotient[i] = (uint32_t)(rest / divisor);
        rest %= divisor;
    }
}

static void accumulate(uint32_t *sum, const uint32_t *term, int first, int sign) {
    int64_t carry = 0;
    for (int i = PI_LIMBS - 1; i >= first || (carry && i >= 0); i--) {
        int64_t limb = sum[i] + carry + (i >= first ? sign * (int64_t)term[i] : 0);
        carry = limb < 0 ? -1 : limb >= BASE;
        sum[i] = (uint32_t)(limb - carry * BASE);
    }
}

/* Adds factor * arctan(1 / x). */
static void add_arctangent(uint32_t *sum, int factor, uint32_t x) {
    fraction power = {(factor < 0 ? -factor : factor) * x}, term;
    int sign = factor < 0 ? -1 : 1;
    for (int first = 0, odd = 1; first < PI_LIMBS; odd += 2, sign = -sign) {
        divide(power, power, first, x * x);
        divide(term, power, first, odd);
        accumulate(sum, term, first, sign);
        while (first < PI_LIMBS && power[first] == 0)
            first++;
    }
}

static void scale(struct whole *number, uint32_t factor) {
    uint64_t carry = 0;
    for (int i = 0; i < number->length; i++) {
        carry += (uint64_t)number->limbs[i] * factor;
        number->limbs[i] = carry % BASE;
        carry /= BASE;
    }
    if (carry)
        number->limbs[number->length++] = (uint32_t)carry;
}

static void multiply(struct whole *product, const struct whole *left, const struct whole *right) {
    product->length = left->length + right->length;
    memset(product->limbs, 0, sizeof product->limbs);
    for (int i = 0; i < left->length; i++) {
        uint64_t carry = 0;
        for (int j = 0; j < right->length; j++) {
            carry += product->limbs[i + j] + (uint64_t)left->limbs[i] * right->limbs[j];
            product->limbs[i + j] = carry % BASE;
            carry /= BASE;
        }
        product->limbs[i + right->length] = (uint32_t)carry;
    }
}

static long digit_sum(const uint32_t *limbs, int length) {
    long sum = 0;
    for (int i = 0; i < length; i++)
        for (uint32_t limb = limbs[i]; limb; limb /= 10)
            sum += limb % 10;
    return sum;
}

int main(void) {
    static fraction pi;
    static struct whole factorial = {1, {1}}, square;
    add_arctangent(pi, 16, 5);
    add_arctangent(pi, -4, 239);
    printf("pi = %u.%09u%09u..., digit sum %ld\n", pi[0], pi[1], pi[2], digit_sum(pi, PI_LIMBS - 2));
    for (uint32_t factor = 2; factor <= FACTORIAL; factor++)
        scale(&factorial, factor);
    multiply(&square, &factorial, &factorial);
    printf("(%d!)^2 has the digit sum %ld\n", FACTORIAL, digit_sum(square.limbs, square.length));
}

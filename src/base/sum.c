#include "base/sum.h"

#include <math.h>
#include <string.h>

enum {
    DIGIT_BITS = 32,
    FRACTION_BITS = 52,
    LEAST_EXPONENT = -1074,
    NOT_FINITE = 0x7ff,
    MOST_UNCARRIED = 2000 /* a term adds less than 2^52 to a digit, which holds 2^63 */
};
static const int64_t BASE = (int64_t)1 << DIGIT_BITS;

/* Brings every digit but the highest, which takes the sign, into [0, BASE). */
static void carry(slv_sum *sum)
{
    for (int k = 0; k + 1 < SLV_SUM_DIGITS; k++) {
        int64_t low = sum->digits[k] & (BASE - 1);
        sum->digits[k + 1] += (sum->digits[k] - low) / BASE;
        sum->digits[k] = low;
    }
    sum->uncarried = 0;
}

void slv_sum_add(slv_sum *sum, double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    unsigned exponent = (unsigned)(bits >> FRACTION_BITS) & NOT_FINITE;
    if (exponent == NOT_FINITE) {
        sum->infinite[0] += !(value < 0);
        sum->infinite[1] += !(value > 0);
        return;
    }
    const uint64_t hidden = (uint64_t)1 << FRACTION_BITS;
    uint64_t mantissa = (bits & (hidden - 1)) | (exponent ? hidden : 0);
    unsigned place = exponent ? exponent - 1 : 0, shift = place % DIGIT_BITS;
    int64_t sign = 1 - 2 * (int64_t)(bits >> 63);
    int64_t *digit = sum->digits + place / DIGIT_BITS;
    digit[0] += sign * (int64_t)(uint32_t)(mantissa << shift);
    digit[1] += sign * (int64_t)(mantissa >> (DIGIT_BITS - shift));
    if (++sum->uncarried == MOST_UNCARRIED) carry(sum);
}

void slv_sum_merge(slv_sum *into, const slv_sum *from)
{
    carry(into);
    for (int k = 0; k < SLV_SUM_DIGITS; k++) into->digits[k] += from->digits[k];
    for (int k = 0; k < 2; k++) into->infinite[k] += from->infinite[k];
    carry(into);
}

void slv_sum_over_ranks(const slv_ranks *ranks, slv_sum *sums, size_t count)
{
    for (size_t k = 0; k < count; k++) carry(&sums[k]);
    slv_ranks_sum(ranks, (int64_t *)sums, count * (sizeof *sums / sizeof(int64_t)));
    for (size_t k = 0; k < count; k++) carry(&sums[k]);
}

/* Of carried digits that are not negative. */
static double magnitude(const int64_t *digits)
{
    int top = SLV_SUM_DIGITS - 1;
    while (top > 1 && digits[top] == 0) top--;
    uint64_t leading = (uint64_t)digits[top] << DIGIT_BITS | (uint64_t)digits[top - 1];
    int exponent = (top - 1) * DIGIT_BITS + LEAST_EXPONENT;
    if (top > 1) {
        /* Fill the 64 bits, and let the last stand for all below so that a tie is a true one. */
        int shift = __builtin_clzll(leading);
        uint64_t next = (uint64_t)digits[top - 2] << shift;
        bool inexact = (uint32_t)next != 0;
        for (int k = 0; k < top - 2; k++) inexact = inexact || digits[k] != 0;
        leading = leading << shift | next >> DIGIT_BITS | inexact;
        exponent -= shift;
    }
    return ldexp((double)leading, exponent);
}

double slv_sum_value(const slv_sum *sum)
{
    if (sum->infinite[0] && sum->infinite[1]) return NAN;
    if (sum->infinite[0]) return INFINITY;
    if (sum->infinite[1]) return -INFINITY;
    slv_sum total = *sum;
    carry(&total);
    if (total.digits[SLV_SUM_DIGITS - 1] >= 0) return magnitude(total.digits);
    for (int k = 0; k < SLV_SUM_DIGITS; k++) total.digits[k] = -total.digits[k];
    carry(&total);
    return -magnitude(total.digits);
}

#include "base/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    DECIDING_DIGITS = 800,    /* no tie between two doubles has more significant digits */
    EXPONENT_CAP = 100000000, /* far past the range of a double, and far from overflow */
    EXACT_DIGITS = 15,        /* 10^15 < 2^53 */
    EXACT_POWER = 22,         /* 5^22 < 2^53 */
    LIMBS = 28,               /* 4 * 2^53 * 5^324 has 808 bits */
    FIVES_PER_LIMB = 13,      /* 5^13 < 2^32 */
    LEAST_PLAIN = -4,         /* numbers in [1e-4, 1e16) are written without an exponent */
    MOST_PLAIN = 15
};

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Returns the end of an exponent such as "e-3", or `text` if there is none. */
static const char *read_exponent(const char *text, int64_t *exponent)
{
    if (!*text || !strchr("eEdD", *text)) return text;
    const char *at = text + 1 + (text[1] == '+' || text[1] == '-');
    if (!is_digit(*at)) return text;
    int64_t size = 0;
    for (; is_digit(*at); at++)
        if (size < EXPONENT_CAP) size = 10 * size + (*at - '0');
    *exponent += text[1] == '-' ? -size : size;
    return at;
}

/* Where the digits and the power of ten are both exact, one operation rounds correctly. */
static double exactly(const char *digits, size_t count, int exponent)
{
    int64_t whole = 0;
    double power = 1;
    for (size_t k = 0; k < count; k++) whole = 10 * whole + (digits[k] - '0');
    for (int k = abs(exponent); k > 0; k--) power *= 10;
    return exponent < 0 ? (double)whole / power : (double)whole * power;
}

/* strtod gets an integer and an exponent, so that the locale's decimal point plays no part. */
size_t slv_read_number(const char *text, double *value)
{
    const char *at = text + (*text == '+' || *text == '-');
    if (!is_digit(*at) && !(*at == '.' && is_digit(at[1]))) return 0;
    char digits[DECIDING_DIGITS + SLV_NUMBER_SIZE];
    size_t count = 0;
    int64_t exponent = 0;
    bool fraction = false, dropped = false;
    for (; is_digit(*at) || (*at == '.' && !fraction); at++) {
        if (*at == '.') {
            fraction = true;
            continue;
        }
        exponent -= fraction;
        if (count == DECIDING_DIGITS) {
            exponent++;
            dropped |= *at != '0';
        } else if (count || *at != '0') {
            digits[count++] = *at;
        }
    }
    at = read_exponent(at, &exponent);
    if (count <= EXACT_DIGITS && llabs(exponent) <= EXACT_POWER && FLT_EVAL_METHOD == 0) {
        const double size = exactly(digits, count, (int)exponent);
        *value = *text == '-' ? -size : size;
        return (size_t)(at - text);
    }
    snprintf(digits + count, SLV_NUMBER_SIZE, "%de%lld", dropped, (long long)exponent - 1);
    double size = strtod(digits, NULL);
    *value = *text == '-' ? -size : size;
    return (size_t)(at - text);
}

/* A natural number in base 2^32, with a note of whether a remainder was lost. */
typedef struct {
    uint32_t limb[LIMBS];
    int count;
    bool inexact;
} natural;

static void multiply(natural *n, uint32_t factor)
{
    uint64_t carry = 0;
    for (int k = 0; k < n->count; k++) {
        carry += (uint64_t)n->limb[k] * factor;
        n->limb[k] = (uint32_t)carry;
        carry >>= 32;
    }
    if (carry) n->limb[n->count++] = (uint32_t)carry;
}

static void divide(natural *n, uint32_t divisor)
{
    uint64_t rest = 0;
    for (int k = n->count - 1; k >= 0; k--) {
        rest = rest << 32 | n->limb[k];
        n->limb[k] = (uint32_t)(rest / divisor);
        rest %= divisor;
    }
    n->inexact |= rest != 0;
}

/* m 2^twos 5^fives, known to be below 2^64, rounded down and made odd if that lost anything. */
static uint64_t scale(uint64_t m, int twos, int fives)
{
    static const uint32_t power[FIVES_PER_LIMB + 1] = {
        1,     5,      25,      125,     625,      3125,      15625,
        78125, 390625, 1953125, 9765625, 48828125, 244140625, 1220703125};
    const int dropped = twos < 0 ? (31 - twos) / 32 : 0; /* whole limbs below the point */
    const int shift = twos + 32 * dropped;
    natural n = {.count = shift / 32 + 2};
    n.limb[n.count - 2] = (uint32_t)m;
    n.limb[n.count - 1] = (uint32_t)(m >> 32);
    multiply(&n, 1U << shift % 32);
    for (int k = fives; k > 0; k -= FIVES_PER_LIMB) multiply(&n, power[SLV_MIN(k, FIVES_PER_LIMB)]);
    for (int k = -fives; k > 0; k -= FIVES_PER_LIMB) divide(&n, power[SLV_MIN(k, FIVES_PER_LIMB)]);
    for (int k = 0; k < dropped; k++) n.inexact |= n.limb[k] != 0;
    return (uint64_t)n.limb[dropped + 1] << 32 | n.limb[dropped] | n.inexact;
}

/* The decimal digits * 10^exponent of fewest digits that rounds to a positive value, by Giulietti's
 * Schubfach argument: in units of 10^k the rounding interval is 1 to 10 wide, so it holds at most
 * one multiple of 10 and at least one of the two integers around the value. */
static uint64_t shortest(double value, int *exponent)
{
    const uint64_t hidden = UINT64_C(1) << 52;
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    const int biased = (int)(bits >> 52), q = SLV_MAX(biased, 1) - 1075;
    const uint64_t c = bits % hidden + (biased ? hidden : 0); /* value = c 2^q */
    const bool lopsided = c == hidden && biased > 1;
    const int k = (int)floor(q * log10(2.0) + (lopsided ? log10(0.75) : 0));

    /* In quarters of 10^k. The interval's ends belong to it when c is even. */
    const uint64_t lower = scale(4 * c - 2 + lopsided, q - k, -k) + c % 2;
    const uint64_t middle = scale(4 * c, q - k, -k);
    const uint64_t upper = scale(4 * c + 2, q - k, -k) - c % 2;
    const uint64_t ones = middle / 4, tens = ones / 10 * 10;
    *exponent = k;
    if (tens && lower <= 4 * tens) return tens;
    if (tens && 4 * (tens + 10) <= upper) return tens + 10;
    if (4 * ones < lower) return ones + 1;
    if (4 * (ones + 1) > upper) return ones;
    return ones + (middle % 4 + ones % 2 > 2);
}

static char *append(char *out, const char *text, int length)
{
    memcpy(out, text, (size_t)length);
    return out + length;
}

/* Lays out d.ddd * 10^leading. */
static char *lay_out(char *out, const char *digits, int count, int leading)
{
    static const char zeros[] = "0000000000000000";
    const bool plain = leading >= LEAST_PLAIN && leading <= MOST_PLAIN;
    if (plain && leading < 0)
        return append(append(append(out, "0.", 2), zeros, -leading - 1), digits, count);
    const int whole = plain ? leading + 1 : 1;
    if (count <= whole)
        out = append(append(out, digits, count), zeros, whole - count);
    else
        out = append(append(append(out, digits, whole), ".", 1), digits + whole, count - whole);
    if (plain) return out;
    const int size = abs(leading);
    out = append(out, leading < 0 ? "e-" : "e+", 2);
    if (size >= 100) *out++ = (char)('0' + size / 100);
    *out++ = (char)('0' + size / 10 % 10);
    *out++ = (char)('0' + size % 10);
    return out;
}

static char *write_positive(char *out, double value)
{
    int exponent;
    uint64_t integer = shortest(value, &exponent);
    for (; integer % 10 == 0; integer /= 10) exponent++;
    char digits[SLV_NUMBER_SIZE], *first = digits + SLV_NUMBER_SIZE;
    for (; integer; integer /= 10) *--first = (char)('0' + integer % 10);
    const int count = (int)(digits + SLV_NUMBER_SIZE - first);
    return lay_out(out, first, count, exponent + count - 1);
}

size_t slv_write_number(double value, char text[SLV_NUMBER_SIZE])
{
    char *out = text;
    if (signbit(value) && !isnan(value)) *out++ = '-';
    if (value == 0)
        *out++ = '0';
    else if (isfinite(value))
        out = write_positive(out, fabs(value));
    else
        out = append(out, isnan(value) ? "nan" : "inf", 3);
    *out = '\0';
    return (size_t)(out - text);
}

void slv_text_add_number(slv_text *text, double value)
{
    char digits[SLV_NUMBER_SIZE];
    slv_text_add_bytes(text, digits, slv_write_number(value, digits));
}

slv_digits slv_rounded(double value, int digits)
{
    if (isfinite(value)) {
        /* The locale may put anything between the first digit and the others. */
        char local[2 * SLV_NUMBER_SIZE], neutral[2 * SLV_NUMBER_SIZE];
        const int decimals = SLV_MAX(1, SLV_MIN(digits, 17)) - 1;
        snprintf(local, sizeof local, "%.*e", decimals, fabs(value));
        snprintf(neutral, sizeof neutral, "%c.%s", local[0], strrchr(local, 'e') - decimals);
        double size = 0;
        if (slv_read_number(neutral, &size) && isfinite(size)) value = copysign(size, value);
    }
    slv_digits rounded;
    slv_write_number(value, rounded.text);
    return rounded;
}

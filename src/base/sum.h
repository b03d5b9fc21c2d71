/* Exact sums of doubles, which therefore do not depend on the order of their terms. */
#ifndef SLV_BASE_SUM_H
#define SLV_BASE_SUM_H

#include "base/ranks.h"

/* 32-bit digits that span the 2098 bits of finite doubles, and 64 more for the sum to grow. */
enum { SLV_SUM_DIGITS = 68 };

/* Starts as {0}. A fixed-point number in units of the least subnormal, whose digits have room to
 * take many terms before their carries are passed on. */
typedef struct {
    int64_t digits[SLV_SUM_DIGITS];
    int64_t infinite[2]; /* terms that were +inf and -inf; a NaN counts as both */
    int64_t uncarried;   /* terms since the last carry */
} slv_sum;

void slv_sum_add(slv_sum *sum, double value);
void slv_sum_merge(slv_sum *into, const slv_sum *from);
/* Collective. In place, with the result on every rank. */
void slv_sum_over_ranks(const slv_ranks *ranks, slv_sum *sums, size_t count);
/* Rounded once, to nearest. */
double slv_sum_value(const slv_sum *sum);

#endif

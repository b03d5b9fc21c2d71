/* The range of an axis or a colour bar, and its ticks. */
#ifndef SLV_PLOT_SCALE_H
#define SLV_PLOT_SCALE_H

#include "base/core.h"

#include <math.h>

/* Beyond these, the arithmetic of a scale and its margins would overflow. */
#define SLV_GREATEST_VALUE 1e250
#define SLV_WIDEST_RATIO 1e100

typedef struct {
    double lo, hi;
    bool logarithmic;
} slv_scale;

static inline slv_scale slv_empty_scale(bool logarithmic)
{
    return (slv_scale){INFINITY, -INFINITY, logarithmic};
}

/* Whether a value has a place on a scale of this kind. */
static inline bool slv_scale_admits(slv_scale scale, double value)
{
    return isfinite(value) && (!scale.logarithmic || value > 0);
}

static inline void slv_scale_include(slv_scale *scale, double value)
{
    if (!slv_scale_admits(*scale, value)) return;
    scale->lo = SLV_MIN(scale->lo, value);
    scale->hi = SLV_MAX(scale->hi, value);
}

/* 0 at lo and 1 at hi. */
static inline double slv_scale_share(slv_scale scale, double value)
{
    if (scale.logarithmic) return log(value / scale.lo) / log(scale.hi / scale.lo);
    return (value - scale.lo) / (scale.hi - scale.lo);
}

double slv_scale_value(slv_scale scale, double share);

/* Whether the values differ by no more than `noise`, or than their own round-off. */
bool slv_scale_is_flat(slv_scale scale, double noise);

/* A scale fit to draw on: with a margin, as a share of its length, and opened up if it is flat. */
slv_scale slv_scale_widen(slv_scale scale, double noise, double margin);

typedef struct {
    char text[64];
} slv_label;

/* A number as it is set in print, such as −1.5×10⁻⁷. */
slv_label slv_number_label(double value, int digits);

enum { SLV_MOST_TICKS = 96 };

typedef struct {
    int count;
    double value[SLV_MOST_TICKS];
    slv_label label[SLV_MOST_TICKS]; /* empty at a minor tick */
    slv_label note;                  /* what labels leave out, such as "×10⁻⁹ + 1" */
} slv_ticks;

/* Round values, of which at most `most` have labels. */
void slv_scale_ticks(slv_scale scale, int most, slv_ticks *ticks);

#endif

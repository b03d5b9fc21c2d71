/* The search for the root of an equation, which the library and the kernels share:
 *
 *     root_search search = search_between(lo, hi);
 *     do fill search.sample for the point search.at; while (search_goes_on(&search));
 *
 * Newton's method is kept within a bracket by bisection. A point counts as a root only if the
 * residual there is rounding error, so a pole or a jump gives NaN like a range without a root.
 * A lane's result depends on that lane alone. */
#ifndef SLV_FORMULA_KERNELS_SEARCH_H
#define SLV_FORMULA_KERNELS_SEARCH_H

#include "jit/kernels/vector.h"

enum {
    EVEN_TRIALS = 12,    /* after these, bisection halves the count of doubles, not the length */
    NEWTON_TRIALS = 60,  /* after these, a bracket is only bisected, which ends within 65 more */
    SEEKING_TRIALS = 150 /* to get from a guess to a root or a bracket */
};
/* Residuals that count as 0, beside their scale: at once, and where no better point is left. */
#define ROOT_NOISE 0x1p-51
#define ROOT_LAST_NOISE 0x1p-38
/* A last step of Newton's method that is longer than this, beside the root, is noise. */
#define ROOT_POLISH 0x1p-20

typedef struct {
    vec at, sample[3]; /* the residual, its slope, and the scale of its rounding error */
    vec root;
    vec lo, hi, low_value; /* while a lane is seeking, `lo` is its best point */
    vec step, earlier_step;
    mask open, seeking, rising;
    mask undefined_above; /* the side of the bracket to which a NaN belongs */
    mask root_at_lo;
    int trials;
    bool has_range;
} root_search;

INLINE root_search search_between(vec lo, vec hi)
{
    return (root_search){.at = lo,
                         .root = splat(NAN),
                         .lo = lo,
                         .hi = hi,
                         .step = splat(INFINITY),
                         .earlier_step = splat(INFINITY),
                         .open = lo <= hi,
                         .has_range = true};
}

INLINE root_search search_near(vec guess)
{
    return (root_search){.at = guess,
                         .root = splat(NAN),
                         .lo = guess,
                         .low_value = splat(NAN),
                         .earlier_step = splat(INFINITY),
                         .open = is_finite(guess),
                         .seeking = ~(mask){0}};
}

INLINE mask is_in_bracket(const root_search *s, vec point)
{
    return (s->lo < point) & (point < s->hi);
}

INLINE mask is_noise(const root_search *s, vec share)
{
    return (vabs(s->sample[0]) <= share * s->sample[2]) & is_finite(s->sample[2]);
}

INLINE void accept_root(root_search *s, mask lanes, vec root)
{
    s->root = choose(lanes & s->open, root, s->root);
    s->open &= ~lanes;
}

INLINE vec middle_of_bracket(const root_search *s)
{
    const vec even = s->lo / 2 + s->hi / 2;
    const mask a = (mask)vabs(s->lo), b = (mask)vabs(s->hi);
    const vec size = (vec)(a + ((b - a) >> 1));
    const vec ranked = choose(s->lo < 0, choose(s->hi > 0, splat(0), -size), size);
    return s->trials < EVEN_TRIALS ? choose(is_finite(even), even, ranked) : ranked;
}

/* An end where the residual is undefined is taken to have the other end's opposite sign. Without a
 * change of sign, the better end may still be a root to round-off. */
INLINE void judge_ends(root_search *s)
{
    const vec low = s->low_value, high = s->sample[0];
    s->rising = (low < 0) | (high > 0);
    s->undefined_above = ~(vabs(high) <= INFINITY);
    const mask crosses = s->rising ^ ((low > 0) | (high < 0));
    const mask root_at_hi = is_noise(s, splat(ROOT_NOISE));
    accept_root(s, (low == 0) | (~crosses & s->root_at_lo & (vabs(low) <= vabs(high))), s->lo);
    accept_root(s, (high == 0) | (~crosses & root_at_hi & (vabs(high) <= vabs(low))), s->hi);
    s->open &= crosses;
    const vec secant = s->lo + (s->hi - s->lo) * (low / (low - high));
    s->at = choose(is_in_bracket(s, secant), secant, middle_of_bracket(s));
}

/* Damped steps from a guess, until the sign changes. Returns the next point of the lanes that are
 * still seeking, or NaN where they are stuck. */
INLINE vec seek_bracket(root_search *s, vec newton)
{
    const vec value = s->sample[0], best = s->lo;
    const mask crossed =
        s->seeking & (((value < 0) & (s->low_value > 0)) | ((value > 0) & (s->low_value < 0)));
    s->rising |= crossed & ((s->at > best) ^ (value < 0));
    s->undefined_above |= crossed & (s->at > best);
    s->hi = choose(crossed, vmax(best, s->at), s->hi);
    s->seeking &= ~crossed;
    const mask better = s->seeking & is_finite(value) & ~(vabs(value) > vabs(s->low_value));
    s->lo = choose(crossed, vmin(best, s->at), choose(better, s->at, best));
    s->low_value = choose(better, value, s->low_value);
    const vec stride = choose(is_finite(newton), newton, (vabs(s->at) + 1) / 8);
    s->step = choose(better, stride, choose(s->seeking, s->step / 2, s->step));
    const vec next = s->lo + s->step;
    return s->trials < SEEKING_TRIALS ? choose(next != s->lo, next, splat(NAN)) : splat(NAN);
}

/* Returns the next point of the lanes with a bracket, or NaN where no double is left in it. */
INLINE vec narrow_bracket(root_search *s, vec newton)
{
    const vec value = s->sample[0];
    const mask above = (s->rising & (value > 0)) | (~s->rising & (value < 0)) |
                       (s->undefined_above & ~(vabs(value) <= INFINITY));
    s->hi = choose(~s->seeking & above, s->at, s->hi);
    s->lo = choose(~s->seeking & ~above, s->at, s->lo);
    vec next = s->at + newton;
    mask quick = is_in_bracket(s, next) & (2 * vabs(newton) <= vabs(s->earlier_step));
    if (s->trials >= NEWTON_TRIALS) quick = (mask){0};
    if (any(~quick)) {
        const vec middle = middle_of_bracket(s);
        next = choose(quick, next, choose(is_in_bracket(s, middle), middle, splat(NAN)));
    }
    s->earlier_step = choose(s->seeking, s->earlier_step, s->step);
    s->step = choose(s->seeking, s->step, next - s->at);
    return next;
}

INLINE void judge_trial(root_search *s)
{
    const vec value = s->sample[0], slope = s->sample[1], newton = -value / slope;
    const vec sought = s->has_range ? s->at : seek_bracket(s, newton);
    const vec next = choose(s->seeking, sought, narrow_bracket(s, newton));
    const mask goes_on = is_finite(next);
    /* Beside a pole, the slope runs against the change of sign. */
    const mask pole = ~s->seeking & ((s->rising & (slope < 0)) | (~s->rising & (slope > 0)));
    const mask small = is_noise(s, choose(goes_on, splat(ROOT_NOISE), splat(ROOT_LAST_NOISE)));
    const vec polished = s->at + newton;
    const mask gains =
        (vabs(newton) <= ROOT_POLISH * vabs(s->at)) & (s->seeking | is_in_bracket(s, polished));
    accept_root(s, (value == 0) | (small & ~pole), choose(gains, polished, s->at));
    s->open &= goes_on;
    s->at = choose(s->open, next, s->at);
}

/* Takes in the sample. If it returns false, `root` is final. */
INLINE bool search_goes_on(root_search *s)
{
    if (s->has_range && s->trials == 0) {
        s->low_value = s->sample[0];
        s->root_at_lo = is_noise(s, splat(ROOT_NOISE));
        s->at = s->hi;
    } else if (s->has_range && s->trials == 1) {
        judge_ends(s);
    } else {
        judge_trial(s);
    }
    s->trials++;
    return any(s->open);
}

#endif

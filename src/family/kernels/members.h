/* The kernels of this folder loop over the members of a model's families; see case/loops.h. Each
 * member is a wave of its own, with a constant velocity unless SPEEDS_VARY. jit/write_loops.c
 * writes their model.h. */
#ifndef SLV_FAMILY_KERNELS_MEMBERS_H
#define SLV_FAMILY_KERNELS_MEMBERS_H

#include "interior/kernels/interior_tuning.h"
#include "jit/kernels/pointwise.h"

#define MEMBERS(k, family)                                                                         \
    for (int k = family_start[family]; (k) < family_start[(family) + 1]; (k)++)

typedef vec members[VARIABLES];

/* The constant speeds of all members. A vector may be read from any of them on. */
INLINE const double *speeds_of(const double *uniform, int axis)
{
    return uniform + SPEEDS + axis * VARIABLES;
}

INLINE double speed_of(const double *uniform, int axis, int k)
{
    return speeds_of(uniform, axis)[k];
}

typedef struct {
    vec flux, speed;
} motion;

/* Of member k along an axis, if SPEEDS_VARY. */
INLINE motion motion_of(int axis, int k, vec u, const place *at)
{
    vec result[2] = {0};
    model_member_flux(&u, at, axis, k, result);
    return (motion){result[0], result[1]};
}

INLINE vec value_between(vec a, vec b, vec share)
{
    return (1 - share) * a + share * b;
}

/* If a flux is not convex, the waves that join two values may be unlike those of either. */
INLINE mask may_hide_waves(vec a, vec b)
{
    return MAY_INFLECT ? 2 * SPEED_SAMPLES * vabs(b - a) > vabs(a) + vabs(b) : (mask){0};
}

/* The largest speed of such waves, or 0. */
INLINE vec hidden_speed(int axis, int k, vec a, vec b, const place *at)
{
    const mask hides = may_hide_waves(a, b);
    vec most = {0};
    for (int n = 1; any(hides) && n < SPEED_SAMPLES; n++) {
        const vec u = value_between(a, b, splat((double)n / SPEED_SAMPLES));
        most = vmax(vabs(motion_of(axis, k, u, at).speed), most);
    }
    return choose(hides, most, splat(0));
}

#endif

/* The flux at a face on a shore, by hydrostatic reconstruction (Audusse and others, 2004) with the
 * floor of Chen and Noelle (2017). */
#ifndef SLV_INTERIOR_KERNELS_SHORE_FLUX_H
#define SLV_INTERIOR_KERNELS_SHORE_FLUX_H

#include "interior/kernels/interior_tuning.h"
#include "interior/kernels/products.h"
#include "interior/kernels/shore_fields.h"
#include "interior/kernels/speeds.h"

static const double NO_DEPTH = 1e-100; /* stands for 0 in formulas that divide by the depth */

/* A column of water: its depth, the other variables per unit of that, and its level. */
typedef struct {
    vec of[VARIABLES], level;
} column;

/* A dry point carries nothing. */
INLINE column column_of(const vec *u, vec floor)
{
    column water = {.level = u[DEPTH] + floor};
    vec per_depth = choose(is_wet(u), 1 / u[DEPTH], splat(0));
    OVER (k, VARIABLES) water.of[k] = k == DEPTH ? u[k] : u[k] * per_depth;
    return water;
}

INLINE void state_of(const column *water, double least_depth, vec *u)
{
    vec depth = vmax(water->of[DEPTH], splat(least_depth));
    OVER (k, VARIABLES) u[k] = k == DEPTH ? depth : depth * water->of[k];
}

INLINE vec velocity_of(const column *water, int axis)
{
    return momentum_along[axis] < 0 ? splat(0) : water->of[SLV_MAX(momentum_along[axis], 0)];
}

INLINE product_terms products_of(int axis, const column *water, const place *at)
{
    vec u[VARIABLES];
    product_terms terms;
    state_of(water, NO_DEPTH, u);
    products_at(axis, u, at, &terms);
    OVER (p, PRODUCTS)
        if (is_level[axis * PRODUCTS + p]) terms.potential[p] = water->level;
    return terms;
}

/* The fastest wave along an axis. A film has the speeds of the least wet depth. */
INLINE vec speed_of(int axis, const column *water, const place *at, mask lanes)
{
    vec u[VARIABLES], top[AXES] = {0};
    state_of(water, DRY_DEPTH, u);
    raise_speeds(u, at, lanes, top);
    return top[axis];
}

/* A point's water at one of its faces, in the middle of the step. */
typedef struct {
    column water;
    place at;
    product_terms terms;
    vec within[VARIABLES]; /* the products' integral from the point's state to here */
} edge;

/* `stored` is the point's part of slv_shore.edges, which a dry point does not have. */
INLINE void find_edge(int axis, int end, const vec *u, vec floor, const vec *stored,
                      const place *at, edge *found)
{
    const vec *slope = stored + VARIABLES + axis * (VARIABLES + 1);
    const double way = end ? 0.5 : -0.5;
    mask wet = is_wet(u);
    column start = column_of(u, floor), middle;
    OVER (k, VARIABLES) {
        middle.of[k] = choose(wet, stored[k], start.of[k]);
        found->water.of[k] = middle.of[k] + choose(wet, way * slope[k], splat(0));
    }
    middle.level = middle.of[DEPTH] + floor;
    found->water.level = middle.level + choose(wet, way * slope[VARIABLES], splat(0));
    found->water.of[DEPTH] = vmax(found->water.of[DEPTH], splat(0));
    found->at = *at;
    found->terms = products_of(axis, &found->water, at);
    product_terms first = products_of(axis, &start, at), second = products_of(axis, &middle, at);
    OVER (k, VARIABLES) found->within[k] = splat(0);
    add_path(axis, splat(1), &first, &second, found->within);
    add_path(axis, splat(1), &second, &found->terms, found->within);
}

/* Cuts both sides to a common floor, and takes the local Lax-Friedrichs flux between what is left.
 * `cliff` is the jump of the floor that no slope explains: the water that it blocks meets its own
 * mirror image. Gives what the point below sees, and the point above. */
INLINE void shore_flux(int axis, const edge *sides, vec cliff, vec (*seen)[VARIABLES])
{
    const column *low = &sides[0].water, *high = &sides[1].water;
    vec floor = vmin(vmax(low->level - low->of[DEPTH], high->level - high->of[DEPTH]),
                     vmin(low->level, high->level));
    vec u[2][VARIABLES], flux[2][VARIABLES], speed = {0}, jump[VARIABLES] = {0};
    product_terms terms[2];
    mask wet[2];
    UNROLLED (e, 2) {
        const edge *side = &sides[e];
        column cut = side->water;
        cut.of[DEPTH] = vmax(vmin(cut.level - floor, cut.of[DEPTH]), splat(0));
        cut.level = floor + cut.of[DEPTH];
        wet[e] = cut.of[DEPTH] > 0;
        state_of(&cut, NO_DEPTH, u[e]);
        model_flux(axis, u[e], &side->at, flux[e]);
        speed = vmax(speed_of(axis, &cut, &side->at, side->water.of[DEPTH] > 0), speed);
        terms[e] = products_of(axis, &cut, &side->at);
        copy_vectors(seen[e], side->within, VARIABLES);
        add_path(axis, splat(1), &side->terms, &terms[e], seen[e]);
        vec blocked =
            vmin(side->water.of[DEPTH] - cut.of[DEPTH], vmax(e ? -cliff : cliff, splat(0)));
        if (momentum_along[axis] < 0 || !any(blocked > 0)) continue;
        vec velocity = velocity_of(&side->water, axis);
        vec celerity = speed_of(axis, &side->water, &side->at, blocked > 0) - vabs(velocity);
        seen[e][SLV_MAX(momentum_along[axis], 0)] +=
            choose(blocked > 0, (e ? -blocked : blocked) * celerity * velocity, splat(0));
    }
    add_path(axis, splat(0.5), &terms[0], &terms[1], jump);
    OVER (k, VARIABLES) {
        vec shared = 0.5 * ((flux[0][k] + flux[1][k]) - speed * (u[1][k] - u[0][k]));
        if (is_still[k]) shared = splat(0);
        seen[0][k] += choose(wet[0] | wet[1], shared + jump[k], splat(0));
        seen[1][k] += choose(wet[0] | wet[1], shared - jump[k], splat(0));
    }
}

#endif

/* Shores: where water is shallower than the floor is uneven, or ends.
 *
 * Such points are marked. Their faces take one flux for the whole step, of second order, from
 * states that are predicted for its middle (MUSCL-Hancock). No point loses more than it has. Each
 * phase reads what the last one left at the neighbours. The boundary's nodes give the faces that it
 * cuts.
 */
#ifndef SLV_INTERIOR_KERNELS_SHORE_H
#define SLV_INTERIOR_KERNELS_SHORE_H

#include "interior/kernels/implicit.h"
#include "interior/kernels/radial.h"
#include "interior/kernels/shore_flux.h"

/* A vector of points in a row. */
typedef struct {
    const slv_mesh *mesh;
    const slv_shore *shore;
    slv_ijk point;
    mask fluid;
} strand;

INLINE vec single_at(const strand *s, const double *field, slv_ijk point)
{
    return load(field + offset_of(s->mesh, 1, point));
}

INLINE vec depth_at(const strand *s, const double *field, slv_ijk point)
{
    return load(field + offset_of(s->mesh, VARIABLES, point) + DEPTH * s->mesh->layout.pitch);
}

INLINE column column_at(const strand *s, const double *field, slv_ijk point)
{
    vec u[VARIABLES];
    load_state(field + offset_of(s->mesh, VARIABLES, point), s->mesh->layout.pitch, u);
    return column_of(u, single_at(s, s->shore->floor, point));
}

INLINE place place_at(const strand *s, slv_ijk point, double share_of_step)
{
    return place_of(s->mesh, point, (int)point.of[0],
                    s->shore->time + share_of_step * s->shore->step);
}

INLINE mask is_joined(const strand *s, int axis, int end)
{
    return s->fluid & ~is_cut(s->mesh, s->shore->faces, s->point, axis, end);
}

INLINE mask is_marked(const strand *s)
{
    return s->fluid & lanes_with(s->shore->around + offset_of(s->mesh, 1, s->point), SLV_IS_MARKED);
}

/* The faces at one end that belong to a marked point. */
INLINE mask shore_faces(const strand *s, int axis, int end)
{
    return is_marked(s) | (s->fluid & has_marked_neighbour(s->mesh, s->shore->around,
                                                           s->shore->faces, s->point, axis, end));
}

INLINE bool touches_shore(const strand *s)
{
    mask near = {0};
    UNROLLED (side, 2 * AXES) near |= shore_faces(s, side / 2, side % 2);
    return any(near);
}

INLINE void find_floor(const strand *s)
{
    vec floor;
    place at = place_at(s, s->point, 0);
    model_floor(NULL, &at, &floor);
    store(s->shore->floor + offset_of(s->mesh, 1, s->point), floor);
}

/* Returns whether it marked any point. */
INLINE bool seed_shore(const strand *s)
{
    vec floor = single_at(s, s->shore->floor, s->point), least = splat(DRY_DEPTH);
    UNROLLED (side, 2 * AXES) {
        slv_ijk next = neighbour_of(s->point, side / 2, side % 2);
        vec bound = vmax(vabs(single_at(s, s->shore->floor, next) - floor),
                         SHALLOW_SHARE * depth_at(s, s->shore->start, next));
        least = choose(is_joined(s, side / 2, side % 2), vmax(bound, least), least);
    }
    mask seeds = s->fluid & (depth_at(s, s->shore->start, s->point) <= least);
    if (!any(seeds)) return false;
    unsigned char *kind = s->mesh->kind + offset_of(s->mesh, 1, s->point);
    UNROLLED (lane, LANES) kind[lane] |= (unsigned char)(seeds[lane] & SLV_IS_MARKED);
    return true;
}

/* minmod(SHORE_SLOPE a, SHORE_SLOPE b, their mean). */
INLINE vec limited(vec a, vec b)
{
    vec size = vmin(SHORE_SLOPE * vmin(vabs(a), vabs(b)), 0.5 * vabs(a + b));
    return choose(a * b > 0, choose(a > 0, size, -size), splat(0));
}

/* The jump of the floor above a point that its limited slopes leave. */
INLINE vec cliff_above(const strand *s, slv_ijk low, int axis)
{
    vec rise[3];
    UNROLLED (n, 3) {
        slv_ijk from = slv_moved(low, axis, n - 1);
        rise[n] = single_at(s, s->shore->floor, slv_moved(from, axis, 1)) -
                  single_at(s, s->shore->floor, from);
    }
    UNROLLED (end, 2)
        rise[2 * end] =
            choose(is_cut(s->mesh, s->shore->faces, slv_moved(low, axis, end), axis, end), rise[1],
                   rise[2 * end]);
    vec cliff = rise[1] - 0.5 * (limited(rise[0], rise[1]) + limited(rise[1], rise[2]));
    return choose(is_cut(s->mesh, s->shore->faces, low, axis, 1), splat(0), cliff);
}

/* Beside a boundary only the level has a slope, as far as it follows the floor's. So a lake stays
 * level, and a sheet runs on. A point at the foot of a high cliff has none. */
INLINE column slopes_along(const strand *s, const column *own, int axis)
{
    column next[2], slope;
    mask joined[2];
    UNROLLED (end, 2) {
        next[end] = column_at(s, s->shore->start, neighbour_of(s->point, axis, end));
        joined[end] = is_joined(s, axis, end);
    }
    vec below = cliff_above(s, neighbour_of(s->point, axis, 0), axis);
    mask sloped = vmax(cliff_above(s, s->point, axis), -below) <= HIGH_CLIFF * own->of[DEPTH];
    mask inner = sloped & joined[0] & joined[1];
    OVER (k, VARIABLES)
        slope.of[k] = choose(inner, limited(own->of[k] - next[0].of[k], next[1].of[k] - own->of[k]),
                             splat(0));
    vec down = own->level - next[0].level, up = next[1].level - own->level;
    vec level = choose(joined[0], down, up);
    vec floor = level - choose(joined[0], own->of[DEPTH] - next[0].of[DEPTH],
                               next[1].of[DEPTH] - own->of[DEPTH]);
    mask follows = sloped & (joined[0] ^ joined[1]) & (level * floor > 0) &
                   (choose(joined[0], next[0].of[DEPTH], next[1].of[DEPTH]) > DRY_DEPTH);
    slope.level =
        choose(inner, limited(down, up),
               choose(follows, choose(vabs(level) < vabs(floor), level, floor), splat(0)));
    return slope;
}

/* Adds weight times A U_x to a change of the state. The level's slope takes the place of the
 * depth's in its own product. */
INLINE void add_transport(int axis, const column *own, const column *slope, const vec *u,
                          const place *at, double weight, vec *change)
{
    vec jacobian[SQUARE], gradient[VARIABLES], m[POTENTIALS * VARIABLES];
    place along = along_axis(at, axis);
    model_flux_jacobian(u, &along, jacobian);
    model_coefficients(axis, u, at, m);
    OVER (k, VARIABLES)
        gradient[k] = k == DEPTH ? slope->of[k]
                                 : own->of[k] * slope->of[DEPTH] + own->of[DEPTH] * slope->of[k];
    OVER (k, VARIABLES) {
        vec rate = dot(jacobian + k * VARIABLES, gradient);
        OVER (p, PRODUCTS)
            if (is_level[axis * PRODUCTS + p] && has_coefficient(axis, p, k))
                rate += m[p * VARIABLES + k] * (slope->level - slope->of[DEPTH]);
        change[k] += weight * rate;
    }
}

/* Adds weight times the terms of a body of revolution, over the spacing. */
INLINE void add_spreading(const strand *s, const vec *u, const place *at, double weight,
                          vec *change)
{
    vec flux[VARIABLES], hoop[VARIABLES];
    vec share = 2 * weight * radial_faces_below(s->mesh, s->point, 0).of[SLV_HOOP_SHARE + 1];
    model_flux(AXES - 1, u, at, flux);
    model_hoop(u, at, hoop);
    OVER (k, VARIABLES) change[k] -= share * (is_radial[k] ? hoop[k] : hoop[k] + flux[k]);
}

/* Lets the source act on a column for a time, by backward Euler. */
OUTLINE void relax_column(column *water, const place *at, double time, const double *scale,
                          mask lanes)
{
    vec u[VARIABLES];
    newton solver;
    state_of(water, NO_DEPTH, u);
    lanes &= is_wet(u);
    newton_begin(&solver, u, splat(time), lanes);
    for (int iteration = 0; iteration < NEWTON_ITERATIONS && any(solver.open); iteration++) {
        newton_evaluate(&solver, u, at);
        newton_iterate(&solver, u, at, scale, iteration);
    }
    column relaxed = column_of(u, splat(0));
    OVER (k, VARIABLES) water->of[k] = choose(lanes & ~solver.open, relaxed.of[k], water->of[k]);
}

OUTLINE void predict_edges(const strand *s)
{
    const slv_shore *shore = s->shore;
    const ptrdiff_t pitch = s->mesh->layout.pitch;
    vec u[VARIABLES], change[VARIABLES] = {0}, steepest = {0};
    load_state(shore->start + offset_of(s->mesh, VARIABLES, s->point), pitch, u);
    mask wet = s->fluid & is_wet(u);
    if (!any(wet) || !touches_shore(s)) return;
    double *stored = shore->edges + offset_of(s->mesh, SHORE_EDGES, s->point);
    column own = column_at(s, shore->start, s->point), middle = own;
    place at = place_at(s, s->point, 0);
    UNROLLED (axis, AXES) {
        column slope = slopes_along(s, &own, axis);
        double *to = stored + (VARIABLES + axis * (VARIABLES + 1)) * pitch;
        OVER (k, VARIABLES) store(to + k * pitch, slope.of[k]);
        store(to + VARIABLES * pitch, slope.level);
        steepest = vmax(vabs(slope.of[DEPTH]), steepest);
        const double weight = -0.5 * shore->step / s->mesh->spacing[axis];
        add_transport(axis, &own, &slope, u, &at, weight, change);
        if (is_radius(axis)) add_spreading(s, u, &at, weight, change);
    }
    OVER (k, VARIABLES)
        middle.of[k] = k == DEPTH ? vmax(own.of[k] + change[k], 0.5 * steepest)
                                  : own.of[k] + (change[k] - own.of[k] * change[DEPTH]) / u[DEPTH];
    at = place_at(s, s->point, 0.5);
    if (ACTIVE) relax_column(&middle, &at, 0.5 * shore->step, shore->scale, wet);
    OVER (k, VARIABLES) store(stored + k * pitch, middle.of[k]);
}

INLINE void load_edge(const strand *s, slv_ijk point, int axis, int end, edge *found)
{
    const ptrdiff_t pitch = s->mesh->layout.pitch;
    const double *from = s->shore->edges + offset_of(s->mesh, SHORE_EDGES, point);
    vec u[VARIABLES], stored[SHORE_EDGES];
    load_state(s->shore->start + offset_of(s->mesh, VARIABLES, point), pitch, u);
    UNROLLED (n, SHORE_EDGES) stored[n] = load(from + n * pitch);
    place at = place_at(s, point, 0.5);
    find_edge(axis, end, u, single_at(s, s->shore->floor, point), stored, &at, found);
}

/* Both points of a face work out its flux, to the same bits. */
INLINE void cross_face(const strand *s, int axis, int end)
{
    slv_ijk low = slv_moved(s->point, axis, end - 1), high = slv_moved(s->point, axis, end);
    mask lanes = shore_faces(s, axis, end) & is_joined(s, axis, end);
    lanes &= (depth_at(s, s->shore->start, low) > DRY_DEPTH) |
             (depth_at(s, s->shore->start, high) > DRY_DEPTH);
    vec seen[2][VARIABLES] = {0};
    if (any(lanes)) {
        edge sides[2];
        load_edge(s, low, axis, 1, &sides[0]);
        load_edge(s, high, axis, 0, &sides[1]);
        shore_flux(axis, sides, cliff_above(s, low, axis), seen);
    }
    OVER (k, VARIABLES)
        store(shore_flux_at(s->mesh, s->shore, s->point, 2 * axis + end, k),
              choose(lanes, SLV_FLUX_SCALE(REACH) * seen[!end][k], splat(0)));
}

OUTLINE void cross_faces(const strand *s)
{
    if (!touches_shore(s)) return;
    UNROLLED (axis, AXES)
        EACH (end, 2) cross_face(s, axis, end);
}

INLINE vec outflow_at(const strand *s, int side)
{
    vec flux = load(shore_flux_at(s->mesh, s->shore, s->point, side, DEPTH));
    return side % 2 ? flux : -flux;
}

/* The area of the face at one end of an axis, over the weight of the point below it or above. */
INLINE vec relative_area(const strand *s, int axis, int end, int e)
{
    if (!is_radius(axis)) return splat(1);
    return 1 +
           radial_faces_below(s->mesh, slv_moved(s->point, axis, end), 0).of[SLV_AREA_EXCESS + e];
}

INLINE void find_drain(const strand *s)
{
    if (!touches_shore(s)) return;
    vec loss = {0}, most = MOST_DRAIN * depth_at(s, s->shore->start, s->point);
    UNROLLED (axis, AXES)
        loss += (relative_area(s, axis, 0, 1) * vmax(outflow_at(s, 2 * axis), splat(0)) +
                 relative_area(s, axis, 1, 0) * vmax(outflow_at(s, 2 * axis + 1), splat(0))) *
                (s->shore->step / (SLV_FLUX_SCALE(REACH) * s->mesh->spacing[axis]));
    store(s->shore->drain + offset_of(s->mesh, 1, s->point),
          choose(loss > most, most / loss, splat(1)));
}

/* The water that a point cannot afford to lose stays there, with what it carries. */
OUTLINE void limit_drain(const strand *s)
{
    if (!touches_shore(s)) return;
    EACH (side, 2 * AXES) {
        slv_ijk next = neighbour_of(s->point, side / 2, side % 2);
        vec outflow = outflow_at(s, side);
        mask gives = outflow > 0, takes = (outflow < 0) & is_joined(s, side / 2, side % 2);
        vec share = choose(gives, single_at(s, s->shore->drain, s->point),
                           choose(takes, single_at(s, s->shore->drain, next), splat(1)));
        if (!any(share < 1)) continue;
        column own = column_at(s, s->shore->start, s->point);
        column other = column_at(s, s->shore->start, next);
        vec mass = side % 2 ? outflow : -outflow;
        OVER (k, VARIABLES) {
            double *flux = shore_flux_at(s->mesh, s->shore, s->point, side, k);
            vec less = load(flux) - (1 - share) * mass * choose(gives, own.of[k], other.of[k]);
            if (is_still[k]) continue;
            store(flux, choose(share < 1, k == DEPTH ? share * mass : less, load(flux)));
        }
    }
}

/* A film that converges with deeper water takes on its velocity, and momentum is conserved. Without
 * that, films overtake the flow that left them. */
OUTLINE void tie_films(const strand *s)
{
    if (!touches_shore(s)) return;
    column own = column_at(s, s->shore->end, s->point);
    vec gain[AXES][AXES] = {0};
    UNROLLED (side, 2 * AXES) {
        const int axis = side / 2, end = side % 2;
        column other = column_at(s, s->shore->end, neighbour_of(s->point, axis, end));
        vec least = vmin(own.of[DEPTH], other.of[DEPTH]),
            most = vmax(own.of[DEPTH], other.of[DEPTH]);
        vec parting = velocity_of(&other, axis) - velocity_of(&own, axis);
        mask tied = shore_faces(s, axis, end) & is_joined(s, axis, end) & (least > DRY_DEPTH) &
                    ((end ? parting : -parting) <= 0);
        vec weight = least * (1 - least / most) / (2 * AXES);
        weight *= relative_area(s, axis, end, !end) /
                  vmax(relative_area(s, axis, end, 0), relative_area(s, axis, end, 1));
        UNROLLED (d, AXES)
            gain[axis][d] +=
                choose(tied, weight * (velocity_of(&other, d) - velocity_of(&own, d)), splat(0));
    }
    UNROLLED (d, AXES)
        store(s->shore->edges + offset_of(s->mesh, SHORE_EDGES, s->point) +
                  d * s->mesh->layout.pitch,
              AXES == 2 ? gain[0][d] + gain[AXES - 1][d] : gain[0][d]);
}

/* Adds that, and takes the momentum from dry points. */
OUTLINE void settle_films(const strand *s)
{
    if (!touches_shore(s)) return;
    const ptrdiff_t pitch = s->mesh->layout.pitch;
    double *state = s->shore->end + offset_of(s->mesh, VARIABLES, s->point);
    const double *gain = s->shore->edges + offset_of(s->mesh, SHORE_EDGES, s->point);
    mask wet = load(state + DEPTH * pitch) > DRY_DEPTH;
    OVER (k, VARIABLES) {
        vec value = load(state + k * pitch);
        bool moves = in_vector[k];
        UNROLLED (d, AXES)
            if (k == momentum_along[d]) value += load(gain + d * pitch), moves = true;
        if (moves) store(state + k * pitch, choose(wet, value, splat(0)));
    }
}

static void shore_tile(const slv_mesh *mesh, const void *given, slv_range tile, slv_maxima *maxima,
                       void *work)
{
    (void)work;
    const slv_shore_job *job = given;
    strand s = {.mesh = mesh, .shore = job->shore};
    SLV_ROWS (row, tile)
        for (s.point = row; DRIES && s.point.of[0] < tile.to[0]; s.point.of[0] += LANES) {
            s.fluid = lanes_with(mesh->kind + offset_of(mesh, 1, s.point), SLV_IS_FLUID);
            switch (job->phase) {
            case SLV_FIND_FLOOR: find_floor(&s); break;
            case SLV_SEED_SHORE: maxima->failed += seed_shore(&s); break;
            case SLV_PREDICT_EDGES: predict_edges(&s); break;
            case SLV_CROSS_FACES: cross_faces(&s); break;
            case SLV_FIND_DRAIN: find_drain(&s); break;
            case SLV_LIMIT_DRAIN: limit_drain(&s); break;
            case SLV_TIE_FILMS: tie_films(&s); break;
            case SLV_SETTLE_FILMS: settle_films(&s); break;
            }
        }
}

#endif

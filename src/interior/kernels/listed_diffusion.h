/* The diffusive flux at listed faces. It blends to that of two points as far as the nodes distrust
 * their data, and a marked face takes only that. */
#ifndef SLV_INTERIOR_KERNELS_LISTED_DIFFUSION_H
#define SLV_INTERIOR_KERNELS_LISTED_DIFFUSION_H

#include "interior/kernels/diffusion.h"

/* A state for each lane, whose variables lie a stride apart. */
typedef struct {
    const double *from[LANES];
    ptrdiff_t stride[LANES];
} picks;

INLINE void pick(picks *picked, int lane, const double *from, ptrdiff_t stride)
{
    picked->from[lane] = from, picked->stride[lane] = stride;
}

/* A point of the stage, or one of the ghosts. */
INLINE void pick_value(const slv_mesh *mesh, const slv_pass *pass, ptrdiff_t from, bool ghost,
                       int lane, picks *picked)
{
    pick(picked, lane, (ghost ? pass->nodes.diffusive.ghosts : pass->stage) + from,
         ghost ? 1 : mesh->layout.pitch);
}

/* Along a straight wall the states often lie side by side. */
OUTLINE void gather_picks(const picks *picked, vec *u)
{
    bool adjacent = true;
    UNROLLED (lane, LANES)
        adjacent &= picked->from[lane] == picked->from[0] + lane && picked->stride[lane] > 1;
    OVER (k, VARIABLES) {
        vec values = {0};
        if (adjacent)
            values = load(picked->from[0] + k * picked->stride[0]);
        else
            UNROLLED (lane, LANES) values[lane] = picked->from[lane][k * picked->stride[lane]];
        u[k] = values;
    }
}

INLINE mask picked_ghosts(const picks *picked)
{
    mask ghosts = {0};
    UNROLLED (lane, LANES) ghosts[lane] = -(picked->stride[lane] == 1);
    return ghosts;
}

/* The balanced quantities, `along` and `across` points from the one below each face. A ghost holds
 * them already. */
INLINE void gather_balanced(int axis, const slv_mesh *mesh, const slv_pass *pass,
                            const slv_face *const *faces, const picks *picked, int along,
                            int across, vec *w)
{
    gather_picks(picked, w);
    if (!BALANCES) return;
    vec balanced[VARIABLES];
    place at = {.t = splat(pass->flux_time), .uniform = mesh->uniform};
    EACH (lane, BALANCE_READS_POSITION ? LANES : 0)
        EACH (d, AXES)
            at.x[d][lane] = mesh->x[d][faces[lane]->low.of[d] + (d == axis ? along : across)];
    model_balanced(w, &at, balanced);
    OVER (k, VARIABLES) w[k] = choose(picked_ghosts(picked), w[k], balanced[k]);
}

/* The points of the stencils at which the faces lie side by side in a row, and all that is read
 * there is the stage. Most faces along a straight wall are like that. */
INLINE unsigned plain_points(const slv_face *const *faces)
{
    unsigned other = BALANCES ? ~0U : 0;
    UNROLLED (lane, LANES) {
        bool in_row = faces[lane]->low.of[0] == faces[0]->low.of[0] + lane &&
                      faces[lane]->low.of[1] == faces[0]->low.of[1];
        other |= in_row ? faces[lane]->ghosts | faces[lane]->ghosts_across : ~0U;
    }
    return ~other;
}

static void load_plain_point(int axis, const slv_mesh *mesh, const double *from, vec *value,
                             vec *slope)
{
    const int across = AXES - 1 - axis;
    const ptrdiff_t way = across ? VARIABLES * mesh->layout.pitch : 1;
    OVER (k, VARIABLES) {
        const double *own = from + k * mesh->layout.pitch;
        value[k] = load(own);
        if (CROSS_TERMS)
            slope[k] = central_slope(load(own - 2 * way), load(own - way), load(own + way),
                                     load(own + 2 * way), 1 / mesh->spacing[across]);
    }
}

/* The slopes at point s of the stencils. A ghost's come from its node. */
OUTLINE void gather_slopes(int axis, const slv_mesh *mesh, const slv_pass *pass,
                           const slv_face_list *list, const slv_face *const *faces, int s,
                           vec *slope)
{
    vec w[4][VARIABLES];
    picks picked[4], given;
    unsigned all = 1, some = 0;
    EACH (lane, LANES) {
        const slv_crosswise *across = &list->across[faces[lane] - list->faces][s];
        UNROLLED (n, 4)
            pick_value(mesh, pass, across->from[n], across->ghosts >> n & 1, lane, &picked[n]);
        unsigned ghost = faces[lane]->ghosts >> s & 1;
        pick(&given, lane, pass->nodes.diffusive.slopes + (ghost ? faces[lane]->from[s] : 0),
             ghost);
        all &= ghost, some |= ghost;
    }
    if (some) gather_picks(&given, slope);
    if (all) return;
    EACH (n, 4)
        gather_balanced(axis, mesh, pass, faces, &picked[n], s - MIDDLE, n - 2 + (n > 1), w[n]);
    const double per_spacing = 1 / mesh->spacing[AXES - 1 - axis];
    const mask ghosts = picked_ghosts(&given);
    OVER (k, VARIABLES) {
        vec own = central_slope(w[0][k], w[1][k], w[2][k], w[3][k], per_spacing);
        slope[k] = some ? choose(ghosts, slope[k], own) : own;
    }
}

/* A mirror's ghosts take the slopes of their images, as far as the line has such points. */
static void reflect_slopes(int axis, const slv_pass *pass, const slv_face *const *faces,
                           vec (*slopes)[VARIABLES])
{
    EACH (lane, LANES)
        EACH (end, 2) {
            const slv_face *face = faces[lane];
            if (face->ends[end] < 0 || !pass->nodes.diffusive.reflects[face->ends[end]]) continue;
            for (int s = end * REACH; s < (end + 1) * REACH; s++) {
                if (!(face->ghosts >> s & 1)) continue;
                int way = 2 * (int)(face->from[s] / VARIABLES % REACH) + 1;
                int image = end ? s - way : s + way;
                EACH (k, face->ghosts >> image & 1 ? 0 : VARIABLES)
                    slopes[s][k][lane] =
                        (component_of[k] == axis ? -1 : 1) * slopes[image][k][lane];
            }
        }
}

/* The faces that lie `way` further along the axis. */
static place listed_place(int axis, const slv_mesh *mesh, const slv_pass *pass,
                          const slv_face *const *faces, int way)
{
    place ends[2];
    EACH (e, 2) {
        ends[e] = (place){.t = splat(pass->flux_time), .uniform = mesh->uniform};
        EACH (lane, DIFFUSION_READS_POSITION ? LANES : 0)
            EACH (d, AXES)
                ends[e].x[d][lane] = mesh->x[d][faces[lane]->low.of[d] + (d == axis ? way + e : 0)];
    }
    return place_between(mesh, axis, &ends[0], &ends[1]);
}

typedef struct {
    vec value[STENCIL + 2][VARIABLES], slope[STENCIL + 2][VARIABLES]; /* with a spare at each end */
} gathered_line;

/* D at those faces. */
OUTLINE void listed_diffusion(int axis, bool wide, const slv_mesh *mesh, const slv_pass *pass,
                              const slv_face *const *faces, const gathered_line *line, int way,
                              vec *out)
{
    four_points near = {.value_stride = LANES, .slope_stride = LANES};
    UNROLLED (s, 4) {
        near.value[s] = (const double *)line->value[MIDDLE + way + s];
        near.slope[s] = (const double *)line->slope[MIDDLE + way + s];
    }
    place at = listed_place(axis, mesh, pass, faces, way);
    double per_spacing = 1 / mesh->spacing[axis];
    if (!wide) two_point_diffusion(axis, per_spacing, &near, 0, &at, out);
    UNROLLED (d, AXES)
        if (wide && d == axis) diffusion_at(d, true, per_spacing, &near, 0, &at, out);
}

static vec diffusive_trust(const slv_pass *pass, const slv_face *const *faces)
{
    vec trust = splat(1);
    EACH (lane, LANES)
        EACH (end, 2)
            if (faces[lane]->ends[end] >= 0)
                trust[lane] =
                    SLV_MIN(pass->nodes.diffusive.trust[faces[lane]->ends[end]], trust[lane]);
    return trust;
}

OUTLINE void diffuse_listed(int axis, const slv_mesh *mesh, const slv_pass *pass,
                            const slv_face_list *list, size_t first, const slv_face *const *faces)
{
    gathered_line line;
    const unsigned plain = plain_points(faces);
    for (int from = list->first_order ? MIDDLE : 0, s = from; s < STENCIL - from; s++) {
        if (plain >> s & 1) {
            load_plain_point(axis, mesh, pass->stage + faces[0]->from[s], line.value[1 + s],
                             line.slope[1 + s]);
            continue;
        }
        picks picked;
        EACH (lane, LANES)
            pick_value(mesh, pass, faces[lane]->from[s], faces[lane]->ghosts >> s & 1, lane,
                       &picked);
        gather_balanced(axis, mesh, pass, faces, &picked, s - MIDDLE, 0, line.value[1 + s]);
        if (CROSS_TERMS) gather_slopes(axis, mesh, pass, list, faces, s, line.slope[1 + s]);
    }
    vec flux[VARIABLES] = {0}, trust = {0};
    if (!list->first_order) {
        vec three[3][VARIABLES], own[VARIABLES], sum = {0};
        if (CROSS_TERMS) reflect_slopes(axis, pass, faces, line.slope + 1);
        EACH (n, 3) listed_diffusion(axis, REACH == 3, mesh, pass, faces, &line, n - 1, three[n]);
        if (REACH == 2) listed_diffusion(axis, true, mesh, pass, faces, &line, 0, own);
        OVER (k, VARIABLES)
            sum += flux[k] = diffusive_flux(REACH == 2 ? own[k] : three[1][k], three[0][k],
                                            three[1][k], three[2][k]);
        trust = choose(is_finite(sum), diffusive_trust(pass, faces), trust);
    }
    if (any(trust < 1)) {
        vec low[VARIABLES];
        listed_diffusion(axis, false, mesh, pass, faces, &line, 0, low);
        EACH (lane, LANES)
            EACH (k, faces[lane]->node < 0 ? 0 : VARIABLES)
                low[k][lane] = pass->nodes.diffusive.flux[faces[lane]->node * VARIABLES + k];
        OVER (k, VARIABLES)
            flux[k] =
                choose(trust < 1, choose(trust > 0, vfma(trust, flux[k] - low[k], low[k]), low[k]),
                       flux[k]);
    }
    EACH (k, ALL_VIEWS * VARIABLES) {
        double *face = list->flux + (size_t)k * list->stride + first;
        if (diffuses[k % VARIABLES]) store(face, less_diffusion(load(face), flux[k % VARIABLES]));
    }
}

#endif

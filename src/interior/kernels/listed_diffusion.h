/* The diffusive flux at listed faces. It blends to that of two points as far as the nodes distrust
 * their data, and a marked face takes only that. */
#ifndef SLV_INTERIOR_KERNELS_LISTED_DIFFUSION_H
#define SLV_INTERIOR_KERNELS_LISTED_DIFFUSION_H

#include "interior/kernels/diffusion.h"

/* One point or ghost for each lane. */
typedef struct {
    ptrdiff_t from[LANES];
    mask ghost;
} picks;

/* The balanced quantities, `along` and `across` points from the one below each face. */
OUTLINE void gather_balanced(int axis, const slv_mesh *mesh, const slv_pass *pass,
                             const slv_face *const *faces, const picks *picked, int along,
                             int across, vec *w)
{
    vec u[VARIABLES];
    place at = {.t = splat(pass->flux_time), .uniform = mesh->uniform};
    EACH (lane, LANES) {
        bool ghost = picked->ghost[lane];
        const double *from =
            (ghost ? pass->nodes.diffusive.ghosts : pass->stage) + picked->from[lane];
        ptrdiff_t stride = ghost ? 1 : mesh->layout.pitch;
        OVER (k, VARIABLES) ((double *)(u + k))[lane] = from[k * stride];
        EACH (d, BALANCE_READS_POSITION ? AXES : 0)
            at.x[d][lane] = mesh->x[d][faces[lane]->low.of[d] + (d == axis ? along : across)];
    }
    model_balanced(u, &at, w);
    OVER (k, BALANCES ? VARIABLES : 0) w[k] = choose(picked->ghost, u[k], w[k]);
}

/* The slopes at point s of the stencils. A ghost's come from its node. */
static void gather_slopes(int axis, const slv_mesh *mesh, const slv_pass *pass,
                          const slv_face_list *list, const slv_face *const *faces, int s,
                          vec *slope)
{
    vec w[4][VARIABLES];
    EACH (n, 4) {
        picks picked;
        EACH (lane, LANES) {
            const slv_crosswise *across = &list->across[faces[lane] - list->faces][s];
            picked.from[lane] = across->from[n];
            picked.ghost[lane] = -(int64_t)(across->ghosts >> n & 1);
        }
        gather_balanced(axis, mesh, pass, faces, &picked, s - MIDDLE, n - 2 + (n > 1), w[n]);
    }
    double per_spacing = 1 / mesh->spacing[AXES - 1 - axis];
    OVER (k, VARIABLES) slope[k] = central_slope(w[0][k], w[1][k], w[2][k], w[3][k], per_spacing);
    EACH (lane, LANES)
        if (faces[lane]->ghosts >> s & 1)
            OVER (k, VARIABLES)
                slope[k][lane] = pass->nodes.diffusive.slopes[faces[lane]->from[s] + k];
}

/* A mirror's ghosts take the slopes of their images, as far as the line has such points. */
static void reflect_slopes(int axis, const slv_pass *pass, const slv_face *const *faces,
                           vec (*slopes)[VARIABLES])
{
    EACH (lane, LANES)
        EACH (s, faces[lane]->ghosts ? STENCIL : 0) {
            const slv_face *face = faces[lane];
            if (!(face->ghosts >> s & 1) || !pass->nodes.diffusive.reflects[face->ends[s >= REACH]])
                continue;
            int way = 2 * (int)(face->from[s] / VARIABLES % REACH) + 1;
            int image = s >= REACH ? s - way : s + way;
            EACH (k, face->ghosts >> image & 1 ? 0 : VARIABLES)
                slopes[s][k][lane] = (component_of[k] == axis ? -1 : 1) * slopes[image][k][lane];
        }
}

/* The faces that lie `way` further along the axis. */
static place listed_place(int axis, const slv_mesh *mesh, const slv_pass *pass,
                          const slv_face *const *faces, int way)
{
    place ends[2];
    EACH (e, 2) {
        ends[e] = (place){.t = splat(pass->flux_time), .uniform = mesh->uniform};
        EACH (lane, LANES)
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
    for (int from = list->first_order ? MIDDLE : 0, s = from; s < STENCIL - from; s++) {
        picks picked;
        EACH (lane, LANES) {
            picked.from[lane] = faces[lane]->from[s];
            picked.ghost[lane] = -(int64_t)(faces[lane]->ghosts >> s & 1);
        }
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

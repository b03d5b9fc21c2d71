/* The diffusive flux at listed faces. It blends to that of two points as far as the nodes distrust
 * their data, and a marked face takes only that. */
#ifndef SLV_INTERIOR_KERNELS_LISTED_DIFFUSION_H
#define SLV_INTERIOR_KERNELS_LISTED_DIFFUSION_H

#include "interior/kernels/diffusion.h"
#include "interior/kernels/picks.h"

/* Turns gathered states, some way from the point below each face, into balanced quantities. The
 * ghosts hold those already. */
OUTLINE void balance_gathered(const slv_mesh *mesh, const slv_pass *pass,
                              const slv_face *const *faces, mask ghosts, slv_ijk way, vec *w)
{
    vec balanced[VARIABLES];
    place at = {.t = splat(pass->flux_time), .uniform = mesh->uniform};
    EACH (lane, BALANCE_READS_POSITION ? LANES : 0)
        EACH (d, AXES) at.x[d][lane] = mesh->x[d][faces[lane]->low[d] + way.of[d]];
    model_balanced(w, &at, balanced);
    OVER (k, VARIABLES) w[k] = choose(ghosts, w[k], balanced[k]);
}

/* A vector of listed faces, with a bit for each point of their stencils. */
typedef struct {
    const slv_face *const *faces;
    const slv_crosswise *across[LANES];
    ptrdiff_t low[LANES];             /* the offset of the point below */
    bool in_row;                      /* they lie side by side, as most along a straight wall do */
    unsigned some_ghosts, all_ghosts; /* in these points' lanes */
    unsigned ghosts_across[ACROSS];   /* some lane's slope there reads a ghost */
} face_vector;

INLINE void describe_faces(const slv_mesh *mesh, const slv_face_list *list,
                           const slv_face *const *faces, face_vector *v)
{
    *v = (face_vector){faces, .in_row = true, .all_ghosts = ~0U};
    UNROLLED (lane, LANES) {
        const slv_face *face = faces[lane];
        UNROLLED (d, AXES) v->in_row &= face->low[d] == faces[0]->low[d] + (d ? 0 : lane);
        v->low[lane] = offset_of(mesh, VARIABLES, slv_from_face(face, 0, 0));
        v->some_ghosts |= face->ghosts, v->all_ghosts &= face->ghosts;
        UNROLLED (c, AXES - 1) v->ghosts_across[c] |= face->ghosts_across[c];
        if (CROSS_TERMS)
            v->across[lane] = list->across + (face - list->faces) * ACROSS * SLV_MAX_STENCIL;
    }
}

/* Whether the slopes along the axis across with the number c need variable k. */
INLINE bool feeds_slopes(int axis, int c, int k)
{
    return BALANCES || reads_slope(axis, c, k);
}

/* The slopes at point s of the stencils, where that is a grid point. */
OUTLINE void gather_slopes(int axis, int c, const slv_mesh *mesh, const slv_pass *pass,
                           const face_vector *v, int s, vec *slope)
{
    const int across = slv_axis_across(AXES, axis, c), entry = c * SLV_MAX_STENCIL + s;
    const ptrdiff_t pitch = mesh->layout.pitch;
    const ptrdiff_t step = offset_of(mesh, VARIABLES, slv_moved((slv_ijk){0}, across, 1));
    const bool adjacent = v->in_row && !(v->some_ghosts >> s & 1);
    const ptrdiff_t along = offset_of(mesh, VARIABLES, slv_moved((slv_ijk){0}, axis, s - MIDDLE));
    const double *centre[LANES];
    UNROLLED (lane, LANES)
        centre[lane] = pass->stage + (v->faces[lane]->ghosts >> s & 1 ? 0 : v->low[lane] + along);
    int most[2] = {0}; /* ghosts on each side */
    EACH (lane, v->ghosts_across[c] >> s & 1 ? LANES : 0)
        UNROLLED (end, 2) most[end] = SLV_MAX(most[end], v->across[lane][entry].ghosts[end]);
    vec w[4][VARIABLES];
    EACH (n, 4) {
        const int end = n / 2, way = n - 2 + end, first_ghost = 3 - (end ? way : -way);
        mask ghosts = {0};
        if (most[end] >= first_ghost) {
            picks picked;
            UNROLLED (lane, LANES) {
                const slv_crosswise *ends = &v->across[lane][entry];
                const ptrdiff_t g = ends->ghosts[end] - first_ghost;
                const ptrdiff_t from = ((ptrdiff_t)ends->node[end] * REACH + g) * VARIABLES;
                pick(&picked, lane,
                     g < 0 ? centre[lane] + way * step : pass->nodes.diffusive.ghosts + from,
                     g < 0 ? pitch : 1);
            }
            OVER (k, VARIABLES)
                if (feeds_slopes(axis, c, k)) w[n][k] = gather_variable(&picked, k);
            if (BALANCES) ghosts = picked_ghosts(&picked);
        } else {
            OVER (k, VARIABLES) {
                const ptrdiff_t from = way * step + k * pitch;
                vec values = {0};
                if (adjacent)
                    values = load(centre[0] + from);
                else if (feeds_slopes(axis, c, k))
                    UNROLLED (lane, LANES) values[lane] = centre[lane][from];
                w[n][k] = values;
            }
        }
        if (BALANCES)
            balance_gathered(mesh, pass, v->faces, ghosts,
                             slv_moved(slv_moved((slv_ijk){0}, axis, s - MIDDLE), across, way),
                             w[n]);
    }
    const double per_spacing = 1 / mesh->spacing[across];
    OVER (k, VARIABLES)
        if (reads_slope(axis, c, k))
            slope[k] = central_slope(w[0][k], w[1][k], w[2][k], w[3][k], per_spacing);
}

/* A ghost's slopes come from its node. */
INLINE void take_ghosts_slopes(int axis, const slv_pass *pass, const slv_face *const *faces, int s,
                               vec *slopes)
{
    EACH (lane, LANES) {
        const slv_face *face = faces[lane];
        if (!(face->ghosts >> s & 1)) continue;
        const double *given =
            pass->nodes.diffusive.slopes +
            ((ptrdiff_t)face->ends[s >= REACH] * ACROSS * REACH + slv_ghost_depth(face, REACH, s)) *
                VARIABLES;
        UNROLLED (c, ACROSS)
            OVER (k, VARIABLES)
                if (reads_slope(axis, c, k))
                    slopes[c * VARIABLES + k][lane] = given[c * REACH * VARIABLES + k];
    }
}

/* A mirror's ghosts take the slopes of their images, as far as the line has such points. */
static void reflect_slopes(int axis, const slv_pass *pass, const slv_face *const *faces,
                           vec (*slopes)[ACROSS * VARIABLES])
{
    EACH (lane, LANES)
        EACH (end, 2) {
            const slv_face *face = faces[lane];
            if (face->ends[end] < 0 || !pass->nodes.diffusive.reflects[face->ends[end]]) continue;
            for (int s = end * REACH; s < (end + 1) * REACH; s++) {
                if (!(face->ghosts >> s & 1)) continue;
                int way = 2 * slv_ghost_depth(face, REACH, s) + 1;
                int image = end ? s - way : s + way;
                if (face->ghosts >> image & 1) continue;
                UNROLLED (c, ACROSS)
                    OVER (k, VARIABLES) {
                        const int n = c * VARIABLES + k;
                        if (reads_slope(axis, c, k))
                            slopes[s][n][lane] =
                                (component_of[k] == axis ? -1 : 1) * slopes[image][n][lane];
                    }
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
                ends[e].x[d][lane] = mesh->x[d][faces[lane]->low[d] + (d == axis ? way + e : 0)];
    }
    return place_between(mesh, axis, &ends[0], &ends[1]);
}

/* With a spare point at each end. */
typedef struct {
    vec value[STENCIL + 2][VARIABLES], slope[STENCIL + 2][ACROSS * VARIABLES];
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

/* If the faces follow those that the line holds, it moves on by one point. */
INLINE void gather_line(int axis, const slv_mesh *mesh, const slv_pass *pass,
                        const slv_face_list *list, const slv_face *const *faces, bool follows,
                        gathered_line *line)
{
    face_vector v;
    const slv_face_group *group = &list->groups[(faces[0] - list->faces) / SLV_GROUP];
    describe_faces(mesh, list, faces, &v);
    const int lowest = list->first_order ? MIDDLE : 0, highest = STENCIL - 1 - lowest;
    for (int s = lowest; follows && s < highest; s++) {
        OVER (k, VARIABLES) line->value[1 + s][k] = line->value[2 + s][k];
        OVER (n, CROSS_TERMS ? ACROSS * VARIABLES : 0)
            line->slope[1 + s][n] = line->slope[2 + s][n];
    }
    for (int s = follows ? highest : lowest; s <= highest; s++) {
        vec *value = line->value[1 + s], *slopes = line->slope[1 + s];
        gather_stencil_point(axis, mesh, pass->stage, pass->nodes.diffusive.ghosts, group, faces, s,
                             value);
        if (BALANCES)
            balance_gathered(mesh, pass, faces, FROM_LANES(faces[lane]->ghosts >> s & 1) > 0,
                             slv_moved((slv_ijk){0}, axis, s - MIDDLE), value);
        EACH (c, CROSS_TERMS && !(v.all_ghosts >> s & 1) ? ACROSS : 0)
            gather_slopes(axis, c, mesh, pass, &v, s, slopes + c * VARIABLES);
        if (CROSS_TERMS && v.some_ghosts >> s & 1) take_ghosts_slopes(axis, pass, faces, s, slopes);
    }
}

OUTLINE void diffuse_listed(int axis, const slv_mesh *mesh, const slv_pass *pass,
                            const slv_face_list *list, size_t first, const slv_face *const *faces,
                            const radial_faces *radial, bool follows, gathered_line *line)
{
    gather_line(axis, mesh, pass, list, faces, follows, line);
    vec flux[WITH_HOOPS] = {0}, trust = {0};
    if (!list->first_order) {
        vec three[3][WITH_HOOPS], own[WITH_HOOPS], sum = {0};
        if (CROSS_TERMS) reflect_slopes(axis, pass, faces, line->slope + 1);
        EACH (n, 3) listed_diffusion(axis, REACH == 3, mesh, pass, faces, line, n - 1, three[n]);
        if (REACH == 2) listed_diffusion(axis, true, mesh, pass, faces, line, 0, own);
        OVER (k, WITH_HOOPS) {
            const vec near[] = {three[0][k], three[1][k], three[2][k]};
            const vec middle = REACH == 2 ? own[k] : near[1];
            sum += flux[k] = is_radius(axis) ? radial_diffusive_flux(radial, k, middle, near)
                                             : diffusive_flux(middle, near[0], near[1], near[2]);
        }
        trust = choose(is_finite(sum), diffusive_trust(pass, faces), trust);
    }
    if (any(trust < 1)) {
        vec low[WITH_HOOPS];
        listed_diffusion(axis, false, mesh, pass, faces, line, 0, low);
        EACH (lane, LANES) {
            const ptrdiff_t node = slv_face_node(faces[lane], REACH);
            EACH (k, node < 0 ? 0 : VARIABLES)
                low[k][lane] = pass->nodes.diffusive.flux[node * VARIABLES + k];
        }
        OVER (k, WITH_HOOPS)
            flux[k] =
                choose(trust < 1, choose(trust > 0, vfma(trust, flux[k] - low[k], low[k]), low[k]),
                       flux[k]);
    }
    EACH (e, ALL_VIEWS)
        EACH (k, VARIABLES) {
            double *face = list->flux + (size_t)(e * VARIABLES + k) * list->stride + first;
            if (!diffuses[k]) continue;
            vec seen = is_radius(axis) ? radial_diffusive_view(radial, e, k, flux) : flux[k];
            store(face, less_diffusion(load(face), seen));
        }
}

#endif

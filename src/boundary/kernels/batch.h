/* What a batch of boundary nodes remembers during a step. Each lane of a vector is one node. */
#ifndef SLV_BOUNDARY_KERNELS_BATCH_H
#define SLV_BOUNDARY_KERNELS_BATCH_H

#include "boundary/kernels/boundary_tuning.h"
#include "boundary/kernels/node_entry.h"
#include "interior/kernels/picks.h"
#include "interior/kernels/products.h"

enum {
    JET = SLV_JET(AXES),
    CURVATURES = SLV_CURVATURES(AXES), /* xx, xy, xz, yy, yz, zz, as far as the case has them */
    FIRST_GHOST = JET + CURVATURES,
    FIRST_SLOPE = FIRST_GHOST + REACH,
    OUTPUTS = SLV_FIT_OUTPUTS(AXES, REACH, CROSS_TERMS)
};

typedef vec state[VARIABLES];

/* The value at the node, then its derivative along each axis. */
typedef struct {
    state of[JET];
} jet;

/* A polynomial about the node: its jet, its second derivatives, and its values at the ghosts. */
typedef struct {
    state of[OUTPUTS];
} expansion;

/* The waves along the inward normal, fastest first, with their eigenvectors. */
typedef struct {
    state speed, right[VARIABLES], left[VARIABLES];
} wave_set;

/* The state on the boundary beside some state of the fluid; see trace.h. */
typedef struct {
    state u;
    state target;   /* for an outside state: what the incoming waves take their values from */
    wave_set waves; /* at or near u */
    vec imposed;    /* the number of the first waves that come in and obey the condition */
    vec fastest;    /* the measure of speeds: the largest here or on the grid */
    vec peak;       /* the largest speed within the waves that come in */
    mask met;       /* some admissible state satisfies the condition */
    mask defined;   /* the condition is a number, or the outside state admissible */
} trace;

/* The directions in which the condition moves the polynomial; see layer.h. */
typedef struct {
    state right[VARIABLES], speed;
    state value_share, slope_share; /* of each mode's amplitude that reaches the grid */
} mode_set;

/* Equation j moves a jet along direction[j], and each of its entries by shape[j] times that. */
typedef struct {
    state direction[VARIABLES];
    vec shape[VARIABLES][JET];
} move_set;

/* What the nodes of a model with diffusion keep beside the rest; see diffusive.c. */
typedef struct {
    vec covariance[JET][JET];  /* see slv_stencil */
    vec depth;                 /* of the nearest point, but at least half a spacing */
    vec excess;                /* of a value's correction in the ghosts; see OVERCORRECTION */
    move_set moves, low_moves; /* of the polynomial, and of the straight profile */
    vec of_value[VARIABLES];   /* how far each equation is one on the value alone */
    state nearest;
    jet low;                /* the straight profile at the step's start */
    mask walls;             /* nothing flows through the boundary */
    vec first_trust, trust; /* a further factor of each, for the diffusive flux alone */
} diffusive_state;

/* The jets of -div F and of Q, as far as later stages read them. */
typedef struct {
    jet flux[!DIFFUSES], source[ACTIVE > 0];
} stage_rates;

/* Where a field holds a point for each lane. */
typedef struct {
    ptrdiff_t of[LANES];
    bool in_row; /* they are neighbours along x */
} lane_offsets;

INLINE vec read_lanes(const double *field, const lane_offsets *points, bool in_row)
{
    if (in_row) return load(field + points->of[0]);
    return FROM_LANES(field[points->of[lane]]);
}

typedef struct {
    place at;       /* with the outward normal; its time is the step's start */
    place home;     /* of the nearest point; its time is that of the field in hand */
    mask displaced; /* the node has taken that point's position; see places.h */
    mask ashore;    /* it takes the trace of a shore */
    state own;      /* that point's state at the step's start */

    /* Fixed for the run. */
    lane_offsets nearest_points;
    bool share_stencil, share_images;
    const slv_stencil *stencils[LANES];

    /* The magnitude of each variable: at the nearest point, and over the whole stencil. */
    state scale, size;

    /* At the start of the step. */
    state outside, outside_rate; /* an outside state and its derivative in time */
    expansion first_fit;         /* the polynomial that fits the fluid points best */
    trace trace;                 /* beside its value */
    mode_set modes[ACTIVE > 0];  /* without a source they are the trace's waves */
    state value;                 /* on the boundary; it satisfies the condition */
    state outer;                 /* the same without a layer that is too thin for the grid */
    state first_order,
        fallback;           /* the last two again, from the nearest point in place of the fit */
    mask decays;            /* some imposed mode decays noticeably */
    mask closed[VARIABLES]; /* the variable does not pass the boundary in this step */
    jet start;              /* `outer`, and the gradient that keeps the condition holding */

    /* The polynomial's share in the ghosts is trust * noise_factor. The trust starts each try at a
     * step from `first_trust`, and only falls. The ledger goes by `smoothness`, a
     * stricter trust. */
    vec first_trust, trust, noise_factor, smoothness;

#if DIFFUSES
    diffusive_state diffusive;
#endif

    stage_rates rates[]; /* for each stage so far */
} batch_state;

/* Spare lanes repeat the last node. */
INLINE const slv_boundary_node *node_in(const slv_batch *batch, int lane)
{
    return &batch->nodes[lane < batch->count ? lane : batch->count - 1];
}

/* Sets the batch's time, and on the first call what is fixed for the run. Returns whether this
 * is the first. */
static bool locate_nodes(const slv_mesh *mesh, const slv_batch *batch, double time)
{
    batch_state *self = batch->state;
    self->at.t = self->home.t = splat(time);
    if (self->at.uniform) return false;
    self->at.uniform = self->home.uniform = mesh->uniform;
    lane_offsets *points = &self->nearest_points;
    points->in_row = self->share_stencil = self->share_images = true;
    EACH (lane, LANES) {
        const slv_boundary_node *node = node_in(batch, lane), *first = batch->nodes;
        points->of[lane] = offset_of(mesh, VARIABLES, node->at);
        points->in_row &= points->of[lane] == points->of[0] + lane;
        self->share_stencil &= node->stencil == first->stencil;
        self->share_images &=
            node->images == first->images && node->image_count == first->image_count;
        EACH (d, AXES) self->at.x[d][lane] = node->x[d], self->at.n[d][lane] = node->normal[d];
        EACH (d, AXES) self->home.x[d][lane] = mesh->x[d][node->at.of[d]];
        self->stencils[lane] = node->stencil;
    }
    return true;
}

/* See slv_stencil. */
INLINE vec response_of(const batch_state *self, int output, int entry)
{
    if (self->share_stencil) return splat(self->stencils[0]->response[output][entry]);
    return FROM_LANES(self->stencils[lane]->response[output][entry]);
}

INLINE place at_time(const batch_state *self, double time)
{
    place at = self->at;
    at.t = splat(time);
    return at;
}

INLINE place facing_in(const place *at)
{
    place inward = *at;
    EACH (d, SLV_AXES) inward.n[d] = -at->n[d];
    return inward;
}

/* 0 where the boundary follows the grid, and of the order of its angle to the grid elsewhere. */
INLINE vec obliqueness(const place *at)
{
    return vabs(at->n[0] * at->n[1]) + vabs(at->n[2]) * (vabs(at->n[0]) + vabs(at->n[1]));
}

/* From a point's first variable to that of another. */
INLINE ptrdiff_t offset_of_shift(const slv_mesh *mesh, slv_shift way)
{
    return offset_of(mesh, VARIABLES, slv_shifted((slv_ijk){0}, way));
}

/* The spacing across the boundary. */
INLINE vec spacing_across(const slv_mesh *mesh, const place *at)
{
    vec sum = {0};
    EACH (d, AXES) sum += at->n[d] * at->n[d] / (mesh->spacing[d] * mesh->spacing[d]);
    return 1 / vsqrt(sum);
}

INLINE bool is_marked(const slv_mesh *mesh, const slv_node_stage *stage,
                      const slv_boundary_node *node)
{
    return stage->marks && stage->marks[offset_of(mesh, 1, node->at)] & SLV_IS_MARKED;
}

/* The state at a point near each node's nearest, with its place. */
INLINE void gather_point(const slv_mesh *mesh, const double *field, const slv_ijk *points, vec *u,
                         place *at)
{
    EACH (lane, LANES) {
        const double *from = field + offset_of(mesh, VARIABLES, points[lane]);
        OVER (k, VARIABLES) u[k][lane] = from[k * mesh->layout.pitch];
        EACH (d, BALANCE_READS_POSITION ? AXES : 0) at->x[d][lane] = mesh->x[d][points[lane].of[d]];
    }
}

INLINE void choose_state(mask where, const vec *then, vec *u)
{
    OVER (k, VARIABLES) u[k] = choose(where, then[k], u[k]);
}

/* The place of the nodes, at the time of the field in hand. */
INLINE place node_place(const batch_state *self)
{
    place at = self->at;
    at.t = self->home.t;
    return at;
}

/* move_state, compiled once. A state that stays where it is keeps its digits. */
OUTLINE void carry_state(vec *u, const place *from, const place *to)
{
    state moved;
    mask apart = {0};
    copy_vectors(moved, u, VARIABLES);
    move_state(moved, from, to);
    EACH (d, AXES) apart |= from->x[d] != to->x[d];
    choose_state(apart, moved, u);
}

/* The state at the same way from each node's nearest point, as it stands there. */
OUTLINE void gather_beside(const slv_mesh *mesh, const batch_state *self, const double *field,
                           slv_shift way, vec *u)
{
    const lane_offsets points = self->nearest_points;
    field += offset_of_shift(mesh, way);
    if (points.in_row)
        load_state(field + points.of[0], mesh->layout.pitch, u);
    else
        EACH (k, VARIABLES) u[k] = read_lanes(field + k * mesh->layout.pitch, &points, false);
}

/* The point `depth` steps into the fluid from each node's nearest, along its grid line. A node
 * works with states that have been moved to its own place, so that it sees a lake as uniform. */
OUTLINE void gather_inner(const slv_mesh *mesh, const slv_batch *batch, const double *field,
                          int depth, vec *u)
{
    const batch_state *self = batch->state;
    if (!depth && !BALANCE_READS_POSITION) {
        gather_beside(mesh, self, field, (slv_shift){0}, u);
        return;
    }
    slv_ijk points[LANES];
    place from = self->home, to = node_place(self);
    EACH (lane, LANES) {
        const slv_boundary_node *node = node_in(batch, lane);
        points[lane] = node->at;
        if (depth && node->has_line)
            points[lane] = slv_moved(node->at, node->axis, -depth * node->side);
    }
    gather_point(mesh, field, points, u, &from);
    if (BALANCE_READS_POSITION) carry_state(u, &from, &to);
}

/* Stores each node's state as number `index` of the `count` that a node has in an array. */
INLINE void scatter_states(const slv_batch *batch, const vec *u, double *array, int count,
                           int index)
{
    EACH (lane, batch->count) {
        double *to = array + (batch->nodes[lane].number * count + index) * VARIABLES;
        OVER (k, VARIABLES) to[k] = u[k][lane];
    }
}

/* Whether a state is admissible and has waves, as a dry one has not. */
OUTLINE mask admits(const vec *u, const place *at)
{
    return is_admissible(u, at) & is_wet(u);
}

/* Scales the normal component of each of the model's vectors: by -1 to reflect, 0 to project. */
INLINE void scale_normal(vec *u, const place *at, double factor)
{
    EACH (v, VECTORS) {
        vec normal = {0};
        EACH (d, AXES)
            if (vectors[v][d] >= 0) normal += u[vectors[v][d]] * at->n[d];
        EACH (d, AXES)
            if (vectors[v][d] >= 0) u[vectors[v][d]] += (factor - 1) * normal * at->n[d];
    }
}

/* choose_state for a struct of nothing but vectors and masks. */
OUTLINE void choose_lanes(mask where, const void *then, void *to, size_t bytes)
{
    for (size_t at = 0; at < bytes; at += sizeof(vec)) {
        vec pair[2];
        memcpy(&pair[0], (const char *)then + at, sizeof(vec));
        memcpy(&pair[1], (const char *)to + at, sizeof(vec));
        pair[1] = choose(where, pair[0], pair[1]);
        memcpy((char *)to + at, &pair[1], sizeof(vec));
    }
}

/* The largest share of a variable's unit by which v changes it. NaN counts as infinite. */
OUTLINE vec relative_size(const vec *v, const vec *unit)
{
    vec most = {0};
    OVER (k, VARIABLES) {
        vec share = choose(v[k] == 0, splat(0), vabs(v[k]) / unit[k]);
        most = vmax(choose(share >= 0, share, splat(INFINITY)), most);
    }
    return most;
}

INLINE void subtract(const vec *a, const vec *b, vec *difference)
{
    OVER (k, VARIABLES) difference[k] = a[k] - b[k];
}

/* The flux along at->n. */
OUTLINE void normal_flux(const vec *u, const place *at, vec *flux)
{
    state along;
    OVER (k, VARIABLES) flux[k] = splat(0);
    EACH (axis, AXES) {
        model_flux(axis, u, at, along);
        OVER (k, VARIABLES) flux[k] = vfma(at->n[axis], along[k], flux[k]);
    }
}

/* Adds the products' integral along at->n, on the straight path between two states there. */
OUTLINE void add_normal_path(const vec *from, const vec *to, const place *at, vec *sum)
{
    EACH (axis, AXES) {
        product_terms ends[2];
        products_at(axis, from, at, &ends[0]);
        products_at(axis, to, at, &ends[1]);
        add_path(axis, at->n[axis], &ends[0], &ends[1], sum);
    }
}

/* The largest of the fluxes' sizes along the axes. */
OUTLINE void largest_flux(const vec *u, const place *at, vec *most)
{
    state size;
    OVER (k, VARIABLES) most[k] = splat(0);
    EACH (axis, AXES) {
        model_flux_size(axis, u, at, size);
        OVER (k, VARIABLES) most[k] = vmax(size[k], most[k]);
    }
}

/* The lanes whose node lies on a line along this axis. */
INLINE mask lies_along(const slv_batch *batch, int axis)
{
    mask along = {0};
    EACH (lane, LANES) along[lane] = -(node_in(batch, lane)->axis == axis);
    return along;
}

/* A condition other than a wall's. */
INLINE bool is_open(const slv_batch *batch)
{
    return batch->kind == SLV_NODE_STATE || batch->kind == SLV_NODE_EQUATIONS;
}

INLINE void add_multiple(vec *to, vec factor, const vec *u)
{
    OVER (k, VARIABLES) to[k] = vfma(factor, u[k], to[k]);
}

/* product = matrix v, for a square matrix. */
INLINE void apply_matrix(const vec *matrix, const vec *v, vec *product)
{
    EACH (k, VARIABLES) product[k] = dot(matrix + k * VARIABLES, v);
}

#endif

/* What the library and the compiled interior kernels say to each other. */
#ifndef SLV_INTERIOR_KERNELS_SWEEP_ENTRY_H
#define SLV_INTERIOR_KERNELS_SWEEP_ENTRY_H

#include "grid/kernels/storage.h"

enum {
    SLV_MAX_REACH = 3,                   /* ghosts along a line, at order 5 */
    SLV_MAX_STENCIL = 2 * SLV_MAX_REACH, /* the points that a face reads */
    SLV_TALLIED = 64,                    /* the most variables */
    SLV_MAX_TERMS = 34                   /* in a stage: two for each earlier one */
};

/* How a step splits and weighs its fluxes. */
typedef struct {
    double alpha[SLV_AXES];
    bool marks_take_alpha; /* in place of their own speeds */
    double epsilon;        /* times the squared split fluxes, it is the epsilon of the weights */
    const double *scale;   /* each variable's largest magnitude on the grid */
    /* For the hybrid flux: its share of the upwind dissipation far from boundaries, and the largest
     * range of a scalar's magnitude on the grid, as a share of its scale. */
    double upwinding, range;
} slv_splitting;

/* The bits of a face. A field of bytes for each axis keeps them at the point above it. */
enum {
    SLV_IS_SWEPT = 1,    /* a point of the block takes the flux that the rows give */
    SLV_IS_CUT = 2,      /* a boundary parts its two points */
    SLV_IS_UPWIND = 4,   /* it needs all the dissipation */
    SLV_IS_INTERFACE = 8 /* the medium jumps between its two points */
};

/* Face fluxes are kept as this multiple of the true ones, which saves divisions by constants. */
#define SLV_FLUX_SCALE(reach) ((reach) == 3 ? 6 : 4)

/* The axes across a line are those that follow its own, in a circle. */
static inline int slv_axis_across(int axes, int axis, int number)
{
    return (axis + 1 + number) % axes;
}

/* What the nodes give to the diffusive flux, laid out like their other results below. */
typedef struct {
    double *ghosts; /* balanced quantities */
    double *slopes; /* their derivatives: a node's ghosts follow again for each axis across */
    double *flux;   /* of second order at best, along the axis, for the node's face */
    double *trust;  /* the share of the high-order flux in faces that read the ghosts */
    bool *reflects; /* the ghosts are a mirror image, and so are their slopes */
} slv_diffusive_results;

/* What the boundary nodes give to a stage. Node n belongs to crossing n. It has as many states in
 * `ghosts` as the reach, one in each flux, and one number in the others. */
typedef struct {
    double *ghosts; /* the nearest first */
    double *places; /* for each ghost, the coordinate along the line at which its medium is taken */
    double *flux;   /* along the node's axis, for the face between the fluid and the first ghost */
    double *share;  /* of that flux in the face's, from 0 to 1; the ghosts give the rest */
    double *trust;  /* how smooth the node found its data, from 0 to 1 */
    double *trusts; /* the same for each variable, only in a model with loops */
    /* For the ledger: the flux out through the boundary, and from 0 to 1 how rough the data are. */
    double *outflow, *roughness;
    slv_diffusive_results diffusive; /* only with diffusion */
} slv_node_results;

/* A face whose stencil the sweep cannot take from its rows. Its points count from low to high. */
typedef struct {
    int32_t low[SLV_INDICES];            /* the point just below the face */
    int32_t ends[2];                     /* the nodes that own its ghosts, low and high, or -1 */
    uint8_t ghosts;                      /* bit s is set where point s is a ghost */
    uint8_t ghosts_across[SLV_AXES - 1]; /* the same where an slv_crosswise has one */
} slv_face;

/* The point that lies some steps along an axis from the one below a face. */
static inline slv_ijk slv_from_face(const slv_face *face, int axis, int steps)
{
    return (slv_ijk){{face->low[0] + (axis == 0 ? steps : 0),
                      face->low[1] + (axis == 1 ? steps : 0),
                      face->low[2] + (axis == 2 ? steps : 0)}};
}

/* The node whose own face this is, or -1. */
static inline ptrdiff_t slv_face_node(const slv_face *face, int reach)
{
    return face->ghosts >> (reach - 1) & 3 ? face->ends[face->ghosts >> reach & 1] : -1;
}

/* Which of its node's ghosts point s is, from 0 for the nearest. */
static inline int slv_ghost_depth(const slv_face *face, int reach, int s)
{
    const unsigned nearer = s >= reach ? (face->ghosts & ((1U << s) - 1)) >> reach
                                       : (face->ghosts & ((1U << reach) - 1)) >> (s + 1);
    return (int)((nearer & 1) + (nearer >> 1));
}

/* The number of that ghost among those of all nodes. */
static inline ptrdiff_t slv_ghost_number(const slv_face *face, int reach, int s)
{
    return (ptrdiff_t)face->ends[s >= reach] * reach + slv_ghost_depth(face, reach, s);
}

/* A derivative across a face's line, at a point of its stencil, reads two values below that and two
 * above. On each side so many are ghosts of a node, and the nearer ones are grid points. */
typedef struct {
    uint32_t node[2];
    unsigned char ghosts[2];
} slv_crosswise;

/* What is known of a group of listed faces as a whole. */
typedef struct {
    /* Each is the next on the line of the face a group before, and shares all points but one with
     * that; or else it only fills the group. */
    bool follows;
    bool in_row;                   /* they lie side by side along x */
    uint8_t ghosts;                /* bit s is set where any face's is */
    unsigned char bits[SLV_GROUP]; /* of each face */
} slv_face_group;

/* Faces along one axis. Variable k of face f goes to flux[k stride + f], in whole groups. With
 * products that is what the point below sees. The variables follow again for the one above, and
 * once more for what both have in common. */
enum { SLV_FACE_VIEWS = 3 };
typedef struct {
    int axis;
    const slv_face *faces;
    size_t count, stride;
    double *flux;
    bool first_order; /* then only the two nearest points are read */
    const slv_face_group *groups;
    const slv_crosswise *across; /* by face, axis across it and point; only for cross terms */
} slv_face_list;

/* Replaces the fluxes that neighbours in a row see at one side by those of successive faces. */
typedef struct {
    int32_t column;
    int16_t side; /* 2 axis, plus 1 for the high face */
    int16_t count;
    size_t face;
} slv_patch;

typedef struct {
    const slv_patch *patches; /* those of row number r start at first[r] */
    const size_t *first;
    const double *flux;
    size_t stride;
} slv_patch_list;

typedef enum {
    SLV_STAGE_TERM, /* weight (field - start) */
    SLV_RATE_TERM,  /* weight field */
    SLV_SOURCE_TERM /* weight field, a field of only the variables that have a source */
} slv_term_kind;

typedef struct {
    slv_term_kind kind;
    double weight;
    const double *field;
} slv_term;

/* How the source's error in time is judged; see source_error.h. */
typedef struct {
    double *transport; /* what the fluxes have changed so far, in the variables with a source */
    double weight;     /* of this pass's fluxes in that */
    bool begins, ends; /* the pass is the step's first, and its last */
    double start_time, tolerance;
    double allowance;     /* the error allowed for each third difference */
    double of_usual_step; /* the share that this step is */
    double lag;           /* the tableau's own distance from balance, at both ends together */
    double slope_weight;  /* of the source's change over the step */
    const double *peak;   /* each variable's largest magnitude so far */
} slv_control;

/* A step's fluxes at the faces of marked points, in a model that dries; see shore.h. */
#define SLV_SHORE_EDGES(axes, variables) ((variables) + (axes) * ((variables) + 1))
typedef struct {
    const double *start;
    double *floor; /* one component, over the halo too */
    double *edges; /* SLV_SHORE_EDGES components: a point's predicted state and its slopes */
    double *flux;  /* what a point sees at each side, times SLV_FLUX_SCALE: 2 axes states */
    double *drain; /* one component: the share of its outflow that a point can afford */
    double *end;   /* the step's end */
    unsigned char *const *faces;
    const unsigned char *around;
    const double *scale;
    double time, step;
} slv_shore;

typedef enum {
    SLV_FIND_FLOOR, /* on any box of stored points */
    SLV_SEED_SHORE, /* sets the mesh's marks, and raises `failed` if there are any */
    SLV_PREDICT_EDGES,
    SLV_CROSS_FACES,
    SLV_FIND_DRAIN,
    SLV_LIMIT_DRAIN,
    SLV_TIE_FILMS, /* leaves its changes in `edges` */
    SLV_SETTLE_FILMS
} slv_shore_phase;

typedef struct {
    const slv_shore *shore;
    slv_shore_phase phase;
} slv_shore_job;

/* One pass over the grid, from a stage to the next:
 *
 *   next = start + terms + flux_weight e + source_weight q + implicit_weight step Q(next),
 *
 * with e = -step div F(stage) and q = step Q(stage). A marked point takes instead
 *
 *   next = start + marked_weight (e + step Q(next)). */
typedef struct {
    const double *start, *stage;
    double *next;
    slv_term terms[SLV_MAX_TERMS];
    int term_count;
    bool takes_flux, takes_source; /* whether e and q are needed */
    bool merged;                   /* q is part of e, as in an explicit tableau */
    double flux_weight, source_weight, implicit_weight, marked_weight;
    double *flux_rate, *source_rate, *implicit_rate; /* keep e, q and the last term, if not null */
    double step, flux_time, source_time, next_time;
    slv_splitting splitting;
    slv_control control; /* none if its transport is null */
    slv_node_results nodes;
    slv_patch_list patches[2]; /* applied in turn; one with a null `first` is skipped */
    /* What the ledger adds to `next` before the implicit part, in a step's last pass. Here a
     * patch's `face` numbers a payment, and it has one point. Skipped likewise. */
    slv_patch_list payments;
    /* By row number: where a wall cuts a face along x, and where a face belongs to a mark. */
    const unsigned char *cut_rows, *marked_rows; /* the second may be null */
    unsigned char *const *faces;                 /* their bits, by axis */
    const unsigned char *around;                 /* the kinds, with the halo */
    const slv_shore *shore;
} slv_pass;

/* Maxima over points. Kernels only raise them, and they reduce as one array. */
typedef struct {
    double failed; /* above 0 if any point did */
    double error;  /* of the source, as a share of what is allowed */
    double speed[SLV_AXES], stiffness;
    double diffusivity[SLV_AXES], antidiffusivity; /* the second is the size of a negative one */
    double debt, span;                             /* see slv_rooms */
    double scale[SLV_TALLIED], over_least[SLV_TALLIED]; /* each variable's |U| and 1/|U| */
} slv_maxima;

/* Checks a state, and finds its speeds and scales. */
typedef struct {
    const double *field;
    double time;
    const double *peak; /* as in slv_control; if null, no speeds are taken between points */
    const unsigned char *around;
    bool wants_stiffness;
    unsigned char *const *faces; /* their bits, by axis */
} slv_survey;

/* Finds each point's room to a bound, in the variable that keeps it. A negative room is a debt. */
typedef struct {
    const double *field;
    double time;
    int bound;
    double direction; /* 1 if more of the variable makes room, and otherwise -1 */
    double *room;     /* a field of one component; 0 in solids */
} slv_rooms;

/* Does one of the jobs above on a box of points whose first column starts a group. */
typedef void slv_tile_job(const slv_mesh *mesh, const void *job, slv_range tile, slv_maxima *maxima,
                          void *work);

typedef struct {
    size_t work_bytes; /* per thread, aligned to a cache line */
    int strip, band;   /* a tile's most columns, and in 3D its most rows along y */
    slv_tile_job *pass, *survey, *rooms, *shore;
    /* Takes the faces from `first`, which starts a group, up to `end`. */
    void (*faces)(const slv_mesh *mesh, const slv_pass *pass, const slv_face_list *list,
                  size_t first, size_t end);
    void (*store)(const slv_mesh *mesh); /* fills its `stored` field, with the halo */
} slv_sweep_entry;

#endif

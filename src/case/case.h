/* A checked description of a model and a case. Definitions are expanded in every formula. */
#ifndef SLV_CASE_CASE_H
#define SLV_CASE_CASE_H

#include "base/memory.h"
#include "case/grid.h"
#include "case/solid.h"
#include "formula/evaluate.h"

enum { SLV_MAX_STAGES = 16, SLV_MAX_BOUNDS = 128, SLV_MAX_PRODUCTS = 32 };

typedef struct {
    const char *name;
    slv_expr formula;
    slv_where where;
} slv_quantity;

typedef struct {
    slv_quantity *items;
    int count;
} slv_quantities;

/* The eigenvalues and eigenvectors of n . F_U in closed form, in any order. */
typedef struct {
    slv_expr *speed;        /* one per variable, or NULL */
    slv_expr *right, *left; /* [wave * variables + variable], or both NULL */
    slv_where where;
} slv_waves;

/* One end of a quantity's closed range. */
typedef struct {
    slv_quantity quantity;
    double limit;
    double width;  /* of the range; 0 if its other end is open */
    int side;      /* -1 for a lower bound, and 1 for an upper one */
    bool advisory; /* not the user's own, so an initial state beyond it is no mistake */
} slv_bound;

/* Adds M times the derivative of a potential to the left of each equation. */
typedef struct {
    slv_expr potential;
    slv_expr *coefficient; /* M, per variable */
} slv_product;

typedef struct {
    slv_product *items;
    int count;
} slv_products;

/* The variable that may vanish. A point is dry while that is at most the threshold. */
typedef struct {
    int variable; /* -1 for none */
    double threshold;
    slv_expr floor; /* the variable's balanced quantity less the variable itself */
} slv_dry;

/* The variables of one equation, which follow each other. */
typedef struct {
    const char *name;
    int first, count;
    bool has_indices;
} slv_family;

/* U_t + div F + sum M grad potential = div D + Q. A case's steady state is subtracted from each
 * term. */
typedef struct {
    slv_quantities variables;
    slv_family *families;
    int family_count;
    const struct slv_loops *loops; /* see case/loops.h; null if the kernels write each member out */
    /* What has a scale and a total: each variable, or with loops the sum of each family. */
    slv_quantities tallied;
    slv_expr *flux[SLV_AXES]; /* per variable; SLV_ZERO along an axis that the case lacks */
    slv_products products[SLV_AXES];
    slv_expr *diffusion[SLV_AXES]; /* D, like the flux; it reads the gradients too */
    bool diffuses;                 /* some of it is not 0 */
    slv_where diffusion_where;
    /* How large the flux would be with the products in it, and no steady state taken out. It gives
     * a momentum at rest the scale of its pressure. */
    slv_expr *flux_size[SLV_AXES];
    slv_expr *hoop, *hoop_diffusion; /* per variable; see revolution.h */
    slv_expr *source;                /* with the case's own and the manufactured one added */
    /* Per variable: the quantity W that is uniform at rest, by default the variable itself. And the
     * variable as a formula of W, which there takes the variables' symbols. */
    slv_expr *balanced, *unbalanced;
    slv_dry dry;
    slv_quantities positive;
    slv_expr missing_root; /* not 0 where an implicit definition that the model needs has none */
    slv_bound *bounds;
    int bound_count;
    int (*vectors)[SLV_AXES]; /* the variable of each component; -1 where it dropped out */
    int vector_count;
    bool all_components;        /* none drops out */
    const int *divergence_free; /* one of the vectors, or null */
    slv_waves waves;
    slv_quantities fields, surface; /* what is written by default, and more along a boundary */
    slv_where where;
} slv_model;

/* quantity[k] = value[k]. Values read position and time, and at a boundary the normal. */
typedef struct {
    const char **name;
    slv_expr *quantity, *value;
    int count;
    slv_where where;
} slv_state;

/* Per variable: what is left of its equation in the steady state, and how large the terms are. */
typedef struct {
    slv_expr *residual, *size; /* null without a steady state */
    slv_where where;
} slv_steady;

typedef enum {
    SLV_UNSET, /* an error if a fluid point meets this boundary */
    SLV_EQUATIONS,
    SLV_OUTSIDE_STATE,
    SLV_OUTFLOW,
    SLV_COPY,
    SLV_SYMMETRY,
    SLV_PERIODIC
} slv_condition_kind;

/* Boundary 2 axis + end is a side (left, right, bottom, top, back, front), and SLV_SIDES + k is
 * solid k. The parts of those that are divided follow. */
enum { SLV_SIDES = 2 * SLV_AXES };

typedef struct {
    const char *name; /* of the side or the solid; a part's ends in its number, as in top[2] */
    int whole;        /* the side or solid: the boundary itself, unless it is a part */
    /* A divided boundary has no condition of its own. `part` is a formula of position and normal
     * that counts its parts from 0, and is part_count where none applies. */
    int first_part, part_count;
    slv_expr part;
    bool is_default; /* a part that `default` gave, which need not apply on each boundary */
    slv_condition_kind kind;
    bool is_specular;    /* see case/specular.h */
    slv_expr *equations; /* B(U, grad U, x, t, n), each to be 0 */
    int equation_count;
    int *subjects;   /* the variable that is each equation's left side, or -1 */
    bool *by_member; /* whether each equation holds only where that variable comes in */
    slv_state outside;
    slv_where where;
} slv_boundary;

/* A double Butcher tableau. A purely explicit one has two equal halves. */
typedef struct {
    int stages;
    struct slv_butcher {
        double a[SLV_MAX_STAGES][SLV_MAX_STAGES], b[SLV_MAX_STAGES];
    } flux, source;
    int order; /* from the order conditions */
} slv_tableau;

/* The last two are the paper's method, with its nonlinear and its linear extrapolation. */
typedef enum { SLV_SCALED_WEIGHTS, SLV_CLASSIC_WEIGHTS, SLV_LINEAR_WEIGHTS } slv_weights;

typedef enum { SLV_COMPONENT, SLV_CHARACTERISTIC, SLV_HYBRID } slv_reconstruction;
extern const char *const slv_reconstruction_names[];

typedef struct {
    int order;
    slv_reconstruction reconstruction;
    slv_weights weights;
    const char *integrator; /* a shipped name, or "custom" */
    slv_tableau tableau;
    slv_where where;
} slv_scheme;

typedef struct {
    double end;
    double cfl, step;    /* 0 where not given */
    double tolerance;    /* of the source's error; 0 if steps are not controlled */
    double until_steady; /* the relative rate of change that ends the run; 0 for none */
    slv_index max_steps; /* -1 for no limit */
    slv_where where, step_where;
} slv_timing;

enum { SLV_CSV = 1, SLV_VTK = 2, SLV_PNG = 4, SLV_SVG = 8, SLV_PDF = 16 };

typedef struct {
    double every, checkpoint_every; /* 0 where not given */
    double *times;                  /* ascending; some may lie past the end */
    size_t time_count;
    slv_quantities fields;
    slv_quantities on_surfaces; /* the fields, and then what the model adds along a boundary */
    unsigned formats;
} slv_outputs;

/* A time series at a point, or values along a boundary with their integrals. */
typedef struct {
    const char *name;
    int boundary; /* -1 for a point */
    double point[SLV_AXES];
    slv_quantities quantities; /* along a boundary they may read the normal */
    slv_where where;
} slv_probe;

typedef struct {
    const char *file, *title; /* the title may be empty */
    slv_formulas *formulas;
    const double *parameters;
    slv_model model;
    slv_grid grid;
    slv_solid *solids;
    int solid_count, part_count;
    slv_boundary *boundaries;      /* slv_boundary_count() */
    struct slv_tables *tables;     /* null if the case has none */
    const struct slv_copy *copies; /* a list */
    slv_state initial;
    const char *earlier_run; /* the folder whose last state replaces `initial`, or null */
    slv_steady steady;
    slv_state exact;       /* any count, 0 included */
    slv_expr errors_where; /* SLV_ONE by default */
    slv_timing time;
    slv_scheme scheme;
    slv_outputs output;
    slv_probe *probes;
    int probe_count;
    /* The case as YAML that stands alone: settings applied, the model and polygon files inlined.
     * Reading it gives the same formulas and numbers, to the bit. */
    const char *resolved;
    slv_text warnings;
    struct slv_names *names;
    slv_arena arena;
} slv_description;

typedef struct {
    const char *file; /* read unless `text` is given; names the input and anchors relative paths */
    const char *text;
    size_t size;
    const char *const *settings; /* "dotted.key=YAML value", applied in order */
    size_t setting_count;
    int halvings;      /* of the spacing, and of a fixed step */
    bool stands_alone; /* refuses a model or a polygon that is in a file of its own */
    bool first_format; /* stored by a release that left its defaults out */
    /* Of the description whose resolved case this is. They are read in place of their files. */
    const struct slv_copy *former_copies;
} slv_case_source;

slv_status slv_description_read(const slv_case_source *source, slv_description **description,
                                slv_error *error);
void slv_description_destroy(slv_description *description);

/* Reads a formula of the case's variables, their gradients, its definitions, position and time. */
slv_status slv_description_formula(slv_description *description, const char *text,
                                   slv_expr *formula, slv_error *error);

/* The formula where a point is wet. Where it is dry, the same without what the water carries, so
 * that a velocity is 0 and not 0/0. */
slv_expr slv_wet_or_dry(const slv_description *description, slv_expr formula);

/* What formulas read at some points, beside the case's constants. Name the members that they need:
 *
 *     slv_inputs_at(description, (slv_sample){.u = slv_same(u), .x = slv_same(x), .time = &t}) */
typedef struct {
    slv_input u, x, normal;
    slv_input extra; /* the gradients: variable k along axis d is number d variables + k */
    const double *time;
} slv_sample;

slv_inputs slv_inputs_at(const slv_description *description, slv_sample sample);

/* "x = 1, y = 2" */
typedef struct {
    char text[96];
} slv_place_name;
slv_place_name slv_name_place(const slv_description *description, const double x[SLV_AXES]);

/* The number in `tallied` under which a variable counts. */
static inline int slv_tally_of(const slv_model *model, int variable)
{
    if (!model->loops) return variable;
    int family = model->family_count - 1;
    while (model->families[family].first > variable) family--;
    return family;
}

/* The ghosts that a grid line needs at each end: 2 at order 3, and 3 at order 5. */
static inline int slv_reach(const slv_description *description)
{
    return (description->scheme.order + 1) / 2;
}

static inline int slv_boundary_count(const slv_description *description)
{
    return SLV_SIDES + description->solid_count + description->part_count;
}

/* False for the sides that the case's dimension lacks, and for a whole that its parts stand for. */
static inline bool slv_has_own_condition(const slv_description *description, int boundary)
{
    return (boundary < 2 * description->grid.dimension || boundary >= SLV_SIDES) &&
           !description->boundaries[boundary].part_count;
}

/* Replaces a divided boundary by its part that holds at a place on it, or refuses if none does. */
slv_status slv_find_part(const slv_description *description, const double x[SLV_AXES],
                         const double normal[SLV_AXES], int *boundary, slv_error *error);

/* The files of models/, named without their ending. */
extern const slv_file slv_shipped_models[];

#endif

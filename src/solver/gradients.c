/* A derivative is that of the polynomial through five points of a grid line, as nearly centred as
 * the line allows. A line ends at a boundary and at a shore, and a shorter one gives all its
 * points. */
#include "solver/gradients.h"

#include "solver/stepper.h"

enum { POINTS = 5, CENTRED = POINTS / 2 };

/* [n - 1][i][j] is 12 h times the weight of point j in the derivative at point i, of n points. */
static const double WEIGHTS[POINTS][POINTS][POINTS] = {
    {{0}},
    {{-12, 12}, {-12, 12}},
    {{-18, 24, -6}, {-6, 0, 6}, {6, -24, 18}},
    {{-22, 36, -18, 4}, {-4, -6, 12, -2}, {2, -12, 6, 4}, {-4, 18, -36, 22}},
    {{-25, 48, -36, 16, -3},
     {-3, -10, 18, -6, 1},
     {1, -8, 0, 8, -1},
     {-1, 6, -18, 10, 3},
     {3, -16, 36, -48, 25}}};

slv_index slv_gradient_halo(const slv_stepper *stepper)
{
    bool lines_end =
        stepper->block.ends.crossings.count || stepper->description->model.dry.variable >= 0;
    return lines_end ? POINTS - 1 : CENTRED;
}

/* A grid line, seen from one of its points. */
typedef struct {
    const double *u;           /* the first variable */
    const unsigned char *face; /* the bits of the face below */
    ptrdiff_t u_step, face_step;
    ptrdiff_t pitch;
    const slv_dry *dry;
} line;

static bool is_dry(const line *l, int point)
{
    return l->dry->variable >= 0 &&
           l->u[l->dry->variable * l->pitch + point * l->u_step] <= l->dry->threshold;
}

/* How many points follow towards one side, up to `most`. */
static int points_towards(const line *l, int side, int most)
{
    for (int n = 0; n < most; n++) {
        int next = side * (n + 1);
        if (l->face[(next + (side < 0)) * l->face_step] & SLV_IS_CUT) return n;
        if (is_dry(l, next) != is_dry(l, 0)) return n;
    }
    return most;
}

/* Gives variable k's derivative in rates[k * stride]. */
static void differentiate(const slv_block *block, slv_ijk at, int axis, double *rates,
                          size_t stride)
{
    const slv_layout *layout = &block->mesh.layout;
    const slv_ijk way = slv_moved((slv_ijk){0}, axis, 1);
    line l = {.u = block->fields[0] + slv_offset(layout, block->variables, at),
              .face = block->face_bits[axis] + slv_offset(layout, 1, at),
              .u_step = slv_offset(layout, block->variables, way),
              .face_step = slv_offset(layout, 1, way),
              .pitch = layout->pitch,
              .dry = &block->description->model.dry};
    int below = points_towards(&l, -1, CENTRED);
    int above = points_towards(&l, 1, POINTS - 1 - below);
    if (above < CENTRED) below = points_towards(&l, -1, POINTS - 1 - above);

    /* The weights sum to 0, so differences from the point's own value give a constant exactly 0. */
    const double *weights = WEIGHTS[below + above][below];
    for (int k = 0; k < block->variables; k++) {
        const double *u = l.u + k * layout->pitch;
        double sum = 0;
        for (int j = -below; j <= above; j++) sum += weights[below + j] * (u[j * l.u_step] - *u);
        rates[(size_t)k * stride] = sum / (12 * block->mesh.spacing[axis]);
    }
}

void slv_stepper_gradients(const slv_stepper *stepper, slv_ijk first, size_t count,
                           double *gradients, size_t stride)
{
    const slv_block *block = &stepper->block;
    const size_t variables = (size_t)block->variables;
    slv_ijk at = slv_minus(first, block->mesh.first);
    for (size_t i = 0; i < count; i++, at.of[0]++)
        for (int axis = 0; axis < block->mesh.dimension; axis++) {
            double *rates = gradients + (size_t)axis * variables * stride + i;
            if (*slv_kind_at(&block->mesh, at))
                differentiate(block, at, axis, rates, stride);
            else
                for (size_t k = 0; k < variables; k++) rates[k * stride] = 0;
        }
}

slv_inputs slv_surface_inputs(const slv_stepper *stepper, const slv_surface_point *points,
                              const double *jets)
{
    const ptrdiff_t size = (ptrdiff_t)slv_jet_size(stepper->description);
    const ptrdiff_t stride = sizeof *points / sizeof(double);
    return slv_inputs_at(stepper->description,
                         (slv_sample){.u = {jets, 1, size},
                                      .extra = {jets + stepper->block.variables, 1, size},
                                      .x = {points->x, 1, stride},
                                      .normal = {points->normal, 1, stride},
                                      .time = &stepper->history.time});
}

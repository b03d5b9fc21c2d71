#include "solver/transfer/excerpt.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double SAME_PLACE = 1e-9; /* in spacings */

double slv_earlier_index(const slv_grid *earlier, const slv_grid *grid, int axis, slv_index i)
{
    /* Positions themselves would lose digits on a domain far from the origin. */
    double spacing = earlier->spacing[axis];
    double index = (grid->lo[axis] - earlier->lo[axis]) / spacing +
                   ((double)i + grid->offset) * (grid->spacing[axis] / spacing) - earlier->offset;
    return fabs(index - round(index)) < SAME_PLACE ? round(index) : index;
}

int slv_variable_named(const slv_model *model, const char *name)
{
    int k = model->variables.count - 1;
    while (k >= 0 && strcmp(model->variables.items[k].name, name) != 0) k--;
    return k;
}

typedef struct slv_excerpt_reader {
    slv_excerpt *excerpt;
    const slv_earlier_state *earlier;
    const slv_description *description;
    int source[SLV_MAX_VARIABLES]; /* the earlier number of each variable */
    slv_program *then, *now;       /* see create_programs; null without any balanced quantity */
    bool is_earlier[SLV_MAX_VARIABLES]; /* `then` gives this quantity */
} reader;

static void find_balanced(const reader *in, slv_ijk at, const double *earlier_state,
                          const double *state, double *balanced)
{
    const slv_description *earlier = in->earlier->description;
    double x[SLV_AXES], start = 0, then[SLV_MAX_VARIABLES];
    for (int d = 0; d < SLV_AXES; d++) x[d] = slv_coordinate(&earlier->grid, d, at.of[d]);
    slv_inputs inputs = slv_inputs_at(
        earlier,
        (slv_sample){.u = slv_same(earlier_state), .x = slv_same(x), .time = &in->earlier->time});
    slv_program_run(in->then, &inputs, 1, then, 1);
    inputs = slv_inputs_at(in->description,
                           (slv_sample){.u = slv_same(state), .x = slv_same(x), .time = &start});
    slv_program_run(in->now, &inputs, 1, balanced, 1);
    for (int k = 0; k < in->excerpt->variables; k++)
        if (in->is_earlier[k]) balanced[k] = then[k];
}

/* `values` has the point's variables `stride` apart. */
static void take_point(const reader *in, slv_ijk at, const double *values, slv_index stride)
{
    slv_excerpt *excerpt = in->excerpt;
    const slv_model *model = &in->description->model;
    slv_index p = slv_point_number(excerpt->range, at);
    double *state = excerpt->state + p * excerpt->variables;
    double *balanced = excerpt->balanced + p * excerpt->variables;
    double earlier_state[SLV_MAX_VARIABLES];
    for (int k = 0; k < excerpt->variables; k++)
        state[k] = earlier_state[in->source[k]] = values[in->source[k] * stride];
    if (in->now) find_balanced(in, at, earlier_state, state, balanced);
    for (int k = 0; k < excerpt->variables; k++)
        if (!isfinite(balanced[k])) return;
    bool dry = model->dry.variable >= 0 && state[model->dry.variable] <= model->dry.threshold;
    excerpt->kind[p] = SLV_WAS_FLUID | (dry ? SLV_WAS_DRY : 0);
}

/* Reads a range of the grid, which stands in the excerpt moved by `shift`. */
static slv_status read_piece(const reader *in, slv_range piece, slv_ijk shift, slv_error *error)
{
    slv_excerpt *excerpt = in->excerpt;
    slv_index size = slv_range_size(piece);
    double *kinds = calloc((size_t)(size * (excerpt->variables + 1)), sizeof *kinds);
    if (!kinds) return slv_no_memory(error);
    slv_status status = in->earlier->read(in->earlier->data, piece, kinds, kinds + size, error);
    SLV_POINTS (at, piece) {
        slv_index p = slv_point_number(piece, at);
        if (status == SLV_OK && kinds[p] != SLV_SOLID_POINT)
            take_point(in, slv_plus(at, shift), kinds + size + p, size);
    }
    free(kinds);
    SLV_TRY(status);

    slv_crossings crossings;
    SLV_TRY(slv_geometry_crossings(excerpt->geometry, piece, &crossings.items, &crossings.count,
                                   error));
    for (size_t n = 0; n < crossings.count; n++) {
        slv_ijk at = slv_plus(crossings.items[n].point, shift);
        if (crossings.items[n].boundary >= SLV_SIDES)
            excerpt->kind[slv_point_number(excerpt->range, at)] |= SLV_WAS_BESIDE_SOLID;
    }
    free(crossings.items);
    return SLV_OK;
}

/* Reads the part of each periodic image of the grid that the excerpt covers. */
static slv_status read_images(const reader *in, slv_error *error)
{
    const slv_grid *grid = in->excerpt->grid;
    slv_range range = in->excerpt->range, images = slv_range_of_point((slv_ijk){0});
    for (int d = 0; d < grid->dimension; d++) {
        slv_index first = range.from[d], last = range.to[d] - 1;
        images.from[d] = (first - slv_wrap(grid, d, first)) / grid->points[d];
        images.to[d] = (last - slv_wrap(grid, d, last)) / grid->points[d] + 1;
    }
    SLV_POINTS (image, images) {
        slv_ijk shift = image;
        for (int d = 0; d < grid->dimension; d++) shift.of[d] *= grid->points[d];
        slv_range piece = slv_range_overlap(slv_range_from(range, shift), slv_range_of_grid(grid));
        if (slv_range_size(piece)) SLV_TRY(read_piece(in, piece, shift, error));
    }
    return SLV_OK;
}

/* The earlier points within reach of some new ones. False if they are too many to count. */
static bool find_range(const slv_grid *earlier, const slv_grid *grid, slv_range points,
                       slv_range *range)
{
    const double most = 0x1p48;
    double size = 1;
    *range = slv_range_of_point((slv_ijk){0});
    for (int d = 0; d < grid->dimension; d++) {
        double ends[] = {slv_earlier_index(earlier, grid, d, points.from[d]),
                         slv_earlier_index(earlier, grid, d, points.to[d] - 1)};
        for (int end = 0; end < 2 && !earlier->periodic[d]; end++)
            ends[end] = fmin(fmax(ends[end], -2), (double)earlier->points[d] + 1);
        size *= ends[1] - ends[0] + 1;
        if (!(size < most && fabs(ends[0]) < most)) return false;
        range->from[d] = (slv_index)floor(ends[0]) + 1 - SLV_EXCERPT_REACH;
        range->to[d] = (slv_index)floor(ends[1]) + 1 + SLV_EXCERPT_REACH;
    }
    return true;
}

/* Over a floor at 0, the level of a dry variable is that variable itself. */
static bool has_level(const slv_model *model, int k)
{
    return slv_is_balanced(model, k) || model->dry.variable == k;
}

/* The earlier case's formula knows the ground that the earlier state stood on. The new one serves
 * where that case has none, and where a steady state is part of either, since the two would then
 * measure from different states. */
static slv_status create_programs(reader *in, slv_error *error)
{
    const slv_description *earlier = in->earlier->description, *description = in->description;
    bool comparable = !earlier->steady.residual && !description->steady.residual;
    slv_expr then[SLV_MAX_VARIABLES], now[SLV_MAX_VARIABLES];
    int count = in->excerpt->variables;
    for (int k = 0; k < count; k++) {
        in->is_earlier[k] = comparable && has_level(&description->model, k) &&
                            has_level(&earlier->model, in->source[k]);
        then[k] = in->is_earlier[k] ? earlier->model.balanced[in->source[k]] : SLV_ZERO;
        now[k] = in->is_earlier[k] ? SLV_ZERO : description->model.balanced[k];
    }
    SLV_TRY(slv_program_create(earlier->formulas, then, (size_t)count, &in->then, error));
    return slv_program_create(description->formulas, now, (size_t)count, &in->now, error);
}

slv_status slv_excerpt_open(slv_excerpt *excerpt, const slv_earlier_state *earlier,
                            const slv_description *description, slv_error *error)
{
    const slv_model *model = &description->model;
    reader *in = excerpt->reader = malloc(sizeof *in);
    if (!in) return slv_no_memory(error);
    *in = (reader){.excerpt = excerpt, .earlier = earlier, .description = description};
    excerpt->grid = &earlier->description->grid;
    excerpt->variables = model->variables.count;
    bool has_balanced = false;
    for (int k = 0; k < excerpt->variables; k++) {
        in->source[k] =
            slv_variable_named(&earlier->description->model, model->variables.items[k].name);
        has_balanced |= has_level(model, k);
    }
    SLV_TRY(slv_geometry_create(earlier->description, &excerpt->geometry, error));
    return has_balanced ? create_programs(in, error) : SLV_OK;
}

slv_status slv_excerpt_read(slv_excerpt *excerpt, slv_range points, slv_error *error)
{
    const reader *in = excerpt->reader;
    slv_arena_free(&excerpt->arena);
    if (!find_range(excerpt->grid, &in->description->grid, points, &excerpt->range))
        return slv_no_memory(error);
    slv_index size = slv_range_size(excerpt->range), values = size * excerpt->variables;
    excerpt->kind = SLV_NEW(&excerpt->arena, unsigned char, size);
    excerpt->state = SLV_NEW(&excerpt->arena, double, values);
    excerpt->balanced = in->now ? SLV_NEW(&excerpt->arena, double, values) : excerpt->state;
    return excerpt->arena.failed ? slv_no_memory(error) : read_images(in, error);
}

void slv_excerpt_free(slv_excerpt *excerpt)
{
    if (excerpt->reader) {
        slv_program_destroy(excerpt->reader->then);
        slv_program_destroy(excerpt->reader->now);
    }
    free(excerpt->reader);
    slv_geometry_destroy(excerpt->geometry);
    slv_arena_free(&excerpt->arena);
}

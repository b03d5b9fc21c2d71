#include "plot/slice.h"

#include <stdio.h>

enum { MOST_SAMPLES = 64 }; /* along an axis, in the search for what to show */

/* Planes with this share of the best one's detail count as equally good. */
static const double nearly = 0.9;
/* Of the largest plane's area. A case that is thin along one axis so gets a single plane. */
static const double least_area = 1.0 / 8;

slv_grid slv_slice_grid(const slv_grid *grid, slv_slice slice)
{
    slv_grid flat = {.dimension = SLV_MIN(grid->dimension, 2),
                     .points = {1, 1, 1},
                     .offset = grid->offset,
                     .where = grid->where};
    for (int side = 0; side < 2; side++) {
        int axis = slv_slice_axis(slice, side);
        flat.points[side] = grid->points[axis];
        flat.lo[side] = grid->lo[axis];
        flat.hi[side] = grid->hi[axis];
        flat.spacing[side] = grid->spacing[axis];
        flat.periodic[side] = grid->periodic[axis];
    }
    return flat;
}

slv_slice slv_slice_on_grid(const slv_grid *grid, slv_slice slice)
{
    int axis = slice.across;
    slice.at = fmin(fmax(slice.at, slv_coordinate(grid, axis, 0)),
                    slv_coordinate(grid, axis, grid->points[axis] - 1));
    return slice;
}

slv_label slv_slice_name(slv_slice slice)
{
    slv_label name;
    snprintf(name.text, sizeof name.text, "%c = %.50s", 'x' + slice.across,
             slv_number_label(slice.at, 6).text);
    return name;
}

/* The number of fewest digits within `slack` of a value. */
static double roundest(double value, double slack)
{
    if (fabs(value) <= slack) return 0;
    for (int digit = (int)ceil(log10(fabs(value)));; digit--) {
        double unit = pow(10, digit), rounded = round(value / unit) * unit;
        if (fabs(rounded - value) <= slack || !(unit > slack)) return rounded;
    }
}

slv_slice slv_slice_through(const slv_description *description, int across, double from, double to,
                            double slack)
{
    const slv_grid *grid = &description->grid;
    const double sides[] = {grid->lo[across], grid->hi[across]};
    const bool reaches[] = {from <= sides[0] + 2 * slack, to >= sides[1] - 2 * slack};
    bool mirrors[2];
    for (int end = 0; end < 2; end++) {
        slv_condition_kind kind = description->boundaries[2 * across + end].kind;
        bool closed = kind == SLV_EQUATIONS || kind == SLV_PERIODIC;
        mirrors[end] = reaches[end] && (kind == SLV_SYMMETRY || (closed && !reaches[1 - end]));
    }
    double at = mirrors[0] != mirrors[1] ? sides[mirrors[1]] : roundest((from + to) / 2, slack);
    return slv_slice_on_grid(grid, (slv_slice){across, at});
}

/* A regular selection of the grid's points, and how much there is to see in each plane of them. */
typedef struct {
    const slv_description *description;
    slv_range samples;
    slv_ijk first, stride; /* sample i is the grid's point first + i stride */
    double *values;
    double detail[SLV_AXES][MOST_SAMPLES];
    bool has_detail;
    slv_arena arena;
} survey;

static slv_index grid_index(const survey *s, int axis, slv_index sample)
{
    return s->first.of[axis] + sample * s->stride.of[axis];
}

static double sample_coordinate(const survey *s, int axis, slv_index sample)
{
    return slv_coordinate(&s->description->grid, axis, grid_index(s, axis, sample));
}

/* A plane's detail is the variation of the values within it, as a share of their range. For solids
 * that is the length of their outline. */
static void add_detail(survey *s)
{
    slv_scale range = slv_empty_scale(false);
    for (slv_index p = 0; p < slv_range_size(s->samples); p++)
        slv_scale_include(&range, s->values[p]);
    if (!(range.lo < range.hi) || slv_scale_is_flat(range, 0)) return;
    s->has_detail = true;
    for (int axis = 0; axis < SLV_AXES; axis++) {
        slv_range pairs = s->samples;
        pairs.to[axis]--;
        slv_index next = slv_point_number(s->samples, slv_moved((slv_ijk){0}, axis, 1));
        SLV_POINTS (at, pairs) {
            const double *here = s->values + slv_point_number(s->samples, at);
            double change = fabs(here[next] - here[0]) / (range.hi - range.lo);
            for (int across = 0; isfinite(change) && across < SLV_AXES; across++)
                if (across != axis) s->detail[across][at.of[across]] += change;
        }
    }
}

static slv_status survey_solids(survey *s, slv_geometry *geometry, slv_error *error)
{
    slv_index width = s->description->grid.points[0];
    unsigned char *fluid = SLV_NEW(&s->arena, unsigned char, width);
    if (!fluid) return slv_no_memory(error);
    SLV_ROWS (row, s->samples) {
        slv_range line = slv_range_of_point(
            (slv_ijk){{0, grid_index(s, 1, row.of[1]), grid_index(s, 2, row.of[2])}});
        line.to[0] = width;
        SLV_TRY(slv_geometry_classify(geometry, line, fluid, width, error));
        double *values = s->values + slv_point_number(s->samples, row);
        for (slv_index i = 0; i < s->samples.to[0]; i++) values[i] = fluid[grid_index(s, 0, i)];
    }
    add_detail(s);
    return SLV_OK;
}

static slv_status survey_formula(survey *s, slv_expr formula, slv_error *error)
{
    const slv_description *description = s->description;
    if (!(slv_formula_reads(description->formulas, formula) & SLV_KIND(SLV_POSITION)))
        return SLV_OK;
    slv_program *program;
    SLV_TRY(slv_program_create(description->formulas, &formula, 1, &program, error));
    double x[SLV_AXES][MOST_SAMPLES];
    slv_inputs inputs = slv_inputs_at(
        description, (slv_sample){.x = {x[0], MOST_SAMPLES, 1}, .time = &(double){0}});
    SLV_ROWS (row, s->samples) {
        for (int axis = 0; axis < SLV_AXES; axis++)
            for (slv_index i = 0; i < s->samples.to[0]; i++)
                x[axis][i] = sample_coordinate(s, axis, axis ? row.of[axis] : i);
        slv_program_run(program, &inputs, (size_t)s->samples.to[0],
                        s->values + slv_point_number(s->samples, row), MOST_SAMPLES);
    }
    slv_program_destroy(program);
    add_detail(s);
    return SLV_OK;
}

static slv_status take_survey(survey *s, slv_geometry *geometry, slv_error *error)
{
    const slv_description *description = s->description;
    for (int axis = 0; axis < SLV_AXES; axis++) {
        slv_index points = description->grid.points[axis];
        slv_index stride = s->stride.of[axis] = (points + MOST_SAMPLES - 1) / MOST_SAMPLES;
        s->first.of[axis] = (points - 1) % stride / 2;
        s->samples.to[axis] = (points + stride - 1) / stride;
    }
    s->values = SLV_NEW(&s->arena, double, slv_range_size(s->samples));
    if (!s->values) return slv_no_memory(error);
    if (description->solid_count) SLV_TRY(survey_solids(s, geometry, error));
    if (s->has_detail || description->earlier_run) return SLV_OK;
    for (int k = 0; k < description->initial.count; k++)
        SLV_TRY(survey_formula(s, description->initial.value[k], error));
    return SLV_OK;
}

/* Through the run of nearly equal planes around the best one. */
static slv_slice best_slice(const survey *s, int across)
{
    const double *detail = s->detail[across];
    slv_index count = s->samples.to[across], best = 0;
    for (slv_index i = 1; i < count; i++)
        if (detail[i] > detail[best]) best = i;
    slv_index from = best, to = best;
    while (from > 0 && detail[from - 1] >= nearly * detail[best]) from--;
    while (to + 1 < count && detail[to + 1] >= nearly * detail[best]) to++;
    const slv_grid *grid = &s->description->grid;
    double slack = (double)s->stride.of[across] * grid->spacing[across] / 2;
    return slv_slice_through(
        s->description, across,
        from ? sample_coordinate(s, across, from) - slack : grid->lo[across],
        to + 1 < count ? sample_coordinate(s, across, to) + slack : grid->hi[across], slack / 2);
}

slv_status slv_choose_slices(const slv_description *description, slv_geometry *geometry,
                             slv_slices *slices, slv_error *error)
{
    const slv_grid *grid = &description->grid;
    if (grid->dimension < 3) *slices = (slv_slices){{{.across = 2}}, 1};
    if (slices->count) return SLV_OK;
    survey s = {.description = description};
    slv_status status = take_survey(&s, geometry, error);
    slv_arena_free(&s.arena);
    SLV_TRY(status);
    double shortest = INFINITY;
    for (int axis = 0; axis < SLV_AXES; axis++)
        shortest = fmin(shortest, grid->hi[axis] - grid->lo[axis]);
    for (int across = SLV_AXES - 1; across >= 0; across--)
        if (shortest >= least_area * (grid->hi[across] - grid->lo[across]))
            slices->items[slices->count++] = best_slice(&s, across);
    return SLV_OK;
}

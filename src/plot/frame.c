#include "plot/frame.h"

#include "plot/figures.h"

#include <stdlib.h>
#include <string.h>

/* 24 MB: even eleven fields then keep more points than their panels have pixels. */
enum { MOST_VALUES_IN_A_RUN = 3000000 };

static slv_index kept_points(slv_index points, slv_index stride)
{
    return (points + stride - 1) / stride;
}

/* The points of one layer, or of the two between which the slice lies. */
static slv_range layers_of(const slv_grid *grid, slv_slice slice, double *share)
{
    const double same = 1e-9; /* spacings */
    slv_range region = slv_range_of_grid(grid);
    int axis = slice.across;
    *share = 0;
    if (axis >= grid->dimension) return region;
    double place = (slice.at - grid->lo[axis]) / grid->spacing[axis] - grid->offset;
    double layer = fmin(fmax(floor(place + same), 0), (double)grid->points[axis] - 1);
    if (place - layer > same && layer + 1 < (double)grid->points[axis]) *share = place - layer;
    region.from[axis] = (slv_index)layer;
    region.to[axis] = region.from[axis] + 1 + (*share > 0);
    return region;
}

static slv_index count_kept(const slv_grid *grid, const slv_slices *slices, slv_index stride)
{
    slv_index count = 0;
    for (const slv_slice *slice = slices->items; slice < slices->items + slices->count; slice++) {
        double share;
        count += slv_range_extent(layers_of(grid, *slice, &share), slice->across) *
                 kept_points(grid->points[slv_slice_axis(*slice, 0)], stride) *
                 kept_points(grid->points[slv_slice_axis(*slice, 1)], stride);
    }
    return count;
}

static slv_index choose_stride(const slv_grid *grid, const slv_slices *slices, int fields,
                               size_t most_values)
{
    slv_index most = (slv_index)most_values / SLV_MAX(fields, 1), stride = 1;
    while (count_kept(grid, slices, stride) > most && stride < slv_longest_axis(grid)) stride++;
    return stride;
}

static void choose_lattice(slv_frame *frame)
{
    const slv_grid *grid = &frame->grid;
    slv_index stride = frame->stride;
    for (int axis = 0; axis < 2; axis++) {
        frame->first[axis] = (grid->points[axis] - 1) % stride / 2;
        frame->lattice.count[axis] = kept_points(grid->points[axis], stride);
        frame->lattice.origin[axis] = slv_coordinate(grid, axis, frame->first[axis]);
        frame->lattice.step[axis] =
            axis < grid->dimension ? (double)stride * grid->spacing[axis] : 1;
    }
}

/* So that no value is interpolated through a thin plate. */
static slv_status find_hidden(slv_frame *frame, slv_geometry *geometry, slv_error *error)
{
    int across = frame->slice.across;
    for (slv_index at = 0; at < slv_lattice_size(&frame->lattice); at++)
        for (int layer = 0; layer < 2; layer++) {
            slv_position here = slv_frame_position(frame, at), there = here;
            there.x[across] = slv_coordinate(&frame->description->grid, across,
                                             frame->region.from[across] + layer);
            if (!slv_geometry_sees(geometry, here.x, there.x)) frame->hidden[at] |= 1U << layer;
        }
    return slv_geometry_check(geometry, error);
}

static slv_status lay_out(slv_frame *frame, slv_geometry *geometry, slv_quantities fields,
                          slv_error *error)
{
    const slv_description *description = frame->description;
    frame->grid = slv_slice_grid(&description->grid, frame->slice);
    frame->region = layers_of(&description->grid, frame->slice, &frame->share);
    choose_lattice(frame);
    slv_index points = slv_lattice_size(&frame->lattice);
    frame->fields.count = frame->shown = fields.count;
    frame->fields.items = SLV_NEW(&frame->arena, slv_quantity, fields.count);
    frame->noise = SLV_NEW(&frame->arena, double, fields.count);
    frame->values = SLV_NEW(&frame->arena, double, fields.count *points);
    if (frame->share > 0) {
        frame->second_layer = SLV_NEW(&frame->arena, double, fields.count *points);
        frame->hidden = SLV_NEW(&frame->arena, unsigned char, points);
    }
    if (frame->arena.failed) return slv_no_memory(error);
    for (int k = 0; k < fields.count; k++) frame->fields.items[k] = fields.items[k];
    if (frame->hidden && description->solid_count) SLV_TRY(find_hidden(frame, geometry, error));
    return slv_outlines_trace(description, geometry, frame->slice, &frame->outlines, error);
}

slv_status slv_frame_of_fields(const slv_description *description, slv_geometry *geometry,
                               slv_quantities fields, const slv_slices *slices, size_t most_values,
                               slv_frame **frame, slv_error *error)
{
    *frame = NULL;
    slv_index stride = choose_stride(&description->grid, slices, fields.count, most_values);
    slv_frame *first = NULL;
    for (int k = slices->count - 1; k >= 0; k--) {
        slv_frame *made = calloc(1, sizeof *made);
        if (made) {
            *made = (slv_frame){description, slices->items[k], first, .stride = stride};
            first = made;
        }
        slv_status status = made ? lay_out(made, geometry, fields, error) : slv_no_memory(error);
        if (status == SLV_OK) continue;
        slv_frame_destroy(first);
        return status;
    }
    slv_frame_start(first, 0);
    *frame = first;
    return SLV_OK;
}

static void add_once(slv_quantities *list, slv_quantity quantity)
{
    for (int k = 0; k < list->count; k++)
        if (list->items[k].formula == quantity.formula) return;
    list->items[list->count++] = quantity;
}

slv_quantities slv_frame_quantities(const slv_description *description, slv_arena *arena)
{
    slv_quantities fields = description->output.fields;
    slv_quantities all = {SLV_NEW(arena, slv_quantity, fields.count + 2), fields.count};
    if (!all.items) return all;
    for (int k = 0; k < fields.count; k++) all.items[k] = fields.items[k];
    if (description->model.dry.variable < 0) return all;
    slv_land_terms terms = slv_land_terms_of(description);
    add_once(&all, terms.depth);
    add_once(&all, terms.ground);
    return all;
}

slv_status slv_frame_create(const slv_description *description, slv_geometry *geometry,
                            slv_frame **frame, slv_error *error)
{
    *frame = NULL;
    slv_slices slices = {0};
    SLV_TRY(slv_choose_slices(description, geometry, &slices, error));
    slv_arena arena = {0};
    slv_quantities fields = slv_frame_quantities(description, &arena);
    slv_status status = fields.items ? slv_frame_of_fields(description, geometry, fields, &slices,
                                                           MOST_VALUES_IN_A_RUN, frame, error)
                                     : slv_no_memory(error);
    for (slv_frame *made = *frame; made; made = made->next)
        made->shown = description->output.fields.count;
    slv_arena_free(&arena);
    return status;
}

void slv_frame_destroy(slv_frame *frame)
{
    for (slv_frame *next; frame; frame = next) {
        next = frame->next;
        slv_outlines_free(&frame->outlines);
        slv_arena_free(&frame->land.arena);
        slv_arena_free(&frame->arena);
        free(frame);
    }
}

void slv_frame_start(slv_frame *frame, double time)
{
    for (; frame; frame = frame->next) {
        frame->time = time;
        frame->is_finished = !frame->second_layer;
        slv_index count = frame->fields.count * slv_lattice_size(&frame->lattice);
        for (slv_index k = 0; k < count; k++) frame->values[k] = NAN;
        for (slv_index k = 0; frame->second_layer && k < count; k++) frame->second_layer[k] = NAN;
    }
}

void slv_frame_regions(const slv_frame *frame, slv_range regions[SLV_AXES])
{
    for (; frame; frame = frame->next) *regions++ = frame->region;
}

/* Along a side of the lattice; -1 if the point is not kept. */
static slv_index place_along(const slv_frame *frame, int side, slv_ijk at)
{
    slv_index i = at.of[slv_slice_axis(frame->slice, side)] - frame->first[side];
    if (i < 0 || i % frame->stride != 0) return -1;
    return i / frame->stride < frame->lattice.count[side] ? i / frame->stride : -1;
}

static void put_point(slv_frame *frame, slv_ijk at, const double *values, ptrdiff_t pitch)
{
    slv_index row = place_along(frame, 1, at), column = row < 0 ? -1 : place_along(frame, 0, at);
    if (column < 0) return;
    int across = frame->slice.across;
    double *to = at.of[across] > frame->region.from[across] ? frame->second_layer : frame->values;
    to += row * frame->lattice.count[0] + column;
    for (int k = 0; k < frame->fields.count; k++)
        to[k * slv_lattice_size(&frame->lattice)] = slv_fluid_value(values[k * pitch]);
}

void slv_frame_put(slv_frame *frame, slv_ijk first, slv_index count, const double *values,
                   ptrdiff_t pitch, const unsigned char *fluid)
{
    slv_range given = slv_range_of_point(first);
    given.to[0] = first.of[0] + count;
    for (; frame; frame = frame->next) {
        slv_range wanted = slv_range_overlap(given, frame->region);
        SLV_POINTS (at, wanted) {
            slv_index i = at.of[0] - first.of[0];
            if (fluid[i]) put_point(frame, at, values + i, pitch);
        }
    }
}

/* Linear between the layers. Beside a wall, the one in the fluid stands for both. */
static void interpolate(slv_frame *frame)
{
    slv_index points = slv_lattice_size(&frame->lattice);
    for (slv_index k = 0; k < frame->fields.count * points; k++) {
        double a = frame->hidden[k % points] & 1 ? NAN : frame->values[k];
        double b = frame->hidden[k % points] & 2 ? NAN : frame->second_layer[k];
        frame->values[k] = isnan(a)   ? b
                           : isnan(b) ? a
                                      : slv_fluid_value(a + frame->share * (b - a));
    }
}

void slv_frame_finish(slv_frame *frame)
{
    for (; frame; frame = frame->next) {
        if (!frame->is_finished) interpolate(frame);
        frame->is_finished = true;
    }
}

int slv_frame_field(const slv_frame *frame, slv_expr formula)
{
    int k = frame->fields.count - 1;
    while (k >= 0 && frame->fields.items[k].formula != formula) k--;
    return k;
}

int slv_frame_variable(const slv_frame *frame, int variable)
{
    return slv_frame_field(frame, frame->description->model.variables.items[variable].formula);
}

slv_status slv_draw_frames(slv_frame *const *frames, size_t count, const slv_view *view,
                           slv_text *bytes, slv_error *error)
{
    if (frames[0]->shown == 0) return slv_fail(error, "there is no field to draw");
    for (size_t run = 0; run < count; run++) {
        slv_frame_finish(frames[run]);
        for (slv_frame *frame = frames[run]; frame; frame = frame->next) {
            SLV_TRY(slv_frame_find_land(frame, error));
            SLV_TRY(slv_frame_estimate_noise(frame, error));
        }
    }
    if (frames[0]->description->grid.dimension == 1 || view->has_cut)
        return slv_draw_profiles(frames, count, view, bytes, error);
    return slv_draw_maps(frames, count, view, bytes, error);
}

slv_status slv_frame_draw(slv_frame *frame, unsigned format, slv_text *bytes, slv_error *error)
{
    return slv_draw_frames(&frame, 1, &(slv_view){.format = format}, bytes, error);
}

slv_status slv_picture_bytes(const slv_description *description, slv_geometry *geometry,
                             double *bytes, slv_error *error)
{
    /* Most of this memory is Cairo's, so these are fitted to the peaks of runs. */
    const double canvas = 10e6;    /* Cairo, its fonts, and the pixels */
    const double per_view = 0.6e6; /* the pixels of each slice after the first */
    const double per_value = 12;   /* some are copied */
    /* For each point of an outline: to stroke it, and as text in each panel of an SVG file. */
    const double per_stroke = 300, per_path = 120;

    const slv_grid *grid = &description->grid;
    int fields = description->output.fields.count;
    double paths = description->output.formats & SLV_SVG ? fields : 0;
    slv_slices slices = {0};
    slv_status status = slv_choose_slices(description, geometry, &slices, error);
    slv_index stride = choose_stride(grid, &slices, fields, MOST_VALUES_IN_A_RUN);
    *bytes = canvas + per_view * fields * (slices.count - 1) +
             per_value * fields * (double)count_kept(grid, &slices, stride);
    for (int s = 0; status == SLV_OK && s < slices.count; s++) {
        slv_outlines outlines;
        status = slv_outlines_trace(description, geometry, slices.items[s], &outlines, error);
        for (int k = 0; k < outlines.count; k++)
            *bytes += (double)outlines.solids[k].count * (per_stroke + paths * per_path);
        slv_outlines_free(&outlines);
    }
    return status;
}

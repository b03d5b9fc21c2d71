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

static void choose_lattice(slv_frame *frame, size_t most_values)
{
    const slv_grid *grid = &frame->description->grid;
    slv_index most = SLV_MAX((slv_index)most_values / SLV_MAX(frame->fields.count, 1), 1);
    slv_index stride = 1;
    while (kept_points(grid->points[0], stride) * kept_points(grid->points[1], stride) > most)
        stride++;
    frame->stride = stride;
    for (int axis = 0; axis < SLV_AXES; axis++) {
        frame->first[axis] = (grid->points[axis] - 1) % stride / 2;
        frame->lattice.count[axis] = kept_points(grid->points[axis], stride);
        frame->lattice.origin[axis] = slv_coordinate(grid, axis, frame->first[axis]);
        frame->lattice.step[axis] =
            axis < grid->dimension ? (double)stride * grid->spacing[axis] : 1;
    }
}

slv_status slv_frame_of_fields(const slv_description *description, slv_geometry *geometry,
                               slv_quantities fields, size_t most_values, slv_frame **frame,
                               slv_error *error)
{
    *frame = NULL;
    slv_frame *made = calloc(1, sizeof *made);
    if (!made) return slv_no_memory(error);
    made->description = description;
    made->fields.count = made->shown = fields.count;
    choose_lattice(made, most_values);
    made->fields.items = SLV_NEW(&made->arena, slv_quantity, fields.count);
    made->noise = SLV_NEW(&made->arena, double, fields.count);
    made->values = SLV_NEW(&made->arena, double, fields.count *slv_lattice_size(&made->lattice));
    slv_status status = made->arena.failed
                            ? slv_no_memory(error)
                            : slv_outlines_trace(description, geometry, &made->outlines, error);
    if (status != SLV_OK) {
        slv_frame_destroy(made);
        return status;
    }
    for (int k = 0; k < fields.count; k++) made->fields.items[k] = fields.items[k];
    slv_frame_start(made, 0);
    *frame = made;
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
    slv_arena arena = {0};
    slv_quantities fields = slv_frame_quantities(description, &arena);
    slv_status status = fields.items ? slv_frame_of_fields(description, geometry, fields,
                                                           MOST_VALUES_IN_A_RUN, frame, error)
                                     : slv_no_memory(error);
    if (*frame) (*frame)->shown = description->output.fields.count;
    slv_arena_free(&arena);
    return status;
}

void slv_frame_destroy(slv_frame *frame)
{
    if (!frame) return;
    slv_outlines_free(&frame->outlines);
    slv_arena_free(&frame->land.arena);
    slv_arena_free(&frame->arena);
    free(frame);
}

void slv_frame_start(slv_frame *frame, double time)
{
    frame->time = time;
    slv_index count = frame->fields.count * slv_lattice_size(&frame->lattice);
    for (slv_index k = 0; k < count; k++) frame->values[k] = NAN;
}

static slv_index place_along(const slv_frame *frame, int axis, slv_index i)
{
    i -= frame->first[axis];
    if (i < 0 || i % frame->stride != 0) return -1;
    return i / frame->stride < frame->lattice.count[axis] ? i / frame->stride : -1;
}

slv_index slv_frame_place(const slv_frame *frame, slv_index i, slv_index j)
{
    slv_index column = place_along(frame, 0, i), row = place_along(frame, 1, j);
    return column < 0 || row < 0 ? -1 : row * frame->lattice.count[0] + column;
}

bool slv_frame_keeps_row(const slv_frame *frame, slv_index j)
{
    return place_along(frame, 1, j) >= 0;
}

void slv_frame_put(slv_frame *frame, slv_index j, slv_index from, slv_index count,
                   const double *values, ptrdiff_t pitch, const unsigned char *fluid)
{
    if (!slv_frame_keeps_row(frame, j)) return;
    for (slv_index i = 0; i < count; i++) {
        slv_index place = fluid[i] ? slv_frame_place(frame, from + i, j) : -1;
        for (int k = 0; place >= 0 && k < frame->fields.count; k++)
            slv_frame_values(frame, k)[place] = slv_fluid_value(values[k * pitch + i]);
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
        SLV_TRY(slv_frame_find_land(frames[run], error));
        SLV_TRY(slv_frame_estimate_noise(frames[run], error));
    }
    if (frames[0]->description->grid.dimension == 1 || view->has_cut)
        return slv_draw_profiles(frames, count, view, bytes, error);
    return slv_draw_maps(frames, count, view, bytes, error);
}

slv_status slv_frame_draw(slv_frame *frame, unsigned format, slv_text *bytes, slv_error *error)
{
    return slv_draw_frames(&frame, 1, &(slv_view){.format = format}, bytes, error);
}

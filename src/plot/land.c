#include "plot/frame.h"

/* A depth below this share of the greatest is a film that no picture could show. Its level is that
 * of the ground and its velocity is noise, and both would take over the scale. */
static const double film_share = 1e-5;

slv_land_terms slv_land_terms_of(const slv_description *description)
{
    const slv_model *model = &description->model;
    return (slv_land_terms){model->variables.items[model->dry.variable],
                            {.name = "level", .formula = model->balanced[model->dry.variable]},
                            {.name = "ground", .formula = model->dry.floor}};
}

static const double *values_of(const slv_frame *frame, slv_quantity quantity)
{
    int k = slv_frame_field(frame, quantity.formula);
    return k < 0 ? NULL : slv_frame_values(frame, k);
}

static const double *difference(slv_frame *frame, const double *a, const double *b)
{
    slv_index size = slv_lattice_size(&frame->lattice);
    double *values = a && b ? SLV_NEW(&frame->land.arena, double, size) : NULL;
    for (slv_index at = 0; values && at < size; at++) values[at] = a[at] - b[at];
    return values;
}

/* At a dry point: how far the level of its wet neighbours lies below its ground, which puts the
 * shore where the two meet. Over ground that does not rise, the shore is half way. */
static double dry_wetness(const slv_frame *frame, const double *depth, slv_index at, double deepest)
{
    const slv_land *land = &frame->land;
    const slv_index *count = frame->lattice.count;
    slv_range lattice = {{0}, {count[0], count[1], 1}};
    slv_range around = slv_range_overlap(
        lattice, slv_range_widen(slv_range_of_point(slv_numbered_point(lattice, at)), 2, 1));
    double depths = 0, rises = 0, wet = 0;
    SLV_POINTS (near, around) {
        slv_index p = slv_point_number(lattice, near);
        if (!(depth[p] > land->film && isfinite(depth[p]))) continue;
        depths += depth[p];
        rises += land->ground[at] - land->ground[p];
        wet++;
    }
    if (wet == 0) return deepest > 0 ? -deepest : -1;
    if (!(rises > 0 && isfinite(rises))) rises = 0;
    return -fabs(depths - rises) / wet;
}

static void find_wetness(slv_frame *frame, const double *depth)
{
    slv_land *land = &frame->land;
    slv_index size = slv_lattice_size(&frame->lattice);
    double deepest = 0, least = INFINITY;
    for (slv_index at = 0; at < size; at++) {
        if (!isfinite(depth[at])) continue;
        deepest = SLV_MAX(deepest, depth[at]);
        least = SLV_MIN(least, depth[at]);
    }
    land->film = fmax(frame->description->model.dry.threshold, film_share * deepest);
    if (least <= land->film) land->wetness = SLV_NEW(&land->arena, double, size);
    for (slv_index at = 0; land->wetness && at < size; at++) {
        double here = depth[at];
        land->wetness[at] = isinf(here)          ? 1 /* undefined, which must stay in sight */
                            : here <= land->film ? dry_wetness(frame, depth, at, deepest)
                                                 : here;
    }
}

slv_status slv_frame_find_land(slv_frame *frame, slv_error *error)
{
    slv_land *land = &frame->land;
    slv_arena_free(&land->arena);
    *land = (slv_land){0};
    if (frame->description->model.dry.variable < 0) return SLV_OK;
    slv_land_terms terms = slv_land_terms_of(frame->description);
    land->ground = values_of(frame, terms.ground);
    const double *depth = values_of(frame, terms.depth);
    if (!depth) depth = difference(frame, values_of(frame, terms.level), land->ground);
    land->unknown = !depth;
    if (depth) find_wetness(frame, depth);
    return land->arena.failed ? slv_no_memory(error) : SLV_OK;
}

bool slv_land_hides(const slv_frame *frame, int field)
{
    return frame->land.wetness &&
           slv_formula_reads(frame->description->formulas, frame->fields.items[field].formula) &
               SLV_KIND(SLV_VARIABLE);
}

const double *slv_wet_values(const slv_frame *frame, int field, slv_arena *arena)
{
    slv_index size = slv_lattice_size(&frame->lattice);
    const double *all = slv_frame_values(frame, field);
    double *values = SLV_NEW(arena, double, size);
    for (slv_index at = 0; values && at < size; at++)
        values[at] = slv_is_land(&frame->land, at) ? NAN : all[at];
    return values;
}

bool slv_page_key_land(slv_page *page, slv_frame *const *frames, size_t count)
{
    for (size_t run = 0; run < count; run++) {
        const slv_model *model = &frames[run]->description->model;
        if (!frames[run]->land.wetness) continue;
        slv_page_key(page,
                     slv_canvas_print(&page->canvas, "land: %s ≤ %s",
                                      model->variables.items[model->dry.variable].name,
                                      slv_number_label(frames[run]->land.film, 2).text),
                     slv_earth_pen);
        return true;
    }
    return false;
}

#include "interior/shores.h"

slv_status slv_shores_create(slv_shores *shores, const slv_sweeper *sweeper, slv_marks *marks,
                             const slv_partition *partition, unsigned char *const *faces,
                             slv_arena *arena, slv_error *error)
{
    const slv_description *description = marks->description;
    const slv_layout *layout = &sweeper->mesh->layout;
    int axes = description->grid.dimension, variables = description->model.variables.count;
    int edges = SLV_SHORE_EDGES(axes, variables), threads = sweeper->threads;
    *shores = (slv_shores){
        .fields = {.floor = slv_new_field(layout, 1, 0, threads, arena),
                   .edges = slv_new_field(layout, edges, 1, threads, arena),
                   .flux = slv_new_field(layout, 2 * axes * variables, 2, threads, arena),
                   .drain = slv_new_field(layout, 1, 3, threads, arena),
                   .faces = faces,
                   .around = marks->kinds},
        .sweeper = sweeper,
        .marks = marks,
        .floor_moves = slv_formula_reads(description->formulas, description->model.dry.floor) &
                       SLV_KIND(SLV_TIME)};
    if (arena->failed) return slv_no_memory(error);
    SLV_TRY(slv_halo_create(partition, layout, edges, sizeof(double), &shores->edge_halo, error));
    return slv_halo_create(partition, layout, 1, sizeof(double), &shores->drain_halo, error);
}

void slv_shores_free(slv_shores *shores)
{
    slv_halo_destroy(shores->edge_halo);
    slv_halo_destroy(shores->drain_halo);
}

static slv_maxima take_phase(const slv_shores *shores, slv_shore_phase phase)
{
    slv_shore_job job = {&shores->fields, phase};
    return slv_sweep(shores->sweeper, shores->sweeper->kernels->shore, &job);
}

/* The halo's floor is worked out here, since a periodic channel may be tilted. */
static void find_floor(slv_shores *shores)
{
    const slv_mesh *mesh = shores->sweeper->mesh;
    slv_shore_job job = {&shores->fields, SLV_FIND_FLOOR};
    slv_range wide = slv_mesh_around(mesh, 2);
    wide.from[0] = -SLV_GROUP;
    if (slv_range_size(mesh->points)) shores->sweeper->kernels->shore(mesh, &job, wide, NULL, NULL);
    shores->has_floor = true;
}

slv_status slv_shores_mark(slv_shores *shores, const double *state, double time, slv_error *error)
{
    shores->fields.start = state, shores->fields.time = time;
    if (shores->floor_moves || !shores->has_floor) find_floor(shores);
    slv_marks_clear(shores->marks);
    bool found = take_phase(shores, SLV_SEED_SHORE).failed > 0;
    return found || shores->marks->count ? slv_marks_widen(shores->marks, error) : SLV_OK;
}

void slv_shores_cross(slv_shores *shores, double step, const double *scale)
{
    shores->fields.step = step, shores->fields.scale = scale;
    take_phase(shores, SLV_PREDICT_EDGES);
    slv_halo_fill(shores->edge_halo, shores->fields.edges);
    take_phase(shores, SLV_CROSS_FACES);
}

void slv_shores_limit(slv_shores *shores)
{
    take_phase(shores, SLV_FIND_DRAIN);
    slv_halo_fill(shores->drain_halo, shores->fields.drain);
    take_phase(shores, SLV_LIMIT_DRAIN);
}

void slv_shores_settle(slv_shores *shores, double *end)
{
    shores->fields.end = end;
    take_phase(shores, SLV_TIE_FILMS);
    take_phase(shores, SLV_SETTLE_FILMS);
}

const double *slv_shores_flux(const slv_shores *shores, slv_side face)
{
    const slv_mesh *mesh = shores->sweeper->mesh;
    const slv_layout *layout = &mesh->layout;
    const unsigned char *kind = shores->marks->kinds + slv_offset(layout, 1, face.at);
    ptrdiff_t way = slv_offset(layout, 1, slv_moved((slv_ijk){0}, face.axis, 1));
    unsigned bits =
        shores->fields.faces[face.axis][kind - shores->marks->kinds + (face.side > 0) * way];
    if (!((kind[0] | (bits & SLV_IS_CUT ? 0 : kind[face.side * way])) & SLV_IS_MARKED)) return NULL;
    int variables = shores->marks->faces.lines.variables, side = 2 * face.axis + (face.side > 0);
    return shores->fields.flux + slv_offset(layout, 2 * mesh->dimension * variables, face.at) +
           layout->pitch * side * variables;
}

/* Probes are boundary nodes without ghosts: the same fit and the same condition give their values.
 */
#include "solver/stepper.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SEARCH = 2 }; /* spacings around a probe in which to look for a fluid point */
static const double OFF_SURFACE =
    1e-3; /* in spacings: a line of sight starts just inside the fluid */

/* Ties a place to the nearest fluid point in sight, if this rank owns the cell that it lies in. */
static bool find_spot(const slv_site *site, const slv_surface_point *place, slv_spot *spot)
{
    const slv_grid *grid = site->grid;
    slv_spot cell = {.normal = {place->normal[0], place->normal[1]}};
    double eye[SLV_AXES] = {0}, nearest = INFINITY;
    for (int d = 0; d < grid->dimension; d++) {
        double index = (place->x[d] - grid->lo[d]) / grid->spacing[d] - grid->offset;
        cell.point[d] = (slv_index)fmax(0, fmin(round(index), (double)grid->points[d] - 1));
        cell.offset[d] = index - (double)cell.point[d];
        eye[d] = place->x[d] - OFF_SURFACE * grid->spacing[d] * place->normal[d];
    }
    if (!slv_block_holds(site->own, cell.point)) return false;
    int rows = grid->dimension == 2 ? SEARCH : 0;
    for (int j = -rows; j <= rows; j++)
        for (int i = -SEARCH; i <= SEARCH; i++) {
            double distance = hypot(i - cell.offset[0], j - cell.offset[1]), x[SLV_AXES];
            slv_site_position(site, &cell, (double[SLV_AXES]){i, j}, x);
            if (distance >= nearest || !slv_site_is_fluid(site, &cell, (slv_shift){i, j}) ||
                !slv_geometry_sees(site->geometry, eye, x))
                continue;
            nearest = distance;
            *spot = cell;
            spot->point[0] += i, spot->offset[0] -= i;
            spot->point[1] += j, spot->offset[1] -= j;
        }
    return isfinite(nearest);
}

static slv_status find_points(slv_stepper *self, const slv_probe *probe, slv_probe_nodes *own,
                              slv_error *error)
{
    if (probe->boundary >= 0)
        return slv_geometry_surface(self->geometry, probe->boundary, &own->points, &own->count,
                                    error);
    own->points = calloc(1, sizeof *own->points);
    if (!own->points) return slv_no_memory(error);
    *own->points = (slv_surface_point){.x = {probe->point[0], probe->point[1]}, .weight = 1};
    own->count = 1;
    if (slv_geometry_is_fluid(self->geometry, probe->point)) return SLV_OK;
    return slv_refuse(error, probe->where,
                      "the probe '%s' at %s is not in the fluid; for values on a surface use 'on'",
                      probe->name, slv_name_place(self, probe->point).text);
}

static slv_status make_room(slv_stepper *self, const slv_probe *probe, slv_probe_nodes *own,
                            slv_error *error)
{
    size_t quantities = (size_t)probe->quantities.count;
    slv_expr *formulas = SLV_NEW(&self->arena, slv_expr, quantities);
    own->states = SLV_NEW(&self->arena, double, own->count *(size_t)self->variables);
    own->values = SLV_NEW(&self->arena, double, own->count *quantities);
    own->point_of = SLV_NEW(&self->arena, size_t, own->count);
    if (self->arena.failed) return slv_no_memory(error);
    for (size_t k = 0; k < quantities; k++) formulas[k] = probe->quantities.items[k].formula;
    return slv_program_create(self->description->formulas, formulas, quantities, &own->quantities,
                              error);
}

static slv_status create_probe(slv_stepper *self, slv_site *site, const slv_probe *probe,
                               slv_probe_nodes *own, slv_error *error)
{
    slv_status status = find_points(self, probe, own, error);
    if (status == SLV_OK) status = make_room(self, probe, own, error);
    slv_node_seed *seeds = SLV_NEW(&site->scratch, slv_node_seed, own->count);
    int64_t *seen = SLV_NEW(&site->scratch, int64_t, own->count);
    if (status == SLV_OK && (!seeds || !seen)) status = slv_no_memory(error);
    SLV_TRY(slv_agree(self, status, error));
    size_t seed_count = 0, kept = 0;
    for (size_t p = 0; p < own->count; p++) {
        seeds[seed_count].boundary = probe->boundary;
        seen[p] = find_spot(site, &own->points[p], &seeds[seed_count].spot);
        if (seen[p]) own->point_of[seed_count++] = p;
    }
    slv_ranks_sum(self->ranks, seen, own->count);
    for (size_t p = 0, seed = 0; p < own->count; p++) {
        if (seed < seed_count && own->point_of[seed] == p) own->point_of[seed++] = kept;
        if (seen[p]) own->points[kept++] = own->points[p];
    }
    if (!kept)
        return slv_refuse(error, probe->where, "no fluid point is near the probe '%s'",
                          probe->name);
    if (kept < own->count)
        slv_warn(self->warnings, probe->where,
                 "the probe '%s' leaves out %zu of its %zu points, which lie in gaps too narrow "
                 "for the grid",
                 probe->name, own->count - kept, own->count);
    own->count = kept;
    return slv_agree(self, slv_nodes_create(site, seeds, seed_count, &own->nodes, error), error);
}

slv_status slv_place_probes(slv_stepper *self, slv_site *site, slv_error *error)
{
    const slv_description *description = self->description;
    self->probes = SLV_NEW(&self->arena, slv_probe_nodes, description->probe_count);
    SLV_TRY(slv_agree(self, self->probes ? SLV_OK : slv_no_memory(error), error));
    for (int p = 0; p < description->probe_count; p++)
        SLV_TRY(create_probe(self, site, &description->probes[p], &self->probes[p], error));
    return SLV_OK;
}

void slv_free_probes(slv_stepper *self)
{
    for (int p = 0; self->probes && p < self->description->probe_count; p++) {
        free(self->probes[p].points);
        slv_program_destroy(self->probes[p].quantities);
    }
}

slv_status slv_stepper_probe(slv_stepper *stepper, int probe, slv_reading *reading,
                             slv_error *error)
{
    (void)error;
    slv_probe_nodes *own = &stepper->probes[probe];
    size_t variables = (size_t)stepper->variables;
    slv_node_start start = slv_start_of_step(stepper, false);
    memset(own->states, 0, own->count * variables * sizeof *own->states);
#pragma omp parallel for num_threads(stepper->threads) if (own->nodes.batch_count > 1)
    for (size_t b = 0; b < own->nodes.batch_count; b++) {
        slv_batch *batch = &own->nodes.batches[b];
        const struct slv_node_label *labels = own->nodes.labels + (batch->nodes - own->nodes.nodes);
        double values[SLV_GROUP * SLV_MAX_VARIABLES];
        stepper->node_kernels->begin(&stepper->mesh, &start, batch);
        stepper->node_kernels->values(batch, values);
        for (size_t n = 0; n < (size_t)batch->count; n++)
            memcpy(own->states + own->point_of[labels[n].seed] * variables, values + n * variables,
                   variables * sizeof *values);
    }
    /* Each value has one rank that sets it, so summing the bit patterns collects them exactly. */
    slv_ranks_sum(stepper->ranks, (int64_t *)(void *)own->states, own->count * variables);
    ptrdiff_t stride = sizeof *own->points / sizeof(double);
    slv_inputs inputs = slv_description_inputs(stepper->description);
    inputs.of[SLV_VARIABLE] = (slv_input){own->states, 1, (ptrdiff_t)variables};
    inputs.of[SLV_POSITION] = (slv_input){own->points->x, 1, stride};
    inputs.of[SLV_NORMAL] = (slv_input){own->points->normal, 1, stride};
    inputs.of[SLV_TIME] = slv_same(&stepper->history.time);
    slv_program_run(own->quantities, &inputs, own->count, own->values, own->count);
    *reading = (slv_reading){own->points, own->count, own->values};
    return SLV_OK;
}

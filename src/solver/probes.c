/* Probes are boundary nodes without ghosts: the same fit and condition give their values. */
#include "solver/checks/checks.h"

#include "boundary/sizes.h"
#include "grid/radial.h"
#include "model/structure.h"
#include "solver/gradients.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SEARCH = 2 }; /* spacings around a probe in which to look for a fluid point */
/* In spacings: a line of sight starts just inside the fluid. */
static const double OFF_SURFACE = 1e-3;
/* In space, where a fit is large, a place is rounded to this many parts of a spacing. The points of
 * a flat wall then lie alike in their cells, and share their fits. */
static const double PARTS = 0x1p36;

typedef struct slv_probe_nodes {
    slv_surface_point *points;
    size_t count;
    slv_node_set nodes; /* those that this rank reads */
    size_t *point_of;   /* by seed */
    slv_program *quantities;
    double *jets, *jets_by_node, *values;
} slv_probe_nodes;

/* Ties a place to the nearest fluid point in sight, if this rank owns the cell that it lies in. */
static bool find_spot(const slv_site *site, const slv_surface_point *place, slv_spot *spot)
{
    const slv_grid *grid = site->grid;
    slv_spot cell = {0};
    memcpy(cell.normal, place->normal, sizeof cell.normal);
    double eye[SLV_AXES] = {0}, nearest = INFINITY;
    for (int d = 0; d < grid->dimension; d++) {
        double index = (place->x[d] - grid->lo[d]) / grid->spacing[d] - grid->offset;
        if (grid->dimension == SLV_AXES) index = round(index * PARTS) / PARTS;
        cell.point.of[d] = (slv_index)fmax(0, fmin(round(index), (double)grid->points[d] - 1));
        cell.offset[d] = index - (double)cell.point.of[d];
        eye[d] = place->x[d] - OFF_SURFACE * grid->spacing[d] * place->normal[d];
    }
    if (!slv_range_holds(site->own, cell.point)) return false;
    slv_range cube = slv_site_cube(site, SEARCH);
    SLV_POINTS (shift, cube) {
        double way[SLV_AXES], x[SLV_AXES], distance = 0;
        for (int d = 0; d < SLV_AXES; d++) {
            way[d] = (double)shift.of[d];
            distance = hypot(distance, way[d] - cell.offset[d]);
        }
        slv_site_position(site, &cell, way, x);
        if (distance >= nearest || !slv_site_is_fluid(site, &cell, shift) ||
            !slv_geometry_sees(site->geometry, eye, x))
            continue;
        nearest = distance;
        *spot = cell;
        spot->point = slv_plus(cell.point, shift);
        for (int d = 0; d < SLV_AXES; d++) spot->offset[d] -= way[d];
    }
    return isfinite(nearest);
}

static slv_status find_points(slv_stepper *self, const slv_probe *probe, slv_probe_nodes *own,
                              slv_error *error)
{
    const slv_grid *grid = &self->description->grid;
    if (probe->boundary >= 0) {
        SLV_TRY(slv_geometry_surface(self->geometry, probe->boundary, &own->points, &own->count,
                                     error));
        for (size_t p = 0; p < own->count; p++)
            own->points[p].weight *=
                slv_full_turn(grid) * slv_radial_measure(grid, own->points[p].x);
        return SLV_OK;
    }
    own->points = calloc(1, sizeof *own->points);
    if (!own->points) return slv_no_memory(error);
    memcpy(own->points->x, probe->point, sizeof probe->point);
    own->points->weight = 1;
    own->count = 1;
    if (slv_geometry_is_fluid(self->geometry, probe->point)) return SLV_OK;
    return slv_refuse(error, probe->where,
                      "the probe '%s' at %s is not in the fluid; for values on a surface use 'on'",
                      probe->name, slv_name_place(self->description, probe->point).text);
}

static slv_status make_room(slv_stepper *self, const slv_probe *probe, slv_probe_nodes *own,
                            slv_error *error)
{
    size_t quantities = (size_t)probe->quantities.count;
    own->jets = SLV_NEW(&self->arena, double, own->count *slv_jet_size(self->description));
    own->jets_by_node = SLV_NEW(&self->arena, double, own->count *slv_jet_size(self->description));
    own->values = SLV_NEW(&self->arena, double, own->count *quantities);
    own->point_of = SLV_NEW(&self->arena, size_t, own->count);
    if (self->arena.failed) return slv_no_memory(error);
    return slv_program_of(self->description, probe->quantities, &own->quantities, error);
}

static slv_status create_probe(slv_stepper *self, slv_site *site, const slv_probe *probe,
                               slv_probe_nodes *own, slv_error *error)
{
    slv_status status = find_points(self, probe, own, error);
    if (status == SLV_OK) status = make_room(self, probe, own, error);
    slv_node_seed *seeds = SLV_NEW(&site->scratch, slv_node_seed, own->count);
    int64_t *seen = SLV_NEW(&site->scratch, int64_t, own->count);
    if (status == SLV_OK && (!seeds || !seen)) status = slv_no_memory(error);
    size_t seed_count = 0, kept = 0;
    for (size_t p = 0; status == SLV_OK && p < own->count; p++) {
        const slv_surface_point *point = &own->points[p];
        slv_node_seed *seed = &seeds[seed_count];
        seed->boundary = probe->boundary;
        seen[p] = find_spot(site, point, &seed->spot);
        if (seen[p]) own->point_of[seed_count++] = p;
        if (seen[p] && probe->boundary >= 0)
            status =
                slv_find_part(self->description, point->x, point->normal, &seed->boundary, error);
    }
    SLV_TRY(slv_ranks_agree(self->ranks, status, error));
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
    SLV_TRY(slv_check_total_memory(self, slv_seeds_bytes(site, seeds, seed_count), error));
    return slv_ranks_agree(self->ranks,
                           slv_nodes_create(site, seeds, seed_count, &own->nodes, error), error);
}

slv_status slv_place_probes(slv_stepper *self, slv_site *site, slv_error *error)
{
    const slv_description *description = self->description;
    self->probes = SLV_NEW(&self->arena, slv_probe_nodes, description->probe_count);
    SLV_TRY(slv_ranks_agree(self->ranks, self->probes ? SLV_OK : slv_no_memory(error), error));
    for (int p = 0; p < description->probe_count; p++)
        SLV_TRY(create_probe(self, site, &description->probes[p], &self->probes[p], error));
    return SLV_OK;
}

slv_status slv_bind_probes(slv_stepper *self, const int *conditions, slv_error *error)
{
    for (int p = 0; p < self->description->probe_count; p++)
        SLV_TRY(slv_nodes_batch(&self->probes[p].nodes, self->description, self->block.node_kernels,
                                conditions, 0, &self->arena, error));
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
    size_t size = slv_jet_size(stepper->description);
    slv_node_start start =
        slv_start_of_step(&stepper->block, stepper->history.time, &stepper->maxima);
    memset(own->jets, 0, own->count * size * sizeof *own->jets);
#pragma omp parallel for num_threads(stepper->block.threads) if (own->nodes.batch_count > 1)
    for (size_t b = 0; b < own->nodes.batch_count; b++) {
        slv_batch *batch = &own->nodes.batches[b];
        const struct slv_node_label *labels = own->nodes.labels + (batch->nodes - own->nodes.nodes);
        double *values = own->jets_by_node + (size_t)(batch->nodes - own->nodes.nodes) * size;
        stepper->block.node_kernels->begin(&stepper->block.mesh, &start, batch);
        stepper->block.node_kernels->values(batch, values);
        for (size_t n = 0; n < (size_t)batch->count; n++)
            memcpy(own->jets + own->point_of[labels[n].seed] * size, values + n * size,
                   size * sizeof *values);
    }
    /* Each value has one rank that sets it, so summing the bit patterns collects them exactly. */
    slv_ranks_sum(stepper->ranks, (int64_t *)(void *)own->jets, own->count * size);
    slv_inputs inputs = slv_surface_inputs(stepper, own->points, own->jets);
    if (slv_rank(stepper->ranks) == 0)
        slv_program_run(own->quantities, &inputs, own->count, own->values, own->count);
    *reading = (slv_reading){own->points, own->count, own->values};
    return SLV_OK;
}

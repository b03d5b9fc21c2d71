/* The fluid point nearest to a solid one has a solid neighbour, or a step would bring it nearer. So
 * the ranks tell each other of those points alone, which are called sites here. */
#include "output/solid_values.h"

#include "grid/relay.h"
#include "output/nearest.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct slv_solid_values {
    size_t fields;
    slv_ijk origin;   /* of the block */
    uint32_t *donors; /* for each of its solid points in turn, a slot of the relay */
    size_t count, next;
    slv_relay relay;
    slv_arena arena;
};

typedef struct {
    slv_ijk *items;
    size_t count, capacity;
    bool failed;
} site_list;

typedef struct {
    slv_stepper *stepper;
    const slv_partition *partition;
    site_list own, near;
    double reach; /* no point of the block is farther than this from its donor; squared */
    slv_arena scratch;
} search;

static void add_site(site_list *list, slv_ijk site)
{
    list->failed |= list->count == UINT32_MAX ||
                    !slv_reserve(&list->items, &list->capacity, list->count + 1, sizeof site);
    if (!list->failed) list->items[list->count++] = site;
}

static bool borders_solid(slv_range around, const unsigned char *fluid, slv_ijk at)
{
    for (int axis = 0; axis < SLV_INDICES; axis++)
        for (slv_index side = -1; side <= 1; side += 2) {
            slv_ijk next = slv_moved(at, axis, side);
            if (next.of[axis] >= around.from[axis] && next.of[axis] < around.to[axis] &&
                !fluid[slv_point_number(around, next)])
                return true;
        }
    return false;
}

/* Lists the block's sites, and counts its solid points. */
static slv_status survey_block(search *self, size_t *solid, slv_error *error)
{
    const slv_range own = self->partition->own;
    if (slv_range_size(own) == 0) return SLV_OK;
    const slv_range around = slv_range_overlap(slv_range_widen(own, SLV_INDICES, 1),
                                               slv_range_of_grid(self->partition->grid));
    unsigned char *fluid = malloc((size_t)slv_range_size(around) + 1);
    if (!fluid) return slv_no_memory(error);
    slv_status status = slv_geometry_classify(slv_stepper_geometry(self->stepper), around, fluid,
                                              slv_range_extent(around, 0), error);
    if (status == SLV_OK) {
        SLV_POINTS (at, own) {
            if (!fluid[slv_point_number(around, at)])
                ++*solid;
            else if (borders_solid(around, fluid, at))
                add_site(&self->own, at);
        }
    }
    free(fluid);
    return status == SLV_OK && self->own.failed ? slv_no_memory(error) : status;
}

/* Keeps those that may be the nearest to a point of the block. */
static void consider(search *self, const slv_ijk *sites, size_t count)
{
    const slv_range own = self->partition->own;
    for (size_t n = 0; n < count; n++) {
        double least = 0, most = 0;
        for (int axis = 0; axis < SLV_INDICES; axis++) {
            double below = (double)(own.from[axis] - sites[n].of[axis]);
            double above = (double)(sites[n].of[axis] - own.to[axis] + 1);
            double gap = fmax(fmax(below, above), 0), span = fmin(below, above);
            least += gap * gap;
            most += span * span;
        }
        self->reach = fmin(self->reach, most);
        if (least <= self->reach) add_site(&self->near, sites[n]);
    }
}

static slv_status gather_sites(search *self, bool wanted, slv_error *error)
{
    const slv_ranks *ranks = self->partition->ranks;
    double most = (double)self->own.count;
    slv_ranks_max(ranks, &most, 1);
    slv_ijk *told = SLV_NEW(&self->scratch, slv_ijk, slv_rank_count(ranks) > 1 ? most : 0);
    SLV_TRY(slv_ranks_agree(ranks, told ? SLV_OK : slv_no_memory(error), error));
    if (wanted) consider(self, self->own.items, self->own.count);
    for (int rank = 0; rank < slv_rank_count(ranks); rank++) {
        bool tells = rank == slv_rank(ranks);
        size_t count = self->own.count;
        slv_ranks_broadcast(ranks, rank, &count, sizeof count);
        slv_ranks_broadcast(ranks, rank, tells ? self->own.items : told, count * sizeof *told);
        if (wanted && !tells) consider(self, told, count);
    }
    return slv_ranks_agree(ranks, self->near.failed ? slv_no_memory(error) : SLV_OK, error);
}

/* Sets each donor to its place in `wanted`, and returns the length of that list. */
static size_t choose_donors(search *self, uint32_t *donors, slv_address *wanted)
{
    const slv_range own = self->partition->own;
    size_t width = (size_t)slv_range_extent(own, 0), count = 0;
    slv_nearest *nearest = slv_nearest_create(self->near.items, self->near.count, &self->scratch);
    size_t *site = SLV_NEW(&self->scratch, size_t, width);
    size_t *place = SLV_NEW(&self->scratch, size_t, self->near.count); /* counted from 1 */
    if (self->scratch.failed) return 0;
    SLV_ROWS (first, own) {
        const unsigned char *kind = slv_stepper_row(self->stepper, first).kind;
        if (!memchr(kind, SLV_SOLID_POINT, width)) continue;
        slv_nearest_in_row(nearest, first, width, site);
        for (size_t i = 0; i < width; i++) {
            if (kind[i] != SLV_SOLID_POINT) continue;
            if (!place[site[i]]) {
                wanted[count++].point = self->near.items[site[i]];
                place[site[i]] = count;
            }
            *donors++ = (uint32_t)(place[site[i]] - 1);
        }
    }
    return count;
}

static slv_status connect_donors(search *self, slv_solid_values *values, slv_error *error)
{
    const slv_ranks *ranks = self->partition->ranks;
    SLV_TRY(slv_ranks_agree(ranks, survey_block(self, &values->count, error), error));
    SLV_TRY(gather_sites(self, values->count > 0, error));
    values->donors = SLV_NEW(&values->arena, uint32_t, values->count);
    slv_address *wanted = SLV_NEW(&self->scratch, slv_address, self->near.count);
    size_t *slots = SLV_NEW(&self->scratch, size_t, self->near.count), count = 0;
    if (values->count && values->donors && wanted)
        count = choose_donors(self, values->donors, wanted);
    bool failed = self->scratch.failed || values->arena.failed;
    SLV_TRY(slv_ranks_agree(ranks, failed ? slv_no_memory(error) : SLV_OK, error));
    SLV_TRY(slv_relay_create(&values->relay, self->partition, wanted, count, slots, values->fields,
                             &values->arena, error));
    for (size_t n = 0; n < values->count; n++)
        values->donors[n] = (uint32_t)slots[values->donors[n]];
    return SLV_OK;
}

slv_status slv_solid_values_create(slv_stepper *stepper, size_t fields, slv_solid_values **values,
                                   slv_error *error)
{
    search self = {stepper, slv_stepper_partition(stepper), .reach = INFINITY};
    slv_solid_values *made = malloc(sizeof *made);
    if (made) *made = (slv_solid_values){fields, slv_range_first(self.partition->own), .count = 0};
    slv_status status =
        slv_ranks_agree(self.partition->ranks, made ? SLV_OK : slv_no_memory(error), error);
    if (made && status == SLV_OK) status = connect_donors(&self, made, error);
    free(self.own.items);
    free(self.near.items);
    slv_arena_free(&self.scratch);
    if (status != SLV_OK) slv_solid_values_destroy(made);
    *values = status == SLV_OK ? made : NULL;
    return status;
}

void slv_solid_values_destroy(slv_solid_values *values)
{
    if (values) slv_arena_free(&values->arena);
    free(values);
}

void slv_solid_values_fetch(slv_solid_values *values, slv_scan *scan)
{
    const slv_relay *relay = &values->relay;
    for (size_t n = 0; n < relay->served_count; n++) {
        slv_ijk at = slv_plus(values->origin, relay->served[n].point);
        memcpy(relay->given + n * values->fields, slv_scan_own(scan, slv_range_of_point(at)).values,
               values->fields * sizeof *relay->given);
    }
    slv_relay_run(relay);
    values->next = 0;
}

void slv_solid_values_fill(slv_solid_values *values, const slv_chunk *chunk)
{
    for (size_t p = 0; p < chunk->points; p++) {
        if (chunk->kinds[p] != SLV_SOLID_POINT) continue;
        const double *donor = values->relay.got + values->donors[values->next++] * values->fields;
        for (size_t k = 0; k < values->fields; k++) chunk->values[k * chunk->points + p] = donor[k];
    }
}

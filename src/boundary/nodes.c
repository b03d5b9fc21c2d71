#include "boundary/nodes.h"

#include "base/vectors.h"
#include "boundary/images.h"
#include "boundary/kernels/boundary_tuning.h"
#include "boundary/stencil.h"
#include "model/balance.h"
#include "model/structure.h"
#include "model/wall.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What evaluates one boundary's formulas. */
typedef struct {
    int boundary;
    slv_program *equations;
    slv_inverse *outside;
    slv_balance balance; /* for an outflow or a copy */
    /* Whether the equations made a wall at the last node. It holds for any with the same normal,
     * unless they read the position. */
    bool is_wall, reads_position;
    double normal[SLV_AXES];
} evaluator;

static void evaluator_close(evaluator *self)
{
    slv_program_destroy(self->equations);
    slv_inverse_destroy(self->outside);
    slv_balance_close(&self->balance);
    *self = (evaluator){.boundary = -1};
}

static slv_status evaluator_turn_to(evaluator *self, slv_description *description, int index,
                                    slv_error *error)
{
    if (self->boundary == index) return SLV_OK;
    evaluator_close(self);
    self->boundary = index;
    const slv_boundary *boundary = &description->boundaries[index];
    const slv_state *outside = &boundary->outside;
    if (boundary->kind == SLV_OUTSIDE_STATE)
        return slv_inverse_create(description->formulas, outside->quantity, outside->value,
                                  outside->count, &self->outside, error);
    if (boundary->kind == SLV_OUTFLOW || boundary->kind == SLV_COPY)
        return slv_balance_open(&self->balance, description, error);
    if (boundary->kind != SLV_EQUATIONS) return SLV_OK;
    if (boundary->equation_count > description->model.variables.count)
        return slv_refuse(error, boundary->where, "'%s' has %d equations for only %d waves",
                          boundary->name, boundary->equation_count,
                          description->model.variables.count);
    self->reads_position =
        slv_reads_of(description->formulas, boundary->equations, boundary->equation_count) &
        SLV_KIND(SLV_POSITION);
    return slv_program_create(description->formulas, boundary->equations,
                              (size_t)boundary->equation_count, &self->equations, error);
}

static slv_status find_outside(slv_site *site, slv_inverse *beyond, const slv_spot *spot,
                               slv_boundary_node *node, slv_error *error)
{
    int variables = site->description->model.variables.count;
    double time = 0, home[SLV_AXES], *outside = SLV_NEW(site->arena, double, 2 * variables);
    if (!outside) return slv_no_memory(error);
    slv_site_position(site, spot, (double[SLV_AXES]){0}, home);
    for (int n = 0; n < 2; n++) {
        slv_inputs inputs =
            slv_inputs_at(site->description, (slv_sample){.x = slv_same(n ? home : node->x),
                                                          .normal = slv_same(node->normal),
                                                          .time = &time});
        slv_inverse_run(beyond, &inputs, 1, outside + (ptrdiff_t)n * variables, 1);
    }
    node->outside = outside;
    return SLV_OK;
}

static bool is_wall(evaluator *self, const slv_description *description,
                    const slv_boundary_node *node)
{
    if (self->reads_position || slv_distance(self->normal, node->normal) != 0)
        self->is_wall = slv_is_wall(description, &description->boundaries[self->boundary],
                                    self->equations, node->x, node->normal);
    memcpy(self->normal, node->normal, sizeof self->normal);
    return self->is_wall;
}

static slv_status find_kind(slv_site *site, evaluator *formulas, const slv_node_seed *seed,
                            slv_boundary_node *node, slv_node_kind *kind, slv_error *error)
{
    *kind = SLV_NODE_FREE;
    if (seed->boundary < 0) return SLV_OK;
    const slv_boundary *boundary = &site->description->boundaries[seed->boundary];
    if (boundary->kind == SLV_UNSET && seed->spot.side)
        return slv_refuse(error, boundary->where,
                          "the fluid meets '%s', which has no condition; add '%s' or 'default' "
                          "under 'boundary'",
                          boundary->name, boundary->name);
    if (boundary->kind == SLV_COPY && seed->spot.side) *kind = SLV_NODE_COPY;
    if (site->description->model.loops) { /* its kernels evaluate the conditions themselves */
        if (boundary->kind == SLV_EQUATIONS || boundary->kind == SLV_OUTSIDE_STATE)
            *kind = SLV_NODE_EQUATIONS;
        return SLV_OK;
    }
    SLV_TRY(evaluator_turn_to(formulas, site->description, seed->boundary, error));
    if (boundary->kind == SLV_SYMMETRY && seed->spot.side) *kind = SLV_NODE_MIRROR;
    if (boundary->kind == SLV_EQUATIONS)
        *kind = !site->description->model.diffuses && is_wall(formulas, site->description, node)
                    ? SLV_NODE_WALL
                    : SLV_NODE_EQUATIONS;
    slv_inverse *beyond = formulas->outside;
    if (formulas->balance.initial && seed->spot.side) {
        slv_start_level level = slv_judge_level(&formulas->balance, node->x, node->normal);
        node->keeps_balance = level != SLV_NOT_LEVEL;
        /* With ghosts that repeat it, a lake on a slope would drain away from round-off. */
        if (level == SLV_LEVEL_ON_SLOPE) beyond = formulas->balance.initial;
    }
    if (boundary->kind == SLV_OUTFLOW && seed->spot.side) { /* see kernels/outflow.h */
        slv_start_kind start =
            slv_judge_start(&formulas->balance, node->x, node->normal, BALANCE_SHARE, STALE_SHARE);
        if (start == SLV_BALANCED || !slv_is_aligned(node->normal, node->axis))
            beyond = formulas->balance.initial;
        node->stale_outside = start == SLV_DRIFTING;
    }
    if (!beyond) return SLV_OK;
    *kind = SLV_NODE_STATE;
    return find_outside(site, beyond, &seed->spot, node, error);
}

static slv_status make_node(slv_site *site, evaluator *formulas, const slv_node_seed *seed,
                            slv_boundary_node *node, slv_node_kind *kind, slv_error *error)
{
    const slv_spot *spot = &seed->spot;
    *node = (slv_boundary_node){.at = slv_minus(spot->point, slv_range_first(site->own)),
                                .normal = {spot->normal[0], spot->normal[1], spot->normal[2]},
                                .axis = spot->axis,
                                .side = spot->side,
                                .distance = fabs(spot->offset[spot->axis]),
                                .has_line = seed->has_line,
                                .sealed = seed->sealed,
                                .keeps_balance = true};
    if (seed->boundary < 0) node->normal[0] = 1; /* any direction has waves */
    slv_site_position(site, spot, spot->offset, node->x);
    for (int d = 0; d < site->grid->dimension; d++)
        node->depth += spot->offset[d] * site->grid->spacing[d] * spot->normal[d];
    slv_site_reads(site, spot, (slv_ijk){0});
    if (seed->has_line)
        slv_site_reads(site, spot, slv_moved((slv_ijk){0}, spot->axis, -2 * (slv_index)spot->side));
    SLV_TRY(find_kind(site, formulas, seed, node, kind, error));
    /* With diffusion, the kernels find out which equations make a wall. */
    const slv_model *model = &site->description->model;
    bool may_be_wall = *kind == SLV_NODE_EQUATIONS && model->diffuses && model->vector_count;
    bool may_graze = model->loops && !slv_is_aligned(node->normal, node->axis);
    if (spot->side &&
        (*kind == SLV_NODE_MIRROR || *kind == SLV_NODE_WALL || may_be_wall || may_graze)) {
        node->images = slv_images_at(site, spot);
        if (!node->images) return slv_no_memory(error);
        node->image_count = site->reach;
    }
    if (*kind < SLV_NODE_FREE) return SLV_OK;
    return slv_stencil_at(site, spot, &node->stencil, error);
}

static int compare_labels(const void *first, const void *second)
{
    const struct slv_node_label *a = first, *b = second;
    if (a->boundary != b->boundary) return a->boundary < b->boundary ? -1 : 1;
    if (a->kind != b->kind) return a->kind < b->kind ? -1 : 1;
    if (a->stencil != b->stencil) return a->stencil < b->stencil ? -1 : 1;
    return (a->seed > b->seed) - (a->seed < b->seed);
}

slv_status slv_nodes_create(slv_site *site, const slv_node_seed *seeds, size_t count,
                            slv_node_set *set, slv_error *error)
{
    *set = (slv_node_set){.count = count,
                          .nodes = SLV_NEW(site->arena, slv_boundary_node, count),
                          .reports = SLV_NEW(site->arena, slv_node_report, count),
                          .labels = SLV_NEW(site->arena, struct slv_node_label, count)};
    slv_boundary_node *by_seed = SLV_NEW(&site->scratch, slv_boundary_node, count);
    if (site->arena->failed || !by_seed) return slv_no_memory(error);
    for (size_t n = 0; n < count; n++)
        set->labels[n] = (struct slv_node_label){seeds[n].boundary, SLV_NODE_FREE, 0, n};
    qsort(set->labels, count, sizeof *set->labels, compare_labels);
    evaluator formulas = {.boundary = -1};
    slv_status status = SLV_OK;
    for (size_t n = 0; n < count && status == SLV_OK; n++) {
        size_t seed = set->labels[n].seed;
        status =
            make_node(site, &formulas, &seeds[seed], &by_seed[seed], &set->labels[n].kind, error);
        by_seed[seed].number = seed;
        if (by_seed[seed].stencil) set->labels[n].stencil = by_seed[seed].stencil->number;
    }
    evaluator_close(&formulas);
    qsort(set->labels, count, sizeof *set->labels, compare_labels);
    for (size_t n = 0; n < count; n++) set->nodes[n] = by_seed[set->labels[n].seed];
    return status;
}

/* How many nodes from `first` on go into one batch. */
static size_t batch_length(const slv_node_set *set, size_t first, int lanes)
{
    const struct slv_node_label *labels = set->labels + first;
    size_t length = 1;
    while (length < (size_t)lanes && first + length < set->count &&
           labels[length].boundary == labels->boundary && labels[length].kind == labels->kind)
        length++;
    return length;
}

slv_status slv_nodes_batch(slv_node_set *set, const slv_description *description,
                           const slv_node_entry *kernels, const int *conditions, int passes,
                           slv_arena *arena, slv_error *error)
{
    for (size_t n = 0; n < set->count; n += batch_length(set, n, kernels->lanes))
        set->batch_count++;
    size_t bytes = kernels->state_bytes + (size_t)passes * kernels->stage_bytes;
    char *states = slv_arena_take(arena, set->batch_count, bytes);
    slv_batch *batch = set->batches = SLV_NEW(arena, slv_batch, set->batch_count);
    if (!states || !batch) return slv_no_memory(error);
    for (size_t n = 0; n < set->count; n += (size_t)batch++->count, states += bytes) {
        struct slv_node_label label = set->labels[n];
        *batch = (slv_batch){.kind = label.kind,
                             .boundary = label.boundary,
                             .nodes = set->nodes + n,
                             .reports = set->reports + n,
                             .count = (int)batch_length(set, n, kernels->lanes),
                             .state = states};
        batch->is_last = n + (size_t)batch->count == set->count;
        if (label.kind <= SLV_NODE_FREE) continue;
        const slv_boundary *boundary = &description->boundaries[label.boundary];
        batch->condition = conditions[label.boundary];
        batch->is_outflow = boundary->kind == SLV_OUTFLOW || boundary->kind == SLV_COPY;
        batch->unsteady = slv_is_unsteady(description, boundary);
        batch->equations = label.kind == SLV_NODE_STATE || description->model.loops
                               ? description->initial.count
                               : boundary->equation_count;
    }
    return SLV_OK;
}

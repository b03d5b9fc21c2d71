/* Reading and replacing a stepper's state. */
#include "solver/checks/checks.h"

#include "grid/radial.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

const slv_history *slv_stepper_history(const slv_stepper *stepper)
{
    return &stepper->history;
}

const slv_partition *slv_stepper_partition(const slv_stepper *stepper)
{
    return &stepper->partition;
}

slv_geometry *slv_stepper_geometry(const slv_stepper *stepper)
{
    return stepper->geometry;
}

int slv_stepper_threads(const slv_stepper *stepper)
{
    return stepper->block.threads;
}

double slv_stepper_compile_seconds(const slv_stepper *stepper)
{
    return stepper->compile_seconds;
}

slv_row slv_stepper_row(const slv_stepper *stepper, slv_ijk first)
{
    const slv_block *block = &stepper->block;
    const slv_mesh *mesh = &block->mesh;
    slv_ijk at = slv_minus(first, mesh->first);
    return (slv_row){block->fields[0] + slv_offset(&mesh->layout, block->variables, at),
                     mesh->layout.pitch, slv_kind_at(mesh, at), mesh->x[0] + at.of[0]};
}

void slv_stepper_add_excess(const slv_stepper *stepper, slv_sum *sums)
{
    const slv_block *block = &stepper->block;
    for (size_t n = 0; n < block->weighted_count; n++) {
        slv_weighted_point at = block->weighted_points[n];
        slv_row row = slv_stepper_row(stepper, at.point);
        double excess =
            (at.weight - 1) *
            slv_radial_weight(&block->description->grid, slv_reach(block->description), at.point);
        for (int k = 0; k < block->variables; k++)
            slv_sum_add(&sums[slv_tally_of(&block->description->model, k)],
                        excess * row.values[k * row.pitch]);
    }
}

slv_status slv_stepper_adopt(slv_stepper *stepper, const slv_history *history, slv_error *error)
{
    slv_block *block = &stepper->block;
    stepper->history = *history;
    slv_halo_fill(block->halo, block->fields[0]);
    slv_survey survey = slv_present_survey(stepper);
    stepper->maxima = slv_survey_block(block, &survey);
    if (stepper->maxima.failed == 0 && !history->steps) slv_check_field_lines(stepper);
    if (stepper->maxima.failed == 0) return slv_marks_publish(&block->marks, error);
    slv_error cause;
    slv_describe_failure(block, block->fields[0], history->time, &cause);
    return slv_refuse(error, (slv_where){0}, "the given state is not admissible: %.1900s",
                      cause.message);
}

/* Per boundary: counts to sum, and extremes to maximise with the lower ones negated. */
typedef struct {
    int64_t nodes, fallen;
} node_counts;

typedef struct {
    double least, most, slowest, fastest;
} wave_extremes;

static void gather_boundaries(slv_stepper *self, node_counts *counts, wave_extremes *extremes)
{
    size_t boundaries = (size_t)slv_boundary_count(self->description);
    for (size_t b = 0; b < boundaries; b++)
        extremes[b] = (wave_extremes){-INFINITY, -INFINITY, -INFINITY, -INFINITY};
    for (size_t b = 0; b < self->block.ends.nodes.batch_count; b++) {
        const slv_batch *batch = &self->block.ends.nodes.batches[b];
        node_counts *count = &counts[batch->boundary];
        wave_extremes *waves = &extremes[batch->boundary];
        slv_count_nodes(&self->block, batch, &count->nodes, &count->fallen);
        for (const slv_node_report *node = batch->reports; node < batch->reports + batch->count;
             node++) {
            waves->least = fmax(waves->least, -node->least_incoming);
            waves->most = fmax(waves->most, node->least_incoming);
            waves->slowest = fmax(waves->slowest, -node->slowest);
            waves->fastest = fmax(waves->fastest, node->fastest);
        }
    }
    slv_ranks_sum(self->ranks, (int64_t *)counts, 2 * boundaries);
    slv_ranks_max(self->ranks, (double *)extremes, 4 * boundaries);
    for (size_t b = 0; b < boundaries; b++) {
        if (!self->history.steps) counts[b].fallen = 0;
        wave_extremes waves = counts[b].nodes ? extremes[b] : (wave_extremes){0};
        self->boundary_facts[b] =
            (slv_boundary_facts){counts[b].nodes, counts[b].fallen,  -(int)waves.least,
                                 (int)waves.most, 0 - waves.slowest, waves.fastest};
    }
}

slv_status slv_stepper_facts(slv_stepper *stepper, slv_facts *facts, slv_error *error)
{
    slv_arena arena = {0};
    node_counts *counts = SLV_NEW(&arena, node_counts, slv_boundary_count(stepper->description));
    wave_extremes *extremes =
        SLV_NEW(&arena, wave_extremes, slv_boundary_count(stepper->description));
    slv_status status =
        slv_ranks_agree(stepper->ranks, counts && extremes ? SLV_OK : slv_no_memory(error), error);
    if (status == SLV_OK) {
        /* The survey also finds the stiffness; the steps keep the maxima that they found. */
        slv_maxima kept = stepper->maxima;
        slv_survey survey = slv_present_survey(stepper);
        survey.wants_stiffness = true;
        stepper->maxima = slv_survey_block(&stepper->block, &survey);
        slv_find_boundary_values(stepper, true);
        gather_boundaries(stepper, counts, extremes);
        slv_pace pace = slv_natural_pace(stepper);
        *facts = (slv_facts){.diffusive_share = slv_diffusive_share(stepper, &pace),
                             .cfl = stepper->cfl,
                             .step = fmin(pace.step, stepper->description->time.end),
                             .stiffness = stepper->maxima.stiffness,
                             .grid_bytes = slv_grid_bytes(stepper),
                             .boundaries = stepper->boundary_facts};
        memcpy(facts->speed, pace.speed, sizeof pace.speed);
        memcpy(facts->diffusivity, pace.diffusivity, sizeof pace.diffusivity);
        stepper->maxima = kept;
    }
    slv_arena_free(&arena);
    return status;
}

/* Reading and replacing a stepper's state. */
#include "solver/stepper.h"

#include <math.h>
#include <stdlib.h>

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
    return stepper->threads;
}

double slv_stepper_compile_seconds(const slv_stepper *stepper)
{
    return stepper->compile_seconds;
}

slv_row slv_stepper_row(const slv_stepper *stepper, slv_index j)
{
    const slv_mesh *mesh = &stepper->mesh;
    j -= stepper->partition.own.from[1];
    return (slv_row){stepper->fields[0] + j * stepper->variables * mesh->pitch, mesh->pitch,
                     mesh->kind + j * mesh->pitch, mesh->x[0], mesh->x[1][j]};
}

slv_status slv_stepper_adopt(slv_stepper *stepper, const slv_history *history, slv_error *error)
{
    stepper->history = *history;
    slv_fill_halo(stepper, stepper->fields[0]);
    slv_survey_state(stepper);
    if (stepper->maxima.failed == 0) return slv_marks_publish(stepper, error);
    slv_error cause;
    slv_describe_failure(stepper, stepper->fields[0], history->time, &cause);
    slv_forget_blame(stepper);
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
    size_t boundaries = (size_t)self->boundary_count;
    for (size_t b = 0; b < boundaries; b++)
        extremes[b] = (wave_extremes){-INFINITY, -INFINITY, -INFINITY, -INFINITY};
    for (size_t b = 0; b < self->edges.nodes.batch_count; b++) {
        const slv_batch *batch = &self->edges.nodes.batches[b];
        node_counts *count = &counts[batch->boundary];
        wave_extremes *waves = &extremes[batch->boundary];
        slv_count_nodes(self, batch, &count->nodes, &count->fallen);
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
        wave_extremes waves = counts[b].nodes ? extremes[b] : (wave_extremes){0};
        self->boundary_facts[b] =
            (slv_boundary_facts){counts[b].nodes, counts[b].fallen,  -(int)waves.least,
                                 (int)waves.most, 0 - waves.slowest, waves.fastest};
    }
}

slv_status slv_stepper_facts(slv_stepper *stepper, slv_facts *facts, slv_error *error)
{
    slv_arena arena = {0};
    node_counts *counts = SLV_NEW(&arena, node_counts, stepper->boundary_count);
    wave_extremes *extremes = SLV_NEW(&arena, wave_extremes, stepper->boundary_count);
    slv_status status =
        slv_agree(stepper, counts && extremes ? SLV_OK : slv_no_memory(error), error);
    if (status == SLV_OK) {
        /* The survey also finds the stiffness; the steps keep the maxima that they found. */
        slv_maxima kept = stepper->maxima;
        slv_survey_state(stepper);
        slv_begin_edges(stepper, true);
        gather_boundaries(stepper, counts, extremes);
        slv_pace pace = slv_natural_pace(stepper);
        *facts = (slv_facts){.speed = {pace.speed[0], pace.speed[1]},
                             .cfl = stepper->cfl,
                             .step = fmin(pace.step, stepper->description->time.end),
                             .stiffness = stepper->maxima.stiffness,
                             .bytes = slv_grid_bytes(stepper),
                             .boundaries = stepper->boundary_facts};
        stepper->maxima = kept;
    }
    slv_arena_free(&arena);
    return status;
}

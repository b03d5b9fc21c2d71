#include "solver/passes.h"

#include "base/vectors.h"
#include "interior/kernels/interior_tuning.h"
#include "model/structure.h"

#include <math.h>

enum { BATCHES_AT_A_TIME = 4 }; /* handed to a thread */

slv_maxima slv_survey_block(const slv_block *block, const slv_survey *survey)
{
    return slv_sweep(&block->sweeper, block->sweeper.kernels->survey, survey);
}

static slv_node_maxima survey_nodes(const slv_block *block)
{
    slv_node_maxima all = {0};
    for (size_t b = 0; b < block->ends.nodes.batch_count; b++) {
        const slv_batch *batch = &block->ends.nodes.batches[b];
        for (int d = 0; d < SLV_AXES; d++) {
            all.speed[d] = fmax(all.speed[d], batch->speed[d]);
            all.diffusivity[d] = fmax(all.diffusivity[d], batch->diffusivity[d]);
        }
        all.crossing_rate = fmax(all.crossing_rate, batch->crossing_rate);
    }
    slv_ranks_max(block->ranks, (double *)&all, sizeof all / sizeof(double));
    return all;
}

slv_node_start slv_start_of_step(const slv_block *block, double time, const slv_maxima *maxima)
{
    return (slv_node_start){.field = block->fields[0],
                            .time = time,
                            .speed = slv_largest(maxima->speed),
                            .scale = maxima->scale,
                            .marks =
                                slv_shores_are_marked(&block->shores) ? block->marks.kinds : NULL};
}

slv_node_maxima slv_begin_nodes(slv_block *block, const slv_node_start *start)
{
    if (!block->node_kernels) return (slv_node_maxima){0};
    slv_node_set *nodes = &block->ends.nodes;
#pragma omp parallel for num_threads(block->threads) schedule(dynamic, BATCHES_AT_A_TIME)
    for (size_t b = 0; b < nodes->batch_count; b++)
        block->node_kernels->begin(&block->mesh, start, &nodes->batches[b]);
    return survey_nodes(block);
}

slv_node_maxima slv_look_ahead(slv_block *block, double time)
{
    slv_node_set *nodes = &block->ends.nodes;
#pragma omp parallel for num_threads(block->threads) schedule(dynamic, BATCHES_AT_A_TIME)
    for (size_t b = 0; b < nodes->batch_count; b++)
        if (nodes->batches[b].unsteady) block->node_kernels->look_ahead(time, &nodes->batches[b]);
    return survey_nodes(block);
}

static double relative_range(const slv_model *model, const slv_maxima *maxima)
{
    uint64_t in_vectors = slv_vector_components(model);
    double range = 0;
    for (int k = 0; k < model->tallied.count; k++)
        if (!(in_vectors >> k & 1) && maxima->scale[k] > 0)
            range = fmax(range, 1 - 1 / (maxima->scale[k] * maxima->over_least[k]));
    return range;
}

static slv_splitting splitting_of(const slv_block *block, const slv_pace *pace,
                                  const slv_maxima *start)
{
    double points = (double)slv_longest_axis(&block->description->grid);
    slv_splitting splitting = {.epsilon = block->description->scheme.order == 3
                                              ? THIRD_ORDER_EPSILON / (points * points)
                                              : FIFTH_ORDER_EPSILON,
                               .scale = start->scale,
                               .upwinding = pace->upwinding,
                               .marks_take_alpha = pace->marks_take_alpha,
                               .range = relative_range(&block->description->model, start)};
    /* The paper splits by the grid's speeds alone. A first-order flux keeps a state admissible only
     * at the full speed. */
    double share =
        block->description->scheme.weights == SLV_SCALED_WEIGHTS ? BOUNDARY_SPLITTING : 0;
    if (block->marks.count) share = 1;
    for (int d = 0; d < SLV_AXES; d++)
        splitting.alpha[d] = fmax(start->speed[d], share * pace->speed[d]);
    double most = slv_largest(splitting.alpha);
    for (int d = 0; d < SLV_AXES; d++)
        if (splitting.alpha[d] > (1 - SAME_SPEED) * most) splitting.alpha[d] = most;
    return splitting;
}

static double *field_or_null(double *const *fields, int number)
{
    return number == SLV_NO_FIELD ? NULL : fields[number];
}

static void describe_pass(const slv_block *block, const slv_plan *plan, const slv_pace *pace, int p,
                          slv_splitting splitting, slv_pass *pass)
{
    const slv_planned_pass *planned = &plan->passes[p];
    double time = pace->time, step = pace->step;
    *pass = (slv_pass){.start = block->fields[0],
                       .stage = block->fields[planned->stage],
                       .next = block->fields[planned->next],
                       .term_count = planned->term_count,
                       .takes_flux = planned->takes_flux || block->marks.count,
                       .takes_source = planned->takes_source,
                       .merged = plan->merged,
                       .flux_weight = plan->flux[p + 1][p],
                       .source_weight = planned->source_weight,
                       .implicit_weight = plan->source[p + 1][p + 1],
                       .marked_weight = plan->flux_time[p + 1],
                       .flux_rate = field_or_null(block->fields, planned->flux_rate),
                       .source_rate = field_or_null(block->source_fields, planned->source_rate),
                       .implicit_rate = field_or_null(block->source_fields, planned->implicit_rate),
                       .step = step,
                       .flux_time = time + step * plan->flux_time[p],
                       .source_time = time + step * plan->source_time[p],
                       .next_time = time + step * plan->source_time[p + 1],
                       .splitting = splitting,
                       .nodes = block->ends.results,
                       .patches = {block->boundary_faces.patches, block->marks.faces.patches},
                       .cut_rows = block->cut_rows,
                       .marked_rows = block->marks.count ? block->marks.rows : NULL,
                       .faces = block->face_bits,
                       .around = block->marks.kinds,
                       .shore = &block->shores.fields};
    if (p + 2 == plan->stages) pass->payments = block->ledger.payments;
    for (int n = 0; n < planned->term_count; n++) {
        slv_term_kind kind = planned->terms[n].kind;
        double *const *fields = kind == SLV_SOURCE_TERM ? block->source_fields : block->fields;
        pass->terms[n] =
            (slv_term){kind, planned->terms[n].weight, fields[planned->terms[n].field]};
    }
}

/* Every thread of a parallel region calls this. */
static void set_ghosts(slv_block *block, const slv_plan *plan, const slv_pace *pace, int p,
                       const slv_pass *pass)
{
    slv_node_stage stage = {.field = pass->stage,
                            .results = pass->nodes,
                            .marks = block->marks.count ? block->marks.kinds : NULL,
                            .shore = pass->shore,
                            .index = p,
                            .flux_weights = plan->flux[p],
                            .source_weights = plan->source[p],
                            .step = pace->step,
                            .usual_step = pace->usual_step,
                            .flux_time = pass->flux_time,
                            .source_time = pass->source_time,
                            .bend = plan->bend[p],
                            .speed = slv_largest(pass->splitting.alpha),
                            .scale = pass->splitting.scale};
    slv_node_set *nodes = &block->ends.nodes;
#pragma omp for schedule(dynamic, BATCHES_AT_A_TIME)
    for (size_t b = 0; b < nodes->batch_count; b++)
        block->node_kernels->stage(&block->mesh, &stage, &nodes->batches[b]);
}

/* Every thread of a parallel region calls this. */
static void keep_ledger(slv_block *block, const slv_plan *plan, const slv_pace *pace, int p)
{
    const double *weights = plan->flux[plan->stages - 1];
    bool begins = true;
    for (int earlier = 0; earlier < p; earlier++) begins &= weights[earlier] == 0;
    if (weights[p] != 0)
        slv_ledger_record(&block->ledger, &block->ends.results, pace->step * weights[p], begins);
    if (p + 2 < plan->stages) return;
    slv_ledger_try step = {.start = block->fields[0],
                           .time = pace->time,
                           .marked = block->marks.count ? &block->marks.faces : NULL,
                           .shores = slv_shores_are_marked(&block->shores) ? &block->shores : NULL};
    for (int stage = 0; stage <= p; stage++) step.duration += pace->step * weights[stage];
    slv_ledger_settle(&block->ledger, block->node_kernels, &step);
}

/* Every thread of a parallel region calls this. */
static void take_pass(slv_block *block, const slv_plan *plan, const slv_pace *pace, int p,
                      const slv_pass *pass, slv_maxima *found)
{
    const slv_sweeper *sweeper = &block->sweeper;
    if (block->ends.nodes.count) set_ghosts(block, plan, pace, p, pass);
    if (block->boundary_faces.count && pass->takes_flux)
        slv_sweep_faces(sweeper, &block->boundary_faces, pass);
    /* Marked points keep the first-order flux of the step's start in every stage. */
    if (block->marks.faces.count && p == 0) slv_sweep_faces(sweeper, &block->marks.faces, pass);
    if (!slv_ledger_is_idle(&block->ledger)) keep_ledger(block, plan, pace, p);
    slv_sweep_tiles(sweeper, sweeper->kernels->pass, pass, found);
}

/* Finds the fluxes that marked points keep through the step, in a model that dries. */
static void cross_shores(slv_block *block, double step, const double *scale)
{
    const slv_node_set *nodes = &block->ends.nodes;
    slv_shores_cross(&block->shores, step, scale);
#pragma omp parallel for num_threads(block->threads) schedule(dynamic, BATCHES_AT_A_TIME)
    for (size_t b = 0; b < nodes->batch_count; b++)
        block->node_kernels->shore(&block->mesh, &block->shores.fields, &nodes->batches[b]);
    slv_shores_limit(&block->shores);
}

int slv_try_step(slv_block *block, const slv_plan *plan, const slv_pace *pace,
                 const slv_maxima *start, slv_control control, double *error)
{
    if (slv_shores_are_marked(&block->shores)) cross_shores(block, pace->step, start->scale);
    slv_splitting splitting = splitting_of(block, pace, start);
    for (int p = 0; p + 1 < plan->stages; p++) {
        slv_pass pass;
        describe_pass(block, plan, pace, p, splitting, &pass);
        control.weight = plan->flux[plan->stages - 1][p];
        control.begins = p == 0, control.ends = p + 2 == plan->stages;
        pass.control = control;
        slv_maxima found = {0};
        slv_sweeper_reset(&block->sweeper);
#pragma omp parallel num_threads(block->threads)
        take_pass(block, plan, pace, p, &pass, &found);
        double verdict[] = {found.failed, found.error};
        slv_ranks_max(block->ranks, verdict, SLV_COUNT(verdict));
        if (verdict[0] > 0) return p;
        *error = verdict[1];
        if (!control.ends) slv_halo_fill(block->halo, pass.next);
    }
    return -1;
}

double *slv_field_after(const slv_block *block, const slv_plan *plan, int pass)
{
    return block->fields[plan->passes[pass].next];
}

void slv_accept_step(slv_block *block, const slv_plan *plan)
{
    double **end = &block->fields[plan->passes[plan->stages - 2].next];
    double *start = block->fields[0];
    block->fields[0] = *end;
    *end = start;
}

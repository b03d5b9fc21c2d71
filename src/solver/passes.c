/* Runs the kernels over a rank's block, on its threads. */
#include "solver/stepper.h"

#include <math.h>
#include <omp.h>
#include <string.h>

/* Boundary states set the step, but only this share of their speed goes into the splitting: it is
 * enough for stability, and the splitting's speed is the interior's dissipation. */
static const double EDGE_SPLITTING = 0.5;
/* epsilon over the squared split fluxes. At third order it shrinks with the grid, to keep the order
 * at extrema; WENO-Z needs it only against division by 0. */
static const double THIRD_ORDER_EPSILON = 16, FIFTH_ORDER_EPSILON = 1e-12;

enum { BATCHES_AT_A_TIME = 4, GROUPS_AT_A_TIME = 16 }; /* of work handed to a thread */

static void merge(const slv_stepper *self, slv_maxima *all, const slv_survey *survey, size_t failed)
{
#pragma omp critical(slv_maxima)
    {
        all->failed += (double)failed;
        all->stiffness = fmax(all->stiffness, survey->stiffness);
        for (int d = 0; d < SLV_AXES; d++) all->speed[d] = fmax(all->speed[d], survey->speed[d]);
        for (int k = 0; k < self->variables; k++)
            all->scale[k] = fmax(all->scale[k], survey->scale[k]);
    }
}

static void reduce(const slv_stepper *self, slv_maxima *maxima)
{
    size_t count = offsetof(slv_maxima, scale) / sizeof(double) + (size_t)self->variables;
    slv_ranks_max(self->ranks, (double *)maxima, count);
}

void slv_survey_state(slv_stepper *self)
{
    self->maxima = (slv_maxima){0};
#pragma omp parallel num_threads(self->threads)
    {
        double scale[SLV_MAX_VARIABLES] = {0};
        slv_survey survey = {.scale = scale, .wants_stiffness = true};
        size_t failed = 0;
#pragma omp for schedule(dynamic) nowait
        for (size_t t = 0; t < self->tile_count; t++)
            failed += self->sweep->survey(&self->mesh, self->fields[0], self->history.time,
                                          self->tiles[t], &survey);
        merge(self, &self->maxima, &survey, failed);
    }
    reduce(self, &self->maxima);
}

static void reduce_edges(slv_stepper *self)
{
    slv_edge_maxima *all = &self->edge_maxima;
    *all = (slv_edge_maxima){0};
    for (size_t b = 0; b < self->edges.nodes.batch_count; b++) {
        const slv_batch *batch = &self->edges.nodes.batches[b];
        for (int d = 0; d < SLV_AXES; d++) all->speed[d] = fmax(all->speed[d], batch->speed[d]);
        all->crossing_rate = fmax(all->crossing_rate, batch->crossing_rate);
        if (slv_batch_is_troubled(self, batch)) all->troubled = 1;
    }
    slv_ranks_max(self->ranks, (double *)all, sizeof *all / sizeof(double));
}

slv_node_start slv_start_of_step(const slv_stepper *self, bool inspect)
{
    return (slv_node_start){.field = self->fields[0],
                            .time = self->history.time,
                            .speed = fmax(self->maxima.speed[0], self->maxima.speed[1]),
                            .scale = self->maxima.scale,
                            .inspect = inspect};
}

void slv_begin_edges(slv_stepper *self, bool inspect)
{
    if (!self->node_kernels) return;
    slv_node_start start = slv_start_of_step(self, inspect);
    slv_node_set *nodes = &self->edges.nodes;
#pragma omp parallel for num_threads(self->threads) schedule(dynamic, BATCHES_AT_A_TIME)
    for (size_t b = 0; b < nodes->batch_count; b++)
        self->node_kernels->begin(&self->mesh, &start, &nodes->batches[b]);
    reduce_edges(self);
}

void slv_look_ahead(slv_stepper *self, double time)
{
    slv_node_set *nodes = &self->edges.nodes;
#pragma omp parallel for num_threads(self->threads) schedule(dynamic, BATCHES_AT_A_TIME)
    for (size_t b = 0; b < nodes->batch_count; b++)
        if (nodes->batches[b].unsteady)
            self->node_kernels->look_ahead(&self->mesh, time, &nodes->batches[b]);
    reduce_edges(self);
}

static slv_splitting splitting_of(const slv_stepper *self, const slv_pace *pace)
{
    double points = (double)SLV_MAX(self->grid->points[0], self->grid->points[1]);
    slv_splitting splitting = {.epsilon = self->reach == 2 ? THIRD_ORDER_EPSILON / (points * points)
                                                           : FIFTH_ORDER_EPSILON,
                               .scale = self->maxima.scale};
    /* A first-order flux keeps a state admissible only at the full speed. */
    double share = self->marked_points ? 1 : EDGE_SPLITTING;
    for (int d = 0; d < SLV_AXES; d++)
        splitting.alpha[d] = fmax(self->maxima.speed[d], share * pace->speed[d]);
    return splitting;
}

static double *field_or_null(double *const *fields, int number)
{
    return number == SLV_NO_FIELD ? NULL : fields[number];
}

static void describe_pass(const slv_stepper *self, const slv_pace *pace, int p, slv_pass *pass)
{
    const slv_plan *plan = &self->plan;
    const slv_planned_pass *planned = &plan->passes[p];
    double time = self->history.time, step = pace->step;
    *pass = (slv_pass){.start = self->fields[0],
                       .stage = self->fields[planned->stage],
                       .next = self->fields[planned->next],
                       .term_count = planned->term_count,
                       .takes_flux = planned->takes_flux || self->marked_points,
                       .takes_source = planned->takes_source,
                       .merged = plan->merged,
                       .flux_weight = plan->flux[p + 1][p],
                       .source_weight = planned->source_weight,
                       .implicit_weight = plan->source[p + 1][p + 1],
                       .marked_weight = plan->flux_time[p + 1],
                       .flux_rate = field_or_null(self->fields, planned->flux_rate),
                       .source_rate = field_or_null(self->source_fields, planned->source_rate),
                       .implicit_rate = field_or_null(self->source_fields, planned->implicit_rate),
                       .step = step,
                       .flux_time = time + step * plan->flux_time[p],
                       .source_time = time + step * plan->source_time[p],
                       .next_time = time + step * plan->source_time[p + 1],
                       .splitting = splitting_of(self, pace),
                       .ghosts = self->ghosts,
                       .patches = {self->edge_faces.patches, self->marked_faces.patches},
                       .cut_rows = self->cut_rows,
                       .marked_rows = self->marked_points ? self->marked_rows : NULL};
    for (int n = 0; n < planned->term_count; n++) {
        slv_term_kind kind = planned->terms[n].kind;
        double *const *fields = kind == SLV_SOURCE_TERM ? self->source_fields : self->fields;
        pass->terms[n] =
            (slv_term){kind, planned->terms[n].weight, fields[planned->terms[n].field]};
    }
}

/* These three share their loops among the threads that call them. */
static void share_nodes(slv_stepper *self, const slv_pace *pace, int p, const slv_pass *pass)
{
    slv_node_stage stage = {.field = pass->stage,
                            .ghosts = self->ghosts,
                            .marks = self->marked_points ? self->around : NULL,
                            .index = p,
                            .flux_weights = self->plan.flux[p],
                            .source_weights = self->plan.source[p],
                            .step = pace->step,
                            .full_step = pace->full_step,
                            .flux_time = pass->flux_time,
                            .source_time = pass->source_time,
                            .speed = fmax(pass->splitting.alpha[0], pass->splitting.alpha[1]),
                            .scale = self->maxima.scale};
    slv_node_set *nodes = &self->edges.nodes;
#pragma omp for schedule(dynamic, BATCHES_AT_A_TIME)
    for (size_t b = 0; b < nodes->batch_count; b++)
        self->node_kernels->stage(&self->mesh, &stage, &nodes->batches[b]);
}

static void share_faces(const slv_stepper *self, const slv_face_set *set, const slv_pass *pass)
{
    size_t along_x = (set->lists[0].count + SLV_GROUP - 1) / SLV_GROUP * SLV_GROUP;
#pragma omp for schedule(dynamic, GROUPS_AT_A_TIME)
    for (size_t f = 0; f < set->patches.stride; f += SLV_GROUP)
        self->sweep->faces(&self->mesh, pass, &set->lists[f >= along_x],
                           f < along_x ? f : f - along_x);
}

static void share_tiles(const slv_stepper *self, const slv_pass *pass, bool last,
                        slv_maxima *maxima)
{
    double scale[SLV_MAX_VARIABLES] = {0};
    slv_survey survey = {.scale = scale, .wants_stiffness = self->plan.is_explicit};
    char *work = self->work + (size_t)omp_get_thread_num() * self->sweep->work_bytes;
    size_t failed = 0;
    /* A thread takes the same tiles in every pass, which its cache may still hold. Then it helps
     * the others, from the far ends of their shares. */
    size_t count = self->tile_count, threads = (size_t)omp_get_num_threads();
    size_t thread = (size_t)omp_get_thread_num();
    size_t first = count * thread / threads, own = count * (thread + 1) / threads - first;
    for (size_t n = 0; n < count; n++) {
        size_t t = n < own ? first + n : (first + count - 1 - (n - own)) % count;
        bool taken;
#pragma omp atomic capture
        {
            taken = self->tile_taken[t];
            self->tile_taken[t] = true;
        }
        if (!taken)
            failed +=
                self->sweep->pass(&self->mesh, pass, self->tiles[t], last ? &survey : NULL, work);
    }
    if (last || failed) merge(self, maxima, &survey, failed);
}

int slv_try_step(slv_stepper *self, const slv_pace *pace, slv_maxima *end)
{
    for (int p = 0; p + 1 < self->plan.stages; p++) {
        slv_pass pass;
        describe_pass(self, pace, p, &pass);
        *end = (slv_maxima){0};
        memset(self->tile_taken, 0, self->tile_count * sizeof *self->tile_taken);
#pragma omp parallel num_threads(self->threads)
        {
            if (self->edges.count) share_nodes(self, pace, p, &pass);
            if (self->edges.count && pass.takes_flux) share_faces(self, &self->edge_faces, &pass);
            /* Marked points keep the first-order flux of the step's start in every stage. */
            if (self->marked_points && p == 0) share_faces(self, &self->marked_faces, &pass);
            share_tiles(self, &pass, p + 2 == self->plan.stages, end);
        }
        reduce(self, end);
        if (end->failed > 0) return p;
        slv_fill_halo(self, pass.next);
    }
    return -1;
}

/* Solvers. */
#include "api/handles.h"
#include "case/reshape.h"
#include "output/change.h"
#include "output/earlier.h"
#include "output/summary.h"

#include <omp.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* GCC's OpenMP keeps its idle threads, and the child of a fork would wait for them for ever. So the
 * forking thread dismisses its own first; parent and child start new ones when they need them.
 * LLVM's OpenMP sees to that itself. */
#ifndef KMP_VERSION_MAJOR
static void dismiss_threads(void)
{
    omp_pause_resource_all(omp_pause_soft);
}

__attribute__((constructor)) static void prepare_for_forks(void)
{
    pthread_atfork(dismiss_threads, NULL, NULL);
}
#endif

static slv_status allocate(const slv_team *team, slv_solver **solver, slv_error *error)
{
    *solver = calloc(1, sizeof **solver);
    slv_status status =
        slv_ranks_agree(slv_ranks_of(team), *solver ? SLV_OK : slv_no_memory(error), error);
    return *solver ? status : SLV_NO_MEMORY;
}

/* The names outlast every change of the solver. */
static slv_status keep_names(slv_solver *solver, slv_error *error)
{
    slv_run *run = &solver->run;
    int count = 0;
    while (slv_parameter_name(run->description, count)) count++;
    solver->parameter_count = (size_t)count;
    solver->parameters = SLV_NEW(&run->arena, const char *, count);
    for (int k = 0; solver->parameters && k < count; k++) {
        const char *name = slv_parameter_name(run->description, k);
        solver->parameters[k] = slv_arena_string(&run->arena, name, strlen(name));
    }
    return slv_ranks_agree(run->ranks, run->arena.failed ? slv_no_memory(error) : SLV_OK, error);
}

static slv_status keep_if_made(slv_status status, slv_solver **solver, slv_error *error)
{
    if (status == SLV_OK) status = keep_names(*solver, error);
    if (status == SLV_OK) return SLV_OK;
    slv_solver_destroy(*solver);
    *solver = NULL;
    return status;
}

slv_status slv_solver_create_refined(const slv_case *problem, int halvings, const slv_team *team,
                                     int threads, slv_solver **solver, slv_error *error)
{
    const slv_case_source source = {.file = problem->file,
                                    .text = problem->text,
                                    .size = problem->text ? strlen(problem->text) : 0,
                                    .settings = problem->settings,
                                    .setting_count = problem->setting_count,
                                    .halvings = halvings};
    slv_status status = allocate(team, solver, error);
    if (status == SLV_OK)
        status = slv_run_create(&source, slv_ranks_of(team), threads, &(*solver)->run, error);
    return keep_if_made(status, solver, error);
}

slv_status slv_solver_create(const slv_case *problem, const slv_team *team, int threads,
                             slv_solver **solver, slv_error *error)
{
    return slv_solver_create_refined(problem, 0, team, threads, solver, error);
}

slv_status slv_solver_resume(const char *folder, const char *const *settings, size_t count,
                             const slv_team *team, int threads, slv_solver **solver,
                             slv_error *error)
{
    slv_status status = allocate(team, solver, error);
    if (status == SLV_OK)
        status = slv_run_resume(folder, settings, count, slv_ranks_of(team), threads,
                                &(*solver)->run, error);
    return keep_if_made(status, solver, error);
}

void slv_solver_destroy(slv_solver *solver)
{
    if (!solver) return;
    slv_run_free(&solver->run);
    slv_text_free(&solver->answer);
    free(solver);
}

slv_status slv_solver_set(slv_solver *solver, const char *const *settings, size_t count,
                          slv_error *error)
{
    return slv_run_change(&solver->run, settings, count, error);
}

slv_status slv_solver_write_to(slv_solver *solver, const char *folder, slv_reuse reuse,
                               slv_error *error)
{
    if (reuse != SLV_RENUMBER) SLV_TRY(slv_spare_earlier(&solver->run, folder, error));
    return slv_run_write_to(&solver->run, folder, reuse, error);
}

slv_status slv_solver_step(slv_solver *solver, slv_error *error)
{
    return slv_run_step(&solver->run, error);
}

slv_status slv_solver_run(slv_solver *solver, slv_callback callback, void *data, slv_error *error)
{
    slv_run *run = &solver->run;
    for (;;) {
        int64_t stops = callback && callback(solver, data) != 0;
        if (run->phase == SLV_RUN_FINISHED) return SLV_OK;
        slv_ranks_sum(run->ranks, &stops, 1);
        if (stops) return slv_run_interrupt(run, error);
        SLV_TRY(slv_run_step(run, error));
    }
}

const slv_info *slv_solver_info(slv_solver *solver)
{
    const slv_run *run = &solver->run;
    const slv_description *description = run->description;
    const slv_history *history = slv_stepper_history(run->stepper);
    slv_quantities variables = description->model.variables;
    for (int k = 0; k < variables.count; k++) solver->variables[k] = variables.items[k].name;
    solver->info = (slv_info){
        .finished = run->phase == SLV_RUN_FINISHED,
        .time = history->time,
        .end = description->time.end,
        .last_step = history->last_step,
        .steps = history->steps,
        .max_steps = description->time.max_steps,
        .dimension = description->grid.dimension,
        .shape = {description->grid.points[0], description->grid.points[1],
                  description->grid.points[2]},
        .points = (size_t)slv_range_size(slv_range_of_grid(&description->grid)),
        .fluid_points = (size_t)slv_stepper_partition(run->stepper)->fluid_points,
        .variable_count = (size_t)variables.count,
        .variables = solver->variables,
        .folder = run->path.data,
        .warnings = run->warnings.size ? run->warnings.data : "",
        .steady = run->is_steady,
        .parameter_count = solver->parameter_count,
        .parameter_names = solver->parameters,
        .parameters = description->parameters,
    };
    return &solver->info;
}

static slv_status answer(slv_solver *solver,
                         slv_status (*describe)(slv_run *, slv_text *, slv_error *),
                         const char **json, slv_error *error)
{
    *json = "";
    slv_text_free(&solver->answer);
    SLV_TRY(describe(&solver->run, &solver->answer, error));
    if (solver->answer.size) *json = solver->answer.data;
    return SLV_OK;
}

slv_status slv_solver_summary(slv_solver *solver, const char **json, slv_error *error)
{
    return answer(solver, slv_summary_json, json, error);
}

slv_status slv_solver_facts(slv_solver *solver, const char **json, slv_error *error)
{
    return answer(solver, slv_facts_json, json, error);
}

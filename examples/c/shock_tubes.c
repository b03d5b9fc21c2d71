/* Solves the shipped shock tube for two gases side by side, and prints the pressure behind each
 * shock. For gamma = 1.4 the exact value is 0.30313.
 *
 *     cc shock_tubes.c $(pkg-config --cflags --libs selvage) */
#include <selvage.h>

#include <stdio.h>
#include <stdlib.h>

enum { GASES = 2 };
static const double GAMMA[GASES] = {1.4, 5.0 / 3};

static slv_status create_solvers(slv_solver *solvers[GASES], slv_error *error)
{
    const char *yaml;
    slv_case *tube = NULL;
    slv_status status = slv_shipped_text(SLV_EXAMPLES, "shock-tube", &yaml, error);
    if (status == SLV_OK) status = slv_case_from_string(yaml, &tube, error);
    if (status == SLV_OK) status = slv_case_set(tube, "time.end=0.2", error);
    for (int k = 0; k < GASES && status == SLV_OK; k++) {
        status = slv_case_set_number(tube, "parameters.gamma", GAMMA[k], error);
        if (status == SLV_OK) status = slv_solver_create(tube, NULL, 0, &solvers[k], error);
    }
    slv_case_destroy(tube);
    return status;
}

/* Keeps the longest step. Returning 1 would interrupt the run. */
static int watch(slv_solver *solver, void *data)
{
    double *longest = data, step = slv_solver_info(solver)->last_step;
    if (step > *longest) *longest = step;
    return 0;
}

static slv_status solve(slv_solver *solver, double gamma, slv_error *error)
{
    double longest = 0;
    slv_status status = slv_solver_run(solver, watch, &longest, error);
    if (status != SLV_OK) return status;

    size_t points = slv_solver_info(solver)->points;
    double *pressure = malloc(points * sizeof *pressure);
    status = slv_solver_field(solver, "p", pressure, points, error); /* refuses NULL */
    if (status == SLV_OK && pressure)
        printf("gamma %.3f: pressure %.4f, longest step %.2e\n", gamma, pressure[3 * points / 4],
               longest);
    free(pressure);
    return status;
}

int main(void)
{
    slv_error error;
    slv_solver *solvers[GASES] = {NULL};
    slv_status status = create_solvers(solvers, &error);
    for (int k = 0; k < GASES && status == SLV_OK; k++)
        status = solve(solvers[k], GAMMA[k], &error);
    for (int k = 0; k < GASES; k++) slv_solver_destroy(solvers[k]);
    if (status != SLV_OK) fprintf(stderr, "%s\n", error.message);
    return status == SLV_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}

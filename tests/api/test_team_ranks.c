/* Teams made of a host's own communicators. */
#include "support/check.h"

#ifdef SLV_HAVE_MPI
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { POINTS = 40 };

static const char WAVE[] = "model: {equations: {u: {flux: speed*u}}, positive: [u]}\n"
                           "parameters: {speed: 1}\n"
                           "domain: {x: [0, 1]}\n"
                           "grid: {points: [40]}\n"
                           "initial: {u: 2 + sin(2*pi*x)}\n"
                           "boundary: {default: periodic}\n"
                           "time: {end: 0.25}\n";

static slv_status set_speed(slv_solver *solver, int speed, slv_error *error)
{
    char setting[64];
    snprintf(setting, sizeof setting, "parameters.speed=%d", speed);
    return slv_solver_set(solver, (const char *[]){setting}, 1, error);
}

/* The speed changes after a step. */
static void solve(const slv_team *team, int size, int speed, double u[POINTS])
{
    slv_error error;
    slv_case *problem;
    slv_solver *solver;
    assert_ok(slv_case_from_string(WAVE, &problem, &error));
    assert_ok(slv_solver_create(problem, team, 1, &solver, &error));
    slv_case_destroy(problem);
    assert_ok(slv_solver_step(solver, &error));
    if (size > 1) {
        assert_int_equal(set_speed(solver, slv_team_rank(team), &error), SLV_BAD_INPUT);
        assert_non_null(strstr(error.message, "different cases"));
    }
    assert_ok(set_speed(solver, speed, &error));
    assert_ok(slv_solver_run(solver, NULL, NULL, &error));
    assert_ok(slv_solver_get_state(solver, u, POINTS, &error));
    slv_solver_destroy(solver);
}

static void each_half_of_the_world_has_its_own_run(void **state)
{
    (void)state;
    int rank, size;
    MPI_Comm half;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, rank, &half);
    MPI_Comm_size(half, &size);
    slv_error error;
    slv_team *team;
    assert_int_equal(slv_team_from_communicator(MPI_Comm_c2f(MPI_COMM_NULL), &team, &error),
                     SLV_BAD_INPUT);
    assert_ok(slv_team_from_communicator(MPI_Comm_c2f(half), &team, &error));
    MPI_Comm_free(&half);
    assert_int_equal(slv_team_rank(team), rank / 2);
    double u[POINTS], alone[POINTS];
    solve(team, size, 2 + rank % 2, u);
    slv_team_leave(team);
    if (rank >= 2) return;
    solve(NULL, 1, 2 + rank % 2, alone);
    assert_memory_equal(u, alone, sizeof u);
}
#endif

static void a_communicator_needs_mpi_to_be_running(void **state)
{
    (void)state;
    slv_error error;
    slv_team *team;
    assert_int_not_equal(slv_team_from_communicator(0, &team, &error), SLV_OK);
    assert_null(team);
}

int main(void)
{
    const struct CMUnitTest before[] = {cmocka_unit_test(a_communicator_needs_mpi_to_be_running)};
    int failed = cmocka_run_group_tests(before, NULL, NULL);
#ifdef SLV_HAVE_MPI
    const struct CMUnitTest within[] = {cmocka_unit_test(each_half_of_the_world_has_its_own_run)};
    if (!getenv("OMPI_COMM_WORLD_SIZE") && !getenv("PMI_SIZE")) return failed;
    int threading;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading);
    if (cmocka_run_group_tests(within, NULL, NULL)) MPI_Abort(MPI_COMM_WORLD, 1);
    MPI_Finalize();
#endif
    return failed;
}

/* The public API, used as a host program would. */
#include "support/check.h"

#include <ftw.h>
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

enum { POINTS = 40 };

static const char WAVE[] = "model: {equations: {u: {flux: speed*u}}, positive: [u]}\n"
                           "parameters: {speed: 1}\n"
                           "domain: {x: [0, 1]}\n"
                           "grid: {points: [40]}\n"
                           "initial: {u: 2 + sin(2*pi*x)}\n"
                           "boundary: {default: periodic}\n"
                           "time: {end: 0.25}\n"
                           "output: {formats: [csv], every: 0.1}\n";

static slv_solver *create(const char *setting, const char *another)
{
    slv_error error;
    slv_case *problem;
    slv_solver *solver;
    assert_ok(slv_case_from_string(WAVE, &problem, &error));
    if (setting) assert_ok(slv_case_set(problem, setting, &error));
    if (another) assert_ok(slv_case_set(problem, another, &error));
    assert_ok(slv_solver_create(problem, NULL, 0, &solver, &error));
    slv_case_destroy(problem);
    return solver;
}

static void finish(slv_solver *solver, double u[POINTS])
{
    slv_error error;
    assert_ok(slv_solver_run(solver, NULL, NULL, &error));
    assert_ok(slv_solver_get_state(solver, u, POINTS, &error));
    slv_solver_destroy(solver);
}

static void assert_wave(const double u[POINTS], double mean, double shift)
{
    for (int i = 0; i < POINTS; i++)
        assert_near(u[i], mean + sin(2 * SLV_PI * ((i + 0.5) / POINTS - shift)), 1e-3);
}

static void two_solvers_step_in_turn(void **state)
{
    (void)state;
    slv_error error;
    slv_solver *right = create(NULL, NULL), *left = create("parameters.speed=-2", NULL);
    while (!slv_solver_info(right)->finished || !slv_solver_info(left)->finished) {
        assert_ok(slv_solver_step(right, &error));
        assert_ok(slv_solver_step(left, &error));
    }
    assert_true(slv_solver_info(right)->time == 0.25);
    double u[POINTS], alone[POINTS];
    finish(left, u);
    assert_wave(u, 2, -0.5);
    finish(right, u);
    assert_wave(u, 2, 0.25);
    finish(create(NULL, NULL), alone);
    assert_memory_equal(u, alone, sizeof u);
}

static void a_number_is_set_to_the_bit(void **state)
{
    (void)state;
    slv_error error;
    slv_case *problem;
    slv_solver *solver;
    double speed[POINTS];
    assert_ok(slv_case_from_string(WAVE, &problem, &error));
    assert_int_equal(slv_case_set_number(problem, "parameters.speed", NAN, &error), SLV_BAD_INPUT);
    assert_ok(slv_case_set_number(problem, "parameters.speed", -SLV_PI / 7, &error));
    assert_ok(slv_solver_create(problem, NULL, 1, &solver, &error));
    assert_ok(slv_solver_field(solver, "speed", speed, POINTS, &error));
    assert_true(speed[0] == -SLV_PI / 7);
    slv_solver_destroy(solver);
    slv_case_destroy(problem);
}

static void errors_are_values(void **state)
{
    (void)state;
    slv_error error;
    slv_case *problem;
    slv_solver *solver;
    assert_ok(slv_case_from_string(WAVE, &problem, &error));
    assert_ok(slv_case_set(problem, "time.cfll=0.1", &error));
    assert_int_equal(slv_solver_create(problem, NULL, 0, &solver, &error), SLV_BAD_INPUT);
    assert_null(solver);
    assert_int_equal(error.status, SLV_BAD_INPUT);
    assert_mentions(error.message, "'cfl'");
    slv_case_destroy(problem);

    double u[POINTS];
    solver = create(NULL, NULL);
    assert_int_equal(slv_solver_field(solver, "u", u, POINTS - 1, &error), SLV_BAD_INPUT);
    assert_mentions(error.message, "needs 40");
    assert_int_equal(slv_solver_field(solver, "u + w", u, POINTS, &error), SLV_BAD_INPUT);
    assert_mentions(error.message, "'w'");
    finish(solver, u);
    assert_wave(u, 2, 0.25);
}

static void fields_are_formulas_with_nan_in_solids(void **state)
{
    (void)state;
    slv_error error;
    slv_solver *solver =
        create("domain.solids={plug: {box: {x: [0.5, 0.75]}}}", "boundary={default: copy}");
    double values[POINTS];
    assert_int_equal(slv_solver_info(solver)->fluid_points, 30);
    assert_string_equal(slv_solver_info(solver)->variables[0], "u");
    assert_ok(slv_solver_field(solver, "u - sin(2*pi*x) + t", values, POINTS, &error));
    for (int i = 0; i < POINTS; i++) {
        if (i >= 20 && i < 30)
            assert_true(isnan(values[i]));
        else
            assert_near(values[i], 2, 1e-15);
    }
    assert_ok(slv_solver_get_state(solver, values, POINTS, &error));
    assert_ok(slv_solver_set_state(solver, values, POINTS, &error));
    slv_solver_destroy(solver);
}

static double initial_total(slv_solver *solver)
{
    slv_error error;
    const char *text;
    assert_ok(slv_solver_summary(solver, &text, &error));
    json_t *summary = json_loads(text, 0, NULL);
    double total = NAN;
    json_unpack(summary, "{s{s{sF}}}", "totals", "u", "initial", &total);
    json_decref(summary);
    return total;
}

static void a_state_is_taken_or_refused_whole(void **state)
{
    (void)state;
    slv_error error;
    slv_solver *solver = create(NULL, NULL);
    double u[POINTS], kept[POINTS];
    assert_near(initial_total(solver), 2, 1e-14);
    assert_ok(slv_solver_get_state(solver, u, POINTS, &error));
    for (int i = 0; i < POINTS; i++) u[i] += 3;
    assert_ok(slv_solver_set_state(solver, u, POINTS, &error));

    double bad[POINTS] = {1, -1};
    assert_int_equal(slv_solver_set_state(solver, bad, POINTS, &error), SLV_BAD_INPUT);
    assert_ok(slv_solver_get_state(solver, kept, POINTS, &error));
    assert_memory_equal(kept, u, sizeof u);
    assert_ok(slv_solver_step(solver, &error));
    assert_near(initial_total(solver), 5, 1e-14);
    finish(solver, u);
    assert_wave(u, 5, 0.25);
}

static int stop_after(slv_solver *solver, void *steps)
{
    return slv_solver_info(solver)->steps == *(int *)steps;
}

static int remove_entry(const char *path, const struct stat *file, int kind, struct FTW *place)
{
    (void)file, (void)kind, (void)place;
    return remove(path);
}

static void interrupted_runs_go_on_to_the_same_bits(void **state)
{
    (void)state;
    slv_error error;
    double whole[POINTS], u[POINTS];
    finish(create(NULL, NULL), whole);
    for (int steps = 0; steps < 10; steps += 3) {
        char folder[] = BINARY_DIR "/api-XXXXXX";
        assert_non_null(mkdtemp(folder));
        slv_solver *solver = create(NULL, NULL), *second;
        assert_ok(slv_solver_write_to(solver, folder, SLV_KEEP, &error));
        assert_int_equal(slv_solver_run(solver, stop_after, &steps, &error), SLV_INTERRUPTED);
        assert_int_equal(slv_solver_write_to(solver, folder, SLV_KEEP, &error), SLV_BAD_INPUT);
        assert_int_equal(slv_solver_resume(folder, NULL, 0, NULL, 0, &second, &error), SLV_FAILED);
        assert_mentions(error.message, "another run");
        finish(solver, u);
        assert_memory_equal(u, whole, sizeof u);

        solver = create(NULL, NULL);
        assert_ok(slv_solver_write_to(solver, folder, SLV_OVERWRITE, &error));
        assert_int_equal(slv_solver_run(solver, stop_after, &steps, &error), SLV_INTERRUPTED);
        slv_solver_destroy(solver);
        assert_ok(slv_solver_resume(folder, NULL, 0, NULL, 0, &solver, &error));
        assert_int_equal(slv_solver_info(solver)->steps, steps);
        assert_ok(slv_solver_run(solver, NULL, NULL, &error));
        const char *summary;
        assert_ok(slv_solver_summary(solver, &summary, &error));
        assert_mentions(summary, "{\"time\": 0.0, \"step\": 0, \"csv\": \"frame-0000.csv\"");
        finish(solver, u);
        assert_memory_equal(u, whole, sizeof u);
        assert_int_equal(nftw(folder, remove_entry, 4, FTW_DEPTH | FTW_PHYS), 0);
    }
}

static void gradients_follow_the_state(void **state)
{
    (void)state;
    slv_error error;
    slv_solver *solver = create(NULL, NULL);
    double slope[POINTS];
    assert_ok(slv_solver_run(solver, NULL, NULL, &error));
    assert_ok(slv_solver_field(solver, "diff(u, x)/(2*pi)", slope, POINTS, &error));
    assert_wave(slope, 0, 0); /* a quarter period on, the cosine has become the sine */
    slv_solver_destroy(solver);
}

static void a_steady_state_finishes_the_run(void **state)
{
    (void)state;
    slv_error error;
    slv_solver *solver = create("time.until_steady=1e-9", NULL);
    double level[POINTS];
    for (int i = 0; i < POINTS; i++) level[i] = 2;
    assert_ok(slv_solver_step(solver, &error));
    assert_ok(slv_solver_set_state(solver, level, POINTS, &error));
    assert_false(slv_solver_info(solver)->steady);
    for (int again = 0; again < 2; again++) {
        assert_ok(slv_solver_step(solver, &error));
        const slv_info *info = slv_solver_info(solver);
        assert_true(info->steady && info->finished && info->time < info->end);
        assert_int_equal(info->steps, 2);
    }
    slv_solver_destroy(solver);
}

static void arrays_in_space_have_z_slowest(void **state)
{
    (void)state;
    enum { NX = 8, NY = 6, NZ = 7, ALL = NX * NY * NZ };
    static const char BOX[] = "model: {equations: {u: {flux_x: u, flux_y: u/2, flux_z: -u/4}}}\n"
                              "domain: {x: [0, 8], y: [0, 6], z: [0, 7]}\n"
                              "grid: {spacing: 1}\n"
                              "initial: {u: 0}\n"
                              "boundary: {default: periodic}\n"
                              "time: {end: 1}\n"
                              "scheme: {order: 3}\n";
    slv_error error;
    slv_case *problem;
    slv_solver *solver;
    assert_ok(slv_case_from_string(BOX, &problem, &error));
    assert_ok(slv_solver_create(problem, NULL, 1, &solver, &error));
    slv_case_destroy(problem);
    const slv_info *info = slv_solver_info(solver);
    assert_true(info->dimension == 3 && info->points == ALL);
    assert_memory_equal(info->shape, ((int64_t[]){NX, NY, NZ}), sizeof info->shape);

    double numbers[ALL], back[ALL], rise[ALL];
    assert_ok(
        slv_solver_field(solver, "((z - 0.5)*6 + y - 0.5)*8 + x - 0.5", numbers, ALL, &error));
    assert_ok(slv_solver_set_state(solver, numbers, ALL, &error));
    assert_ok(slv_solver_get_state(solver, back, ALL, &error));
    assert_ok(slv_solver_field(solver, "diff(u, z)", rise, ALL, &error));
    for (int p = 0; p < ALL; p++) assert_near(back[p], p, 1e-12);
    assert_near(rise[ALL / 2], NX * NY, 1e-12);
    slv_solver_destroy(solver);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(two_solvers_step_in_turn),
        cmocka_unit_test(a_number_is_set_to_the_bit),
        cmocka_unit_test(errors_are_values),
        cmocka_unit_test(fields_are_formulas_with_nan_in_solids),
        cmocka_unit_test(a_state_is_taken_or_refused_whole),
        cmocka_unit_test(interrupted_runs_go_on_to_the_same_bits),
        cmocka_unit_test(gradients_follow_the_state),
        cmocka_unit_test(a_steady_state_finishes_the_run),
        cmocka_unit_test(arrays_in_space_have_z_slowest),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* A solver in a host program that changes it, forks and moves about. */
#include "support/check.h"

#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum { POINTS = 40, PATIENCE = 120 /* seconds, after which a child counts as hung */ };

static const char WAVE[] = "model: {equations: {u: {flux: speed*u}}, positive: [u]}\n"
                           "parameters: {half: 0.5, speed: 2*half, mean: 2, length: 1, wall: 2}\n"
                           "domain: {x: [0, length]}\n"
                           "grid: {points: [40]}\n"
                           "initial: {u: mean + sin(2*pi*x)}\n"
                           "boundary: {default: periodic}\n"
                           "time: {end: 0.25}\n"
                           "output: {formats: [csv, vtk], every: 0.125}\n";

#define SETTINGS(...) ((const char *const[]){__VA_ARGS__, NULL})

static slv_solver *create(const char *const *settings)
{
    slv_error error;
    slv_case *problem;
    slv_solver *solver;
    assert_ok(slv_case_from_string(WAVE, &problem, &error));
    for (; settings && *settings; settings++) assert_ok(slv_case_set(problem, *settings, &error));
    assert_ok(slv_solver_create(problem, NULL, 2, &solver, &error));
    slv_case_destroy(problem);
    return solver;
}

static slv_status try_change(slv_solver *solver, const char *const *settings, slv_error *error)
{
    size_t count = 0;
    while (settings[count]) count++;
    return slv_solver_set(solver, settings, count, error);
}

static void change(slv_solver *solver, const char *const *settings)
{
    slv_error error;
    assert_ok(try_change(solver, settings, &error));
}

static void expect_refusal(slv_solver *solver, const char *const *settings, const char *words)
{
    slv_error error;
    assert_int_equal(try_change(solver, settings, &error), SLV_BAD_INPUT);
    if (!strstr(error.message, words)) fail_msg("%s", error.message);
}

static void run(slv_solver *solver)
{
    slv_error error;
    assert_ok(slv_solver_run(solver, NULL, NULL, &error));
}

static void finish(slv_solver *solver, double u[POINTS])
{
    slv_error error;
    run(solver);
    assert_ok(slv_solver_get_state(solver, u, POINTS, &error));
    slv_solver_destroy(solver);
}

static void assert_same_end(slv_solver *one, slv_solver *other)
{
    double u[POINTS], v[POINTS];
    finish(one, u);
    finish(other, v);
    assert_memory_equal(u, v, sizeof u);
}

static void assert_wave(const double u[POINTS], double mean, double shift)
{
    for (int i = 0; i < POINTS; i++)
        assert_near(u[i], mean + sin(2 * SLV_PI * ((i + 0.5) / POINTS - shift)), 1e-3);
}

static slv_solver *writing_to(const char *folder, slv_solver *solver)
{
    slv_error error;
    assert_ok(slv_solver_write_to(solver, folder, SLV_OVERWRITE, &error));
    return solver;
}

static slv_solver *resume(const char *folder, const char *setting)
{
    slv_error error;
    slv_solver *solver;
    assert_ok(slv_solver_resume(folder, &setting, 1, NULL, 1, &solver, &error));
    return solver;
}

static void a_new_solver_follows_with_its_initial_state(void **state)
{
    (void)state;
    const char *const *settings = SETTINGS("parameters.half=-1", "parameters.mean=3");
    slv_solver *solver = create(NULL);
    change(solver, settings);
    const slv_info *info = slv_solver_info(solver);
    assert_int_equal(info->parameter_count, 5);
    assert_string_equal(info->parameter_names[3], "speed");
    assert_true(info->parameters[3] == -2);
    assert_same_end(solver, create(settings));

    slv_error error;
    double u[POINTS];
    solver = create(NULL);
    assert_ok(slv_solver_field(solver, "u + 5", u, POINTS, &error));
    assert_ok(slv_solver_set_state(solver, u, POINTS, &error));
    change(solver, settings);
    finish(solver, u);
    assert_wave(u, 7, -0.5);
}

static int turn_back(slv_solver *solver, void *data)
{
    (void)data;
    if (slv_solver_info(solver)->time == 0.25)
        change(solver, SETTINGS("parameters.half=-0.25", "parameters.mean=9", "time.end=0.5"));
    return 0;
}

static void a_change_reaches_the_steps_and_the_checkpoint(void **state)
{
    (void)state;
    slv_error error;
    slv_solver *solver = writing_to("turn", create(NULL)), *twin = create(NULL);
    assert_ok(slv_solver_run(solver, turn_back, NULL, &error));
    assert_ok(slv_solver_run(twin, turn_back, NULL, &error));
    double u[POINTS];
    finish(solver, u);
    assert_wave(u, 2, 0.125);
    assert_int_equal(access("turn/frame-0004.vti", F_OK), 0);
    change(twin, SETTINGS("time.end=0.75"));
    assert_false(slv_solver_info(twin)->finished);
    assert_same_end(twin, resume("turn", "time.end=0.75"));

    solver = resume("turn", "title=changed at its end");
    run(solver);
    change(solver, SETTINGS("parameters.half=0"));
    slv_solver_destroy(solver);
    finish(resume("turn", "time.end=1"), u);
    assert_wave(u, 2, 0);
}

static void a_refused_change_leaves_no_trace(void **state)
{
    (void)state;
    slv_error error;
    slv_solver *solver = create(NULL);
    assert_ok(slv_solver_step(solver, &error));
    const size_t warned = strlen(slv_solver_info(solver)->warnings);
    expect_refusal(solver, SETTINGS("parameters.half=1", "parameters.length=2", "time.end=3"),
                   "'parameters.length', which shapes the grid");
    expect_refusal(solver, SETTINGS("parameters.sped=1"), "did you mean 'speed'");
    expect_refusal(solver, SETTINGS("grid.points=[80]"), "cannot change 'grid.points'");
    expect_refusal(solver, SETTINGS("time.end=1e-9"), "already at t =");
    expect_refusal(solver, SETTINGS("parameters.half=1/0"), "half");
    expect_refusal(solver, SETTINGS("parameters.half=1", "parameters.mean=0"), "initial state");
    change(solver, SETTINGS("title=the same"));
    assert_int_equal(strlen(slv_solver_info(solver)->warnings), warned);
    assert_same_end(solver, create(NULL));
}

static void boundaries_and_tables_follow_but_solids_do_not(void **state)
{
    (void)state;
    FILE *file = fopen("level.csv", "w");
    fputs("0,0\n10,20\n", file);
    fclose(file);
    slv_solver *solver = create(
        SETTINGS("tables={level: level.csv}", "boundary={default: {u: level(mean)}}", "time.end=3",
                 "domain.solids={a: {where: x > wall - 1.1}, b: {box: {x: [-1, length/10]}}}"));
    assert_int_equal(unlink("level.csv"), 0);
    expect_refusal(solver, SETTINGS("parameters.wall=1.9"), "shapes the solid 'a'");
    slv_error error;
    assert_ok(slv_solver_step(solver, &error));
    change(solver, SETTINGS("parameters.mean=3"));
    double u[POINTS];
    finish(solver, u);
    assert_near(u[POINTS / 2], 6, 1e-6);
}

static void the_number_of_variables_stays(void **state)
{
    (void)state;
    slv_solver *solver = create(SETTINGS("model=bgk", "parameters={count: 12, length: 1}",
                                         "initial={rho: 1, u: 0, T: 1}", "scheme.order=3"));
    expect_refusal(solver, SETTINGS("parameters.tau=1", "parameters.count=14"),
                   "'parameters.count', which shapes the number of variables");
    slv_solver_destroy(solver);
}

static void a_start_from_an_earlier_run_takes_changes(void **state)
{
    (void)state;
    double u[POINTS];
    finish(writing_to("first", create(NULL)), u);
    slv_solver *solver = create(SETTINGS("initial=first"));
    assert_int_equal(rename("first", "moved"), 0);
    change(solver, SETTINGS("parameters.half=1"));
    finish(solver, u);
    assert_wave(u, 2, 0.75);
}

static void output_outlasts_a_change_of_folder(void **state)
{
    (void)state;
    slv_solver *solver = writing_to("stay", create(SETTINGS("output.formats=[csv, vtk, svg]")));
    assert_int_equal(chdir("stay"), 0);
    double u[POINTS];
    finish(solver, u);
    assert_int_equal(access("report.html", F_OK) | access("frame-0002.vti", F_OK), 0);
    assert_int_equal(chdir(".."), 0);
    finish(resume("stay", "time.end=0.5"), u);
    assert_wave(u, 2, 0.5);
}

static void assert_ends_well(pid_t child)
{
    int status;
    assert_int_equal(waitpid(child, &status, 0), child);
    assert_int_equal(status, 0);
}

static void a_child_solves_and_leaves_the_folder_alone(void **state)
{
    (void)state;
    slv_error error;
    slv_solver *solver = writing_to("parent", create(NULL));
    assert_ok(slv_solver_step(solver, &error));
    const pid_t child = fork();
    if (child == 0) {
        alarm(PATIENCE);
        const bool good = slv_solver_run(solver, NULL, NULL, &error) == SLV_OK &&
                          strstr(slv_solver_info(solver)->warnings, "writes no files");
        slv_solver_destroy(solver);
        _exit(!good);
    }
    assert_ends_well(child);
    assert_int_equal(access("parent/frame-0001.vti", F_OK), -1);
    slv_solver *rival = create(NULL);
    assert_int_equal(slv_solver_write_to(rival, "parent", SLV_OVERWRITE, &error), SLV_FAILED);
    assert_same_end(solver, rival);
}

static void the_lock_ends_with_its_holder_while_a_child_lives(void **state)
{
    (void)state;
    int leash[2];
    assert_int_equal(pipe(leash), 0);
    slv_solver *solver = create(NULL);
    const pid_t holder = fork();
    if (holder == 0) {
        slv_error error;
        char byte;
        close(leash[1]);
        const slv_status status = slv_solver_write_to(solver, "held", SLV_KEEP, &error);
        if (fork() == 0) _exit((int)read(leash[0], &byte, 1));
        _exit((int)status);
    }
    assert_ends_well(holder);
    slv_solver_destroy(writing_to("held", solver));
    close(leash[0]);
    close(leash[1]);
}

static int remove_entry(const char *path, const struct stat *facts, int kind, struct FTW *walk)
{
    (void)facts, (void)kind, (void)walk;
    return remove(path);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_new_solver_follows_with_its_initial_state),
        cmocka_unit_test(a_change_reaches_the_steps_and_the_checkpoint),
        cmocka_unit_test(a_refused_change_leaves_no_trace),
        cmocka_unit_test(boundaries_and_tables_follow_but_solids_do_not),
        cmocka_unit_test(the_number_of_variables_stays),
        cmocka_unit_test(a_start_from_an_earlier_run_takes_changes),
        cmocka_unit_test(output_outlasts_a_change_of_folder),
        cmocka_unit_test(a_child_solves_and_leaves_the_folder_alone),
        cmocka_unit_test(the_lock_ends_with_its_holder_while_a_child_lives),
    };
    char folder[] = "/tmp/selvage-guest-XXXXXX";
    if (!mkdtemp(folder) || chdir(folder) != 0) return 1;
    const int failed = cmocka_run_group_tests(tests, NULL, NULL);
    return nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS) != 0 || failed;
}

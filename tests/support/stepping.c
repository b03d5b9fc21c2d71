#include "support/stepping.h"

#include <lapacke.h>

/* Its square is far below the epsilon of the WENO weights, so they stay linear. */
static const double PERTURBATION = 1e-8;

void run_open(test_run *run, const char *format, ...)
{
    slv_text text = {0};
    va_list arguments;
    va_start(arguments, format);
    slv_text_add_list(&text, format, arguments);
    va_end(arguments);
    slv_error error;
    slv_case_source source = {.file = "case.yaml", .text = text.data, .size = text.size};
    *run = (test_run){0};
    assert_ok(slv_description_read(&source, &run->description, &error));
    assert_ok(slv_stepper_create(run->description, NULL, 1, &run->warnings, &run->stepper, &error));
    slv_text_free(&text);
}

void run_close(test_run *run)
{
    slv_stepper_destroy(run->stepper);
    slv_description_destroy(run->description);
    slv_text_free(&run->warnings);
}

static void copy_state(const test_run *run, double *values, bool into_stepper)
{
    slv_range all = slv_range_of_grid(&run->description->grid);
    SLV_ROWS (first, all) {
        slv_row row = slv_stepper_row(run->stepper, first);
        for (slv_index i = 0; i < all.to[0]; i++)
            for (int k = 0; row.kind[i] && k < run->stepper->block.variables; k++, values++) {
                double *own = &row.values[k * row.pitch + i];
                *(into_stepper ? own : values) = *(into_stepper ? values : own);
            }
    }
}

static void step_from(test_run *run, double *values)
{
    slv_error error;
    copy_state(run, values, true);
    assert_ok(slv_stepper_adopt(run->stepper, &(slv_history){0}, &error));
    assert_ok(slv_stepper_step(run->stepper, run->description->time.end, &error));
    copy_state(run, values, false);
}

double step_radius(test_run *run)
{
    size_t n = (size_t)(run->stepper->partition.fluid_points * run->stepper->block.variables);
    slv_arena arena = {0};
    double *steady = SLV_NEW(&arena, double, n), *matrix = SLV_NEW(&arena, double, n *n);
    double *real = SLV_NEW(&arena, double, n), *imaginary = SLV_NEW(&arena, double, n);
    assert_false(arena.failed);
    copy_state(run, steady, false);
    for (size_t c = 0; c < n; c++) {
        double *column = memcpy(matrix + c * n, steady, n * sizeof *steady);
        column[c] += PERTURBATION;
        step_from(run, column);
        for (size_t r = 0; r < n; r++) column[r] = (column[r] - steady[r]) / PERTURBATION;
    }
    assert_int_equal(LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', (int)n, matrix, (int)n, real,
                                   imaginary, NULL, 1, NULL, 1),
                     0);
    double radius = 0;
    for (size_t k = 0; k < n; k++) radius = fmax(radius, hypot(real[k], imaginary[k]));
    slv_arena_free(&arena);
    return radius;
}

/* The weights, areas and corrections along a radius, against polynomials. */
#include "grid/radial.h"
#include "support/check.h"

#include <math.h>

enum { POINTS = 24 };

static slv_grid grid_of(int power, double lo)
{
    return (slv_grid){.dimension = 1,
                      .points = {POINTS, 1, 1},
                      .lo = {lo},
                      .spacing = {1, 1, 1},
                      .offset = 0.5,
                      .radial_power = power};
}

/* a f + C at face j, for the flux r^degree. */
static double face_flux(const slv_grid *grid, const slv_mesh *mesh, int reach, int j, int degree)
{
    static const double central[][6] = {{-5, 35, 35, -5}, {1, -8, 37, 37, -8, 1}};
    double area = slv_face_area(grid, reach, (slv_ijk){{j}}, 0), sum = 0;
    for (int s = 0; s < 2 * reach; s++)
        sum += (area * central[reach - 2][s] / 60 + mesh->radial[SLV_FLUX_CORRECTION + s][j]) *
               pow(grid->lo[0] + j + s - reach + 0.5, degree);
    return sum;
}

static void check_divergences(const slv_grid *grid, int reach)
{
    slv_arena arena = {0};
    slv_mesh mesh = {.points = slv_range_of_grid(grid)};
    slv_tabulate_radius(grid, reach, &mesh, &arena);
    for (int degree = 0; degree < 2 * reach; degree++) {
        /* An odd flux is a conserved variable's, and none of it may pass the axis. */
        if (grid->lo[0] == 0 && degree % 2)
            assert_near(face_flux(grid, &mesh, reach, 0, degree), 0, 1e-13);
        for (int i = 0; i < POINTS; i++) {
            double exact = (degree + grid->radial_power) * pow(grid->lo[0] + i + 0.5, degree - 1);
            double change = face_flux(grid, &mesh, reach, i + 1, degree) -
                            face_flux(grid, &mesh, reach, i, degree);
            assert_near(change / slv_radial_weight(grid, reach, (slv_ijk){{i}}), exact,
                        1e-11 * exact);
        }
    }
    slv_arena_free(&arena);
}

static void divergences_are_exact_for_polynomials(void **state)
{
    (void)state;
    for (int power = 1; power <= 2; power++)
        for (int reach = 2; reach <= 3; reach++)
            for (int shell = 0; shell < 3; shell++) {
                slv_grid grid = grid_of(power, 0.3 * shell * shell * shell);
                check_divergences(&grid, reach);
            }
}

/* The relative error of the integral of exp(-(r/width)^2) over the plane or over space. */
static double gaussian_error(int power, int reach, double width)
{
    slv_grid grid = grid_of(power, 0);
    double sum = 0;
    for (int i = 0; i < POINTS; i++)
        sum += slv_radial_weight(&grid, reach, (slv_ijk){{i}}) * exp(-pow((i + 0.5) / width, 2));
    return fabs(slv_full_turn(&grid) * sum / pow(sqrt(SLV_PI) * width, power + 1) - 1);
}

static void totals_are_of_high_order(void **state)
{
    (void)state;
    for (int reach = 2; reach <= 3; reach++) {
        assert_near(log2(gaussian_error(1, reach, 2) / gaussian_error(1, reach, 4)), 2 * reach + 2,
                    0.6);
        assert_near(gaussian_error(2, reach, 4), 0, 1e-13);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(divergences_are_exact_for_polynomials),
                                       cmocka_unit_test(totals_are_of_high_order)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

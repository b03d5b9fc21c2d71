/* A node's stencil reproduces polynomials, and measures the residual of anything else. */
#include "boundary/stencil.h"
#include "support/scene.h"

enum { JET = SLV_JET(2), REST = SLV_CURVATURES(2), MOST = SLV_FIT_WIDTH(2, SLV_MAX_REACH, 0) };

/* (a + b . z)^degree, with z measured from the node. Such powers span the polynomials. */
typedef struct {
    double a, b[2];
    int degree;
} power;

static double value_at(const power *p, const slv_site *site, const slv_spot *spot, slv_ijk shift)
{
    double base = p->a;
    for (int d = 0; d < 2; d++)
        base += p->b[d] * ((double)shift.of[d] - spot->offset[d]) * site->grid->spacing[d];
    return pow(base, p->degree);
}

/* Returns the mean square of the residual, over that of the data. */
static double apply(const power *p, const slv_site *site, const slv_spot *spot,
                    const slv_stencil *stencil, double sums[MOST])
{
    int width = SLV_FIT_WIDTH(2, site->reach, 0);
    double nearest = value_at(p, site, spot, (slv_ijk){0}), spread = 0, explained = 0;
    for (int n = 0; n < stencil->count; n++) {
        double change = value_at(p, site, spot, stencil->points[n]) - nearest;
        spread += stencil->weights[n] * change * change;
        for (int o = 0; o < width; o++) sums[o] += stencil->rows[n * width + o] * change;
    }
    for (int o = SLV_FIT_OUTPUTS(2, site->reach, 0); o < width; o++) explained += sums[o] * sums[o];
    return 1 - explained / spread;
}

static void check_node(const slv_site *site, const slv_spot *spot, const slv_stencil *stencil,
                       uint64_t *seed)
{
    int m = 2 * site->reach - 2, rest = REST + site->reach;
    power p = {random_between(seed, 0.5, 1),
               {random_between(seed, 1, 3), random_between(seed, -3, -1)},
               m};
    double sums[MOST] = {0}, nearest = value_at(&p, site, spot, (slv_ijk){0});
    assert_near(apply(&p, site, spot, stencil, sums), 0, 1e-12);

    double slope = m * pow(p.a, m - 1), bend = m * (m - 1) * pow(p.a, m - 2);
    double jet[JET] = {pow(p.a, m) - nearest, slope * p.b[0], slope * p.b[1]};
    double exact[REST + SLV_MAX_REACH] = {bend * p.b[0] * p.b[0], bend * p.b[0] * p.b[1],
                                          bend * p.b[1] * p.b[1]};
    for (slv_index g = 0; g < site->reach; g++)
        exact[REST + g] =
            value_at(&p, site, spot, slv_moved((slv_ijk){0}, spot->axis, spot->side * (g + 1))) -
            nearest;
    for (int l = 0; l < JET; l++) assert_near(sums[rest + l], jet[l], 1e-10);
    for (int o = 0; o < rest; o++) {
        for (int l = 0; l < JET; l++) sums[o] += stencil->response[o][l] * jet[l];
        assert_near(sums[o], exact[o], 1e-8);
    }
    p.degree = 4 * m;
    assert_between(apply(&p, site, spot, stencil, (double[MOST]){0}), 1e-11, 1);
}

static void around_a_circle_on_oblong_cells(void **state)
{
    (void)state;
    scene s =
        SCENE("a: {circle: {center: [0.51, 0.48], radius: 0.17}}", .grid = "points: [40, 50]");
    uint64_t seed = 1;
    for (int order = 3; order <= 5; order += 2) {
        slv_error error;
        slv_arena arena = {0};
        slv_site site;
        s.description->scheme.order = order;
        assert_ok(slv_site_open(&site, s.description, s.geometry, slv_range_of_grid(s.grid), &arena,
                                &error));
        assert_true(s.count > 200);
        for (size_t n = 0; n < s.count; n++) {
            slv_spot spot = slv_spot_of(&s.crossings[n]);
            const slv_stencil *stencil;
            assert_ok(slv_stencil_at(&site, &spot, &stencil, &error));
            check_node(&site, &spot, stencil, &seed);
        }
        slv_site_close(&site);
        slv_arena_free(&arena);
    }
    close_scene(&s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(around_a_circle_on_oblong_cells)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

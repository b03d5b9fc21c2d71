/* A node's stencil reproduces polynomials, and measures the residual of anything else. */
#include "boundary/stencil.h"
#include "support/scene.h"

enum {
    MOST_TERMS = SLV_FIT_TERMS(SLV_AXES, SLV_MAX_REACH),
    MOST = SLV_FIT_WIDTH(SLV_AXES, SLV_MAX_REACH, 0)
};

/* (a + b . z)^degree, with z measured from the node. Such powers span the polynomials. */
typedef struct {
    double a, b[SLV_AXES];
    int degree;
} power;

typedef struct {
    const slv_site *site;
    slv_spot spot;
    const slv_stencil *stencil;
    int axes, width;
} node;

static double value_at(const power *p, const node *at, slv_ijk shift)
{
    double base = p->a;
    for (int d = 0; d < at->axes; d++)
        base += p->b[d] * ((double)shift.of[d] - at->spot.offset[d]) * at->site->grid->spacing[d];
    return pow(base, p->degree);
}

static void add_row(const node *at, int row, double input, double sums[MOST])
{
    for (int o = 0; o < at->width; o++) sums[o] += at->stencil->rows[row * at->width + o] * input;
}

static void add_to_moments(const node *at, slv_ijk shift, double amount, double *moments)
{
    double z[SLV_AXES];
    for (int d = 0; d < SLV_AXES; d++) z[d] = (double)shift.of[d] - at->spot.offset[d];
    for (int total = 0; total <= 2 * at->site->reach - 2; total++)
        for (int rest = 0; rest <= total; rest++)
            for (int l = 0; l <= rest; l++)
                *moments++ += amount * pow(z[0], total - rest) * pow(z[1], rest - l) * pow(z[2], l);
}

/* Returns the mean square of the residual, over that of the data. */
static double apply(const power *p, const node *at, double sums[MOST])
{
    const slv_stencil *stencil = at->stencil;
    double nearest = value_at(p, at, (slv_ijk){0}), spread = 0, explained = 0;
    double moments[MOST_TERMS] = {0};
    bool in_strips = stencil->strips != NULL;
    for (int n = 0; n < (in_strips ? SLV_GROUP * stencil->strip_count : stencil->count); n++) {
        slv_ijk shift =
            in_strips ? slv_shifted((slv_ijk){{n % SLV_GROUP}}, stencil->strips[n / SLV_GROUP])
                      : slv_shifted((slv_ijk){0}, stencil->points[n]);
        double change = value_at(p, at, shift) - nearest;
        spread += stencil->weights[n] * change * change;
        if (!in_strips)
            add_row(at, n, change, sums);
        else if (stencil->weights[n] > 0)
            add_to_moments(at, shift, stencil->weights[n] * change, moments);
    }
    for (int k = 0; in_strips && k < SLV_FIT_TERMS(SLV_AXES, at->site->reach); k++)
        add_row(at, k, moments[k], sums);
    for (int o = SLV_FIT_OUTPUTS(at->axes, at->site->reach, 0); o < at->width; o++)
        explained += sums[o] * sums[o];
    return 1 - explained / spread;
}

static void check_node(const node *at, uint64_t *seed)
{
    int m = 2 * at->site->reach - 2, rest = 0;
    power p = {
        random_between(seed, 0.5, 1),
        {random_between(seed, 1, 3), random_between(seed, -3, -1), random_between(seed, 1, 2)},
        m};
    double sums[MOST] = {0}, nearest = value_at(&p, at, (slv_ijk){0});
    assert_near(apply(&p, at, sums), 0, 1e-12);

    double slope = m * pow(p.a, m - 1), bend = m * (m - 1) * pow(p.a, m - 2);
    double jet[] = {pow(p.a, m) - nearest, slope * p.b[0], slope * p.b[1], slope * p.b[2]};
    double exact[SLV_CURVATURES(SLV_AXES) + SLV_MAX_REACH];
    for (int d = 0; d < at->axes; d++)
        for (int e = d; e < at->axes; e++) exact[rest++] = bend * p.b[d] * p.b[e];
    for (slv_index g = 1; g <= at->site->reach; g++)
        exact[rest++] =
            value_at(&p, at, slv_moved((slv_ijk){0}, at->spot.axis, at->spot.side * g)) - nearest;
    /* Moments come with the squared condition number. */
    double lost = at->stencil->strips ? 100 : 1;
    for (int l = 0; l < SLV_JET(at->axes); l++) assert_near(sums[rest + l], jet[l], lost * 1e-10);
    for (int o = 0; o < rest; o++) {
        for (int l = 0; l < SLV_JET(at->axes); l++) sums[o] += at->stencil->response[o][l] * jet[l];
        assert_near(sums[o], exact[o], lost * 1e-8);
    }
    p.degree = 4 * m;
    assert_between(apply(&p, at, (double[MOST]){0}), 1e-11, 1);
}

/* Checks every so many nodes, and closes the scene. */
static void check_scene(scene s, size_t stride)
{
    uint64_t seed = 1;
    for (int order = 3; order <= 5; order += 2) {
        slv_error error;
        slv_arena arena = {0};
        slv_site site;
        s.description->scheme.order = order;
        assert_ok(slv_site_open(&site, s.description, s.geometry, slv_range_of_grid(s.grid), &arena,
                                &error));
        assert_true(s.count > 200 * stride);
        for (size_t n = 0; n < s.count; n += stride) {
            if (s.crossings[n].axis == site.extruded_axis) continue; /* some lie in a corner */
            int axes = s.grid->dimension;
            const slv_spot spot = slv_spot_of(&s.crossings[n]);
            const slv_stencil *stencil;
            assert_ok(slv_stencil_at(&site, &spot, &stencil, &error));
            node at = {&site, spot, stencil, axes, SLV_FIT_WIDTH(axes, site.reach, 0)};
            check_node(&at, &seed);
        }
        slv_site_close(&site);
        slv_arena_free(&arena);
    }
    close_scene(&s);
}

static void around_a_circle_on_oblong_cells(void **state)
{
    (void)state;
    check_scene(
        SCENE("a: {circle: {center: [0.51, 0.48], radius: 0.17}}", .grid = "points: [40, 50]"), 1);
}

static void around_a_sphere(void **state)
{
    (void)state;
    check_scene(SPACE("a: {sphere: {center: [0.51, 0.48, 0.5], radius: 0.17}}",
                      .grid = "points: [34, 40, 36]"),
                17);
}

static void around_a_rod_from_side_to_side(void **state)
{
    (void)state;
    check_scene(SPACE("a: {cylinder: {from: [0.51, -1, 0.48], to: [0.51, 2, 0.48], radius: 0.17}}",
                      .grid = "points: [34, 24, 36]"),
                17);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(around_a_circle_on_oblong_cells),
                                       cmocka_unit_test(around_a_sphere),
                                       cmocka_unit_test(around_a_rod_from_side_to_side)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

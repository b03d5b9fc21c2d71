/* Seals pass nothing in sum, and leave a uniform flow along a straight wall alone. */
#include "boundary/seal.h"
#include "support/scene.h"

typedef void flow(slv_ijk at, double flux[2]);

static void noise(slv_ijk at, double flux[2])
{
    for (int d = 0; d < 2; d++) flux[d] = sin((double)(at.of[0] * at.of[0] + 7 * at.of[1] + d));
}

static void along_the_ramp(slv_ijk at, double flux[2])
{
    (void)at;
    flux[0] = 1, flux[1] = 0.3;
}

/* Along the crossing's axis. */
static double sealed_flux(const scene *s, const slv_crossing *crossing, flow *field)
{
    slv_error error;
    slv_site site;
    slv_arena arena = {0};
    assert_ok(slv_site_open(&site, s->description, s->geometry, slv_range_of_grid(s->grid), &arena,
                            &error));
    slv_seal seal = slv_seal_of(&site, &(slv_crossings){s->crossings, s->count}, crossing);
    slv_site_close(&site);
    double sum = 0, flux[2];
    for (size_t p = 0; p < SLV_COUNT(seal.points); p++) {
        field(slv_plus(crossing->point, seal.points[p]), flux);
        sum += seal.weights[p][0] * flux[0] + seal.weights[p][1] * flux[1];
    }
    return sum;
}

static scene walled(const char *solid)
{
    scene s = SCENE(solid, .grid = "points: [23, 31]");
    s.description->boundaries[SLV_SIDES].kind = SLV_EQUATIONS;
    return s;
}

static void nothing_passes_a_closed_wall(void **state)
{
    (void)state;
    const char *solids[] = {"a: {circle: {center: [0.51, 0.48], radius: 0.27}}",
                            "a: {where: (x - 0.5)^2 + 2*(y - 0.47)^2 > 0.17}",
                            "a: {polygon: [[0.2, 0.21], [0.8, 0.33], [0.47, 0.5], [0.4, 0.8]]}"};
    for (size_t k = 0; k < SLV_COUNT(solids); k++) {
        scene s = walled(solids[k]);
        double net = 0, gross = 0;
        for (const slv_crossing *c = s.crossings; c < s.crossings + s.count; c++) {
            if (c->boundary != SLV_SIDES) continue;
            double passed = c->side * sealed_flux(&s, c, noise) * s.grid->spacing[1 - c->axis];
            net += passed, gross += fabs(passed);
        }
        assert_true(gross > 0.1);
        assert_near(net, 0, 1e-14);
        close_scene(&s);
    }
}

static void a_flow_along_a_wall_keeps_its_flux(void **state)
{
    (void)state;
    scene s = walled("a: {polygon: [[-1, -1], [2, -1], [2, 0.9], [-1, 0]]}");
    assert_true(crossings_with(&s, SLV_SIDES) > 23);
    for (const slv_crossing *c = s.crossings; c < s.crossings + s.count; c++)
        if (c->boundary == SLV_SIDES)
            assert_near(sealed_flux(&s, c, along_the_ramp), c->axis ? 0.3 : 1, 1e-13);
    close_scene(&s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(nothing_passes_a_closed_wall),
                                       cmocka_unit_test(a_flow_along_a_wall_keeps_its_flux)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

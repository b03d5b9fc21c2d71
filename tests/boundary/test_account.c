/* The quadrature integrates polynomials, and the accounts add up to what its total gains. */
#include "boundary/account.h"
#include "support/scene.h"

#include <stdlib.h>

typedef struct {
    scene scene;
    slv_arena arena;
    slv_site site;
    slv_quadrature quadrature;
} books;

static void open_books(books *b, const char *solids, const char *grid, int order)
{
    slv_error error;
    *b = (books){.scene = SCENE(solids, .grid = grid)};
    slv_description *description = b->scene.description;
    description->scheme.order = order;
    for (int k = 0; k < slv_boundary_count(description); k++) /* u = 0, which lets nothing pass */
        description->boundaries[k] =
            (slv_boundary){.kind = SLV_EQUATIONS,
                           .equations = &description->model.variables.items[0].formula,
                           .equation_count = 1};
    assert_ok(slv_site_open(&b->site, b->scene.description, b->scene.geometry,
                            slv_range_of_grid(b->scene.grid), &b->arena, &error));
    assert_ok(slv_quadrature_create(&b->site, &b->quadrature, &error));
}

static void close_books(books *b)
{
    free(b->quadrature.crossings.items);
    slv_site_close(&b->site);
    slv_arena_free(&b->arena);
    close_scene(&b->scene);
}

static double integral(const books *b, int x_power, int y_power)
{
    const slv_grid *grid = b->scene.grid;
    double sum = 0;
    SLV_POINTS (at, b->site.own)
        if (fluid_at(&b->scene, at.of[0], at.of[1]))
            sum += slv_weight_at(&b->quadrature, at) *
                   pow(slv_coordinate(grid, 0, at.of[0]), x_power) *
                   pow(slv_coordinate(grid, 1, at.of[1]), y_power);
    return sum * grid->spacing[0] * grid->spacing[1];
}

static void a_rectangle_is_integrated_exactly(void **state)
{
    (void)state;
    const char *grids[] = {"points: [20, 27], offset: 0", "points: [20, 27], offset: 0.31"};
    for (int k = 0; k < 4; k++) {
        books b;
        int order = 3 + k / 2 * 2;
        open_books(&b, "a: {box: {x: [0.83, 2]}}", grids[k % 2], order);
        for (int p = 0; p < order - 1; p++)
            for (int q = 0; q < order - 1; q++)
                assert_near(integral(&b, p, q), pow(0.83, p + 1) / (p + 1) / (q + 1), 1e-9);
        close_books(&b);
    }
}

static void a_disc_has_its_area(void **state)
{
    (void)state;
    books b;
    open_books(&b, "a: {where: (x - 0.51)^2 + (y - 0.48)^2 > 0.16}", "points: [40, 50]", 5);
    assert_near(integral(&b, 0, 0), 0.16 * M_PI, 0.5 / 40 / 50);
    close_books(&b);
}

typedef double flow(const books *b, slv_side face);

/* Each side of a plate has a face of its own. */
static double noise(const books *b, slv_side face)
{
    if (face.side < 0 && !slv_crossing_find(&b->quadrature.crossings, face.at, face.axis, -1))
        face = (slv_side){slv_moved(face.at, face.axis, -1), face.axis, 1};
    slv_index i = face.at.of[0], j = face.at.of[1];
    return sin((double)(i * i + 7 * j * (i + 1)) + 3 * face.axis + face.side);
}

static double along_the_ramp(const books *b, slv_side face)
{
    (void)b;
    return face.axis ? 0.3 : 1;
}

static double gain_in(const books *b, const slv_crossing *crossing, flow *flux)
{
    slv_account_draft draft;
    slv_draft_account(&b->site, &b->quadrature, crossing, &draft);
    double sum = 0;
    for (int n = 0; n < draft.count; n++)
        sum += draft.entries[n].weight * flux(b, draft.entries[n].face);
    return sum;
}

static void accounts_add_up_for_any_fluxes(void **state)
{
    (void)state;
    const char *solids[] = {
        NULL, "a: {circle: {center: [0.51, 0.48], radius: 0.27}}",
        "a: {polygon: [[0.2, 0.21], [0.8, 0.21], [0.47, 0.5], [0.4, 1.2]]}",
        "a: {box: {x: [0.1, 0.52], y: [0.3, 0.305]}}, b: {box: {x: [0.6, 0.93], y: [0.13, 0.8]}}"};
    for (size_t k = 0; k < 2 * SLV_COUNT(solids); k++) {
        books b;
        open_books(&b, solids[k / 2], "points: [23, 31], offset: 0.2", k % 2 ? 5 : 3);
        double accounted = 0, gained = 0;
        for (size_t n = 0; n < b.quadrature.crossings.count; n++)
            accounted += gain_in(&b, &b.quadrature.crossings.items[n], noise);
        SLV_POINTS (at, b.site.own)
            for (int s = 0; s < 4 && fluid_at(&b.scene, at.of[0], at.of[1]); s++) {
                slv_side face = {at, s / 2, s % 2 * 2 - 1};
                gained -= slv_weight_at(&b.quadrature, at) * face.side * noise(&b, face) /
                          b.scene.grid->spacing[face.axis];
            }
        assert_true(fabs(gained) > 0.1);
        assert_near(accounted, gained, 1e-10);
        close_books(&b);
    }
}

static void a_flow_along_a_wall_owes_nothing(void **state)
{
    (void)state;
    books b;
    int checked = 0;
    open_books(&b, "a: {polygon: [[-1, -1], [2, -1], [2, 0.9], [-1, 0]]}", "points: [23, 31]", 5);
    for (size_t n = 0; n < b.quadrature.crossings.count; n++) {
        const slv_crossing *crossing = &b.quadrature.crossings.items[n];
        if (crossing->boundary != SLV_SIDES || labs(crossing->point.of[0] - 11) > 9) continue;
        assert_near(gain_in(&b, crossing, along_the_ramp), 0, 1e-7); /* the rounded distances */
        checked++;
    }
    assert_true(checked > 19);
    close_books(&b);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_rectangle_is_integrated_exactly),
                                       cmocka_unit_test(a_disc_has_its_area),
                                       cmocka_unit_test(accounts_add_up_for_any_fluxes),
                                       cmocka_unit_test(a_flow_along_a_wall_owes_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

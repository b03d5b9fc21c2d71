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

static void open_books(books *b, scene scene, int order)
{
    slv_error error;
    *b = (books){.scene = scene};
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

static double integral(const books *b, slv_ijk powers)
{
    const slv_grid *grid = b->scene.grid;
    double sum = 0;
    SLV_POINTS (at, b->site.own) {
        double term = is_fluid_point(&b->scene, at) ? slv_weight_at(&b->quadrature, at) : 0;
        for (int d = 0; d < grid->dimension; d++)
            term *= pow(slv_coordinate(grid, d, at.of[d]), (double)powers.of[d]) * grid->spacing[d];
        sum += term;
    }
    return sum;
}

static void a_box_is_integrated_exactly(void **state)
{
    (void)state;
    const char *wall = "a: {box: {x: [0.83, 2]}}";
    for (int k = 0; k < 6; k++) {
        books b;
        int order = 3 + k % 2 * 2;
        open_books(&b,
                   k < 2   ? SCENE(wall, .grid = "points: [20, 27], offset: 0")
                   : k < 4 ? SCENE(wall, .grid = "points: [20, 27], offset: 0.31")
                           : SPACE(wall, .grid = "points: [16, 13, 12], offset: 0.31"),
                   order);
        slv_range exact = {{0}, {order - 1, order - 1, k < 4 ? 1 : order - 1}};
        SLV_POINTS (powers, exact) {
            double p = (double)powers.of[0] + 1, q = (double)powers.of[1] + 1,
                   r = (double)powers.of[2] + 1;
            assert_near(integral(&b, powers), pow(0.83, p) / p / q / r, 1e-9);
        }
        close_books(&b);
    }
}

static void a_disc_and_a_ball_have_their_size(void **state)
{
    (void)state;
    books b;
    open_books(
        &b, SCENE("a: {where: (x - 0.51)^2 + (y - 0.48)^2 > 0.16}", .grid = "points: [40, 50]"), 5);
    assert_near(integral(&b, (slv_ijk){0}), 0.16 * M_PI, 0.5 / 40 / 50);
    close_books(&b);
    open_books(&b,
               SPACE("a: {where: (x - 0.51)^2 + (y - 0.48)^2 + (z - 0.5)^2 > 0.16}",
                     .grid = "points: [40, 50, 45]"),
               5);
    assert_near(integral(&b, (slv_ijk){0}), 0.064 * 4 / 3 * M_PI, 0.5 / 40 / 50);
    close_books(&b);
}

typedef double flow(const books *b, slv_side face);

/* Each side of a plate has a face of its own. */
static double noise(const books *b, slv_side face)
{
    if (face.side < 0 && !slv_crossing_find(&b->quadrature.crossings, face.at, face.axis, -1))
        face = (slv_side){slv_moved(face.at, face.axis, -1), face.axis, 1};
    slv_index i = face.at.of[0], j = face.at.of[1], k = face.at.of[2];
    return sin((double)(i * i + 7 * j * (i + 1) + k * (k + j + 5)) + 3 * face.axis + face.side);
}

static double along_the_ramp(const books *b, slv_side face)
{
    const double flows[][SLV_AXES] = {{1, 0.3}, {1, 0.3 + 0.5 * 0.4, 0.5}};
    return flows[b->scene.grid->dimension - 2][face.axis];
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

static void check_sum_of_accounts(scene scene, int order)
{
    books b;
    open_books(&b, scene, order);
    double accounted = 0, gained = 0;
    for (size_t n = 0; n < b.quadrature.crossings.count; n++)
        accounted += gain_in(&b, &b.quadrature.crossings.items[n], noise);
    SLV_POINTS (at, b.site.own)
        for (int s = 0; s < 2 * scene.grid->dimension && is_fluid_point(&b.scene, at); s++) {
            slv_side face = {at, s / 2, s % 2 * 2 - 1};
            gained -= slv_weight_at(&b.quadrature, at) * face.side * noise(&b, face) /
                      b.scene.grid->spacing[face.axis];
        }
    assert_true(fabs(gained) > 0.1);
    assert_near(accounted, gained, 1e-10);
    close_books(&b);
}

static void accounts_add_up_for_any_fluxes(void **state)
{
    (void)state;
    const char *flat[] = {
        NULL, "a: {circle: {center: [0.51, 0.48], radius: 0.27}}",
        "a: {polygon: [[0.2, 0.21], [0.8, 0.21], [0.47, 0.5], [0.4, 1.2]]}",
        "a: {box: {x: [0.1, 0.52], y: [0.3, 0.305]}}, b: {box: {x: [0.6, 0.93], y: [0.13, 0.8]}}"};
    const char *solid[] = {NULL, "a: {sphere: {center: [0.51, 0.48, 0.45], radius: 0.27}}",
                           "a: {where: (x - 0.5)^2 + 1.3*(y - 0.4 - 0.2*x)^2 + (z - 0.5)^2 > 0.16}",
                           "a: {box: {x: [0.1, 0.52], y: [0.3, 0.305], z: [0.2, 2]}}, "
                           "b: {box: {x: [0.6, 2], y: [0.53, 2], z: [-1, 0.48]}}"};
    const char *creased[] = {
        "a: {where: 'max(abs(x + 0.4*y - 0.7), abs(y - 0.3*x + 0.6*z - 0.65), abs(z - 0.5*y - "
        "0.25)) > 0.22'}",
        "a: {where: (x - 0.3*z - 0.35)^2 + (y - 0.5)^2 < 0.07 and z + 0.3*x < 0.7}"};
    for (size_t k = 0; k < SLV_COUNT(creased); k++)
        check_sum_of_accounts(SPACE(creased[k], .grid = "points: [17, 19, 18], offset: 0.2"), 5);
    for (size_t k = 0; k < 2 * SLV_COUNT(flat); k++) {
        int order = k % 2 ? 5 : 3;
        check_sum_of_accounts(SCENE(flat[k / 2], .grid = "points: [23, 31], offset: 0.2"), order);
        check_sum_of_accounts(SPACE(solid[k / 2], .grid = "points: [17, 19, 18], offset: 0.2"),
                              order);
    }
}

static void check_ramp(scene ramp)
{
    books b;
    int checked = 0;
    open_books(&b, ramp, 5);
    for (size_t n = 0; n < b.quadrature.crossings.count; n++) {
        const slv_crossing *crossing = &b.quadrature.crossings.items[n];
        if (crossing->boundary != SLV_SIDES || labs(crossing->point.of[0] - 11) > 9 ||
            (ramp.grid->dimension == 3 &&
             (labs(crossing->point.of[2] - 11) > 3 || crossing->point.of[1] > 26)))
            continue;
        assert_near(gain_in(&b, crossing, along_the_ramp), 0, 1e-7); /* the rounded distances */
        checked++;
    }
    assert_true(checked > 19);
    close_books(&b);
}

static void a_flow_along_a_wall_or_a_crease_owes_nothing(void **state)
{
    (void)state;
    check_ramp(
        SCENE("a: {polygon: [[-1, -1], [2, -1], [2, 0.9], [-1, 0]]}", .grid = "points: [23, 31]"));
    check_ramp(SPACE("a: {where: y < 0.2 + 0.3*x + 0.4*z}", .grid = "points: [23, 31, 22]"));
    check_ramp(SPACE("a: {where: y < 0.2 + 0.3*x + 0.4*z or y < 0.503 + x - z}",
                     .grid = "points: [23, 31, 22]"));
}

static double along_the_pipe(const books *b, slv_side face)
{
    (void)b;
    return (double[]){1, 0.2, -0.15}[face.axis];
}

/* The root mean square of what the accounts owe, as a share of what passes a face. */
static double owed_in_pipe(const char *grid)
{
    books b;
    open_books(
        &b, SPACE("a: {where: (y - 0.4 - 0.2*x)^2 + (z - 0.58 + 0.15*x)^2 > 0.09}", .grid = grid),
        5);
    double sum = 0, count = 0, h = b.scene.grid->spacing[0];
    for (size_t n = 0; n < b.quadrature.crossings.count; n++) {
        const slv_crossing *crossing = &b.quadrature.crossings.items[n];
        if (fabs(slv_coordinate(b.scene.grid, 0, crossing->point.of[0]) - 0.5) > 0.3) continue;
        sum += pow(h * gain_in(&b, crossing, along_the_pipe), 2), count++;
    }
    close_books(&b);
    return sqrt(sum / count);
}

static void along_a_round_pipe_the_debt_is_of_second_order(void **state)
{
    (void)state;
    double coarse = owed_in_pipe("points: 16"), fine = owed_in_pipe("points: 32");
    assert_true(fine < coarse / 3.5 && fine < 1e-3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_box_is_integrated_exactly),
        cmocka_unit_test(a_disc_and_a_ball_have_their_size),
        cmocka_unit_test(accounts_add_up_for_any_fluxes),
        cmocka_unit_test(along_a_round_pipe_the_debt_is_of_second_order),
        cmocka_unit_test(a_flow_along_a_wall_or_a_crease_owes_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

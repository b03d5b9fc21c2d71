/* The planes that a case in three dimensions is drawn in, and the values in them. */
#include "support/check.h"

#include "plot/frame.h"

enum { FIELDS = 4 };

typedef struct {
    slv_description *description;
    slv_geometry *geometry;
} space;

/* A box of 2 by 1 by 1.5, with some settings that end with NULL. */
static space open_space(const char *const *settings)
{
    static const char text[] = "model: acoustics\n"
                               "domain: {x: [0, 2], y: [0, 1], z: [-0.5, 1]}\n"
                               "grid: {spacing: 1/20}\n"
                               "initial: {p: 0, u: 0, v: 0, w: 0}\n"
                               "boundary: {default: wall}\n"
                               "time: {end: 1}\n";
    slv_case_source source = {"box.yaml", text, sizeof text - 1, .settings = settings};
    while (settings[source.setting_count]) source.setting_count++;
    slv_error error;
    space s;
    assert_ok(slv_description_read(&source, &s.description, &error));
    assert_ok(slv_geometry_create(s.description, &s.geometry, &error));
    return s;
}

#define OPEN_SPACE(...) open_space((const char *const[]){__VA_ARGS__, NULL})

static void close_space(space s)
{
    slv_geometry_destroy(s.geometry);
    slv_description_destroy(s.description);
}

/* NaN stands for a plane that must be left out. */
static void assert_planes(space s, double x, double y, double z)
{
    slv_error error;
    slv_slices slices = {0};
    assert_ok(slv_choose_slices(s.description, s.geometry, &slices, &error));
    const double wanted[] = {x, y, z};
    assert_int_equal(slices.count, !isnan(x) + !isnan(y) + !isnan(z));
    for (int k = 0; k < slices.count; k++)
        assert_near(slices.items[k].at, wanted[slices.items[k].across], 1e-12);
    close_space(s);
}

static void an_empty_box_is_cut_in_the_middle(void **state)
{
    (void)state;
    assert_planes(OPEN_SPACE("title=Empty"), 1, 0.5, 0.25);
    assert_planes(OPEN_SPACE("boundary.front=symmetry"), 1, 0.5, 0.975);
}

static void small_planes_are_left_out(void **state)
{
    (void)state;
    assert_planes(OPEN_SPACE("domain.y=[0, 0.1]", "grid.spacing=1/100"), NAN, 0.05, NAN);
    assert_planes(OPEN_SPACE("domain.x=[0, 10]"), NAN, 0.5, 0.25);
}

static void the_planes_meet_in_a_blast(void **state)
{
    (void)state;
    assert_planes(OPEN_SPACE("initial.p=exp(-50*((x - 1.6)^2 + (y - 0.3)^2 + z^2))"), 1.6, 0.3, 0);
    assert_planes(OPEN_SPACE("initial.p=if((x - 2)^2 + y^2 + (z + 0.5)^2 < 0.1, 1, 0)"), 1.975,
                  0.025, -0.475);
}

static void the_planes_go_through_a_body_or_a_vessel(void **state)
{
    (void)state;
    assert_planes(OPEN_SPACE("domain.solids.b={sphere: {center: [0.5, 0.6, 0.3], radius: 0.3}}"),
                  0.5, 0.6, 0.3);
    assert_planes(
        OPEN_SPACE(
            "domain.solids.b={sphere: {center: [0.5, 0.6, 0.3], radius: 0.3}, fluid: inside}"),
        0.5, 0.6, 0.3);
    assert_planes(OPEN_SPACE("domain.solids.b={sphere: {center: [1.2, 0, -0.5], radius: 0.6}}",
                             "boundary={bottom: symmetry, back: symmetry, default: outflow}"),
                  1.2, 0.025, -0.475);
}

/* Field k is the coordinate k, and the last is what `last` gives. Only the regions are put. */
static void fill(space s, slv_frame *frame, double (*last)(const double x[SLV_AXES]))
{
    slv_error error;
    slv_range regions[SLV_AXES] = {0};
    slv_frame_regions(frame, regions);
    for (int r = 0; r < SLV_AXES; r++)
        SLV_POINTS (at, regions[r]) {
            double values[FIELDS];
            unsigned char fluid;
            assert_ok(slv_geometry_classify(s.geometry, slv_range_of_point(at), &fluid, 1, &error));
            for (int d = 0; d < SLV_AXES; d++)
                values[d] = slv_coordinate(&s.description->grid, d, at.of[d]);
            values[SLV_AXES] = last(values);
            slv_frame_put(frame, at, 1, values, 1, &fluid);
        }
    slv_frame_finish(frame);
    slv_frame_finish(frame);
}

static slv_frame *frame_of(space s, slv_slices slices, size_t most_values)
{
    slv_error error;
    slv_frame *frame;
    assert_ok(slv_frame_of_fields(s.description, s.geometry, s.description->model.variables,
                                  &slices, most_values, &frame, &error));
    return frame;
}

static double tilted(const double x[SLV_AXES])
{
    return x[0] - 2 * x[1] + 5 * x[2];
}

static void a_linear_field_is_exact_in_any_plane(void **state)
{
    (void)state;
    space s = OPEN_SPACE("title=Empty");
    const size_t limits[] = {1000000, 5000};
    for (size_t n = 0; n < SLV_COUNT(limits); n++) {
        slv_frame *first = frame_of(s, (slv_slices){{{0, 0.31}, {1, 0.975}, {2, 0}}, 3}, limits[n]);
        fill(s, first, tilted);
        assert_int_equal(first->stride, n + 1);
        size_t held = 0;
        for (const slv_frame *frame = first; frame; frame = frame->next) {
            slv_index layers = slv_range_extent(frame->region, frame->slice.across);
            assert_int_equal(layers, frame->slice.across == 1 ? 1 : 2);
            held += (size_t)(FIELDS * layers * slv_lattice_size(&frame->lattice));
            for (slv_index at = 0; at < slv_lattice_size(&frame->lattice); at++) {
                slv_position place = slv_frame_position(frame, at);
                for (int d = 0; d < SLV_AXES; d++)
                    assert_near(slv_frame_values(frame, d)[at], place.x[d], 1e-12);
                assert_near(slv_frame_values(frame, SLV_AXES)[at], tilted(place.x), 1e-12);
            }
        }
        assert_true(held <= limits[n]);
        slv_frame_destroy(first);
    }
    close_space(s);
}

static double step_at_plate(const double x[SLV_AXES])
{
    return x[2] > 0.005;
}

static void no_value_is_taken_through_a_plate(void **state)
{
    (void)state;
    space s = OPEN_SPACE("domain.solids.plate={box: {x: [0, 1], z: [0, 0.01]}}");
    slv_frame *frame = frame_of(s, (slv_slices){{{2, 0.02}}, 1}, 1000000);
    fill(s, frame, step_at_plate);
    for (slv_index at = 0; at < slv_lattice_size(&frame->lattice); at++)
        assert_near(slv_frame_values(frame, SLV_AXES)[at],
                    slv_frame_position(frame, at).x[0] < 1 ? 1 : 0.9, 1e-12);
    slv_frame_destroy(frame);
    close_space(s);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(an_empty_box_is_cut_in_the_middle),
                                       cmocka_unit_test(small_planes_are_left_out),
                                       cmocka_unit_test(the_planes_meet_in_a_blast),
                                       cmocka_unit_test(the_planes_go_through_a_body_or_a_vessel),
                                       cmocka_unit_test(a_linear_field_is_exact_in_any_plane),
                                       cmocka_unit_test(no_value_is_taken_through_a_plate)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

/* The frame that a run fills: its bound on memory, and which points it keeps. */
#include "support/check.h"

#include "plot/frame.h"

enum { WIDTH = 4001, HEIGHT = 3000, FIELDS = 3 };

static void put_rows(slv_frame *frame, slv_index from, slv_index count)
{
    static double values[FIELDS][WIDTH];
    static unsigned char fluid[WIDTH];
    const slv_grid *grid = &frame->description->grid;
    for (slv_index j = HEIGHT - 1; j >= 0; j--) {
        for (slv_index i = 0; i < count; i++) {
            values[0][i] = slv_coordinate(grid, 0, from + i);
            values[1][i] = slv_coordinate(grid, 1, j);
            fluid[i] = values[0][i] > 1;
        }
        slv_frame_put(frame, (slv_ijk){{from, j}}, count, values[0], WIDTH, fluid);
    }
}

static void a_large_grid_is_thinned_and_values_keep_their_place(void **state)
{
    (void)state;
    static const char text[] = "model: acoustics\n"
                               "domain: {x: [0, 4], y: [-1, 2]}\n"
                               "grid: {points: [4001, 3000]}\n"
                               "initial: {p: 0, u: 0, v: 0}\n"
                               "boundary: {default: wall}\n"
                               "time: {end: 1}\n";
    slv_error error;
    slv_description *description;
    slv_geometry *geometry;
    slv_frame *frame;
    assert_ok(slv_description_read(
        &(slv_case_source){.file = "large.yaml", .text = text, .size = sizeof text - 1},
        &description, &error));
    assert_ok(slv_geometry_create(description, &geometry, &error));
    assert_ok(slv_frame_create(description, geometry, &frame, &error));
    slv_geometry_destroy(geometry);
    const slv_lattice *lattice = &frame->lattice;
    assert_between((double)slv_lattice_size(lattice) * FIELDS * sizeof(double), 10e6, 24e6);

    put_rows(frame, 1777, WIDTH - 1777);
    put_rows(frame, 0, 1777);
    for (slv_index j = 0, at = 0; j < lattice->count[1]; j++)
        for (slv_index i = 0; i < lattice->count[0]; i++, at++) {
            double x = slv_lattice_position(lattice, 0, (double)i);
            if (x <= 1) {
                assert_true(isnan(slv_frame_values(frame, 0)[at]));
                continue;
            }
            assert_near(slv_frame_values(frame, 0)[at], x, 1e-12);
            assert_near(slv_frame_values(frame, 1)[at], slv_lattice_position(lattice, 1, (double)j),
                        1e-12);
        }

    slv_text svg = {0};
    assert_ok(slv_frame_draw(frame, SLV_SVG, &svg, &error));
    assert_mentions(svg.data, "4001 × 3000 points, one in 4 drawn");
    slv_text_free(&svg);
    slv_frame_destroy(frame);
    slv_description_destroy(description);
}

static void the_axis_of_a_body_of_revolution_is_no_condition(void **state)
{
    (void)state;
    static const char text[] = "model: acoustics\n"
                               "domain: {geometry: axisymmetric, x: [0, 2], y: [0, 1]}\n"
                               "grid: {spacing: 1/10}\n"
                               "initial: {p: 0, u: 0, v: 0}\n"
                               "boundary: {default: symmetry, top: wall}\n"
                               "time: {end: 1}\n";
    slv_error error;
    slv_description *description;
    slv_geometry *geometry;
    assert_ok(slv_description_read(
        &(slv_case_source){.file = "pipe.yaml", .text = text, .size = sizeof text - 1},
        &description, &error));
    assert_ok(slv_geometry_create(description, &geometry, &error));
    slv_text svg = {0};
    assert_ok(slv_draw_geometry(description, geometry, SLV_SVG, &svg, &error));
    assert_mentions(svg.data, ">symmetry: left, right<");
    assert_mentions(svg.data, ">axis<");
    assert_mentions(svg.data, ">radius y<");
    slv_text_free(&svg);
    slv_geometry_destroy(geometry);
    slv_description_destroy(description);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_large_grid_is_thinned_and_values_keep_their_place),
        cmocka_unit_test(the_axis_of_a_body_of_revolution_is_no_condition)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

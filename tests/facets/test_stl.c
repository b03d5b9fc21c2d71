/* STL files as programs write them, and as they get damaged. */
#include "base/vectors.h"
#include "facets/facets.h"
#include "support/stl.h"

#include <ctype.h>
#include <stdlib.h>

static const double LO[] = {-0.3, 0, 0.1}, HI[] = {0.7, 2, 3.1}; /* a volume of 6 */

static slv_status try_bytes(const slv_text *bytes, slv_facets *facets, slv_error *error)
{
    FILE *file = fmemopen(bytes->data, bytes->size, "rb");
    slv_status status = slv_facets_read(file, bytes->size, "part.stl", facets, error);
    fclose(file);
    return status == SLV_OK ? slv_facets_prepare(facets, 1, 0.1, error) : status;
}

/* These free the bytes. */
static void expect_volume(slv_text *bytes, double expected, double tolerance)
{
    slv_facets facets = {0};
    slv_error error;
    double volume = 0, normal[SLV_AXES];
    assert_ok(try_bytes(bytes, &facets, &error));
    for (size_t f = 0; f < facets.count; f++) {
        double size = slv_facet_normal(&facets, f, normal);
        volume += size * slv_dot(normal, slv_corner(&facets, f, 0)) / 6;
    }
    assert_near(volume, expected, tolerance);
    slv_facets_free(&facets);
    slv_text_free(bytes);
}

static void expect_refusal(slv_text *bytes, const char *words)
{
    slv_facets facets = {0};
    slv_error error;
    assert_int_equal(try_bytes(bytes, &facets, &error), SLV_BAD_INPUT);
    assert_mentions(error.message, "part.stl");
    assert_mentions(error.message, words);
    slv_facets_free(&facets);
    slv_text_free(bytes);
}

/* This frees the soup. 0 digits are for binary. */
static slv_text *written(soup *soup, int digits, slv_text *bytes)
{
    if (digits)
        write_text_stl(soup, digits, bytes);
    else
        write_binary_stl(soup, bytes);
    free(soup->corners);
    memset(soup, 0, sizeof *soup);
    return bytes;
}

static slv_text *cube(int digits, slv_text *bytes)
{
    soup soup = {0};
    add_box(&soup, LO, HI, 1);
    return written(&soup, digits, bytes);
}

static slv_text *replace(slv_text *bytes, const char *old, const char *new)
{
    slv_text changed = {0};
    const char *rest = bytes->data;
    for (const char *found; (found = strstr(rest, old)); rest = found + strlen(old))
        slv_text_add(&changed, "%.*s%s", (int)(found - rest), rest, new);
    assert_true(rest > bytes->data);
    slv_text_add(&changed, "%s", rest);
    slv_text_free(bytes);
    *bytes = changed;
    return bytes;
}

static void text_in_many_spellings(void **state)
{
    (void)state;
    static const char *const changes[][2] = {
        {"\n", "\r\n"},
        {"\n", "\r"},
        {"\n", " "},
        {" ", "\t "},
        {".", ","},
        {"e+00", "D+00"},
        {"e-01", "-001"},
        {" 0.0", " -0.0"},
        {"solid part\nfacet", "\xEF\xBB\xBFsolid Gr\xF6\xDF vertex 1\nfacet"},
        {"solid part\nfacet", "facet"},
        {"endsolid part\n", ""},
        {"endsolid part\n", "endsolid\n\x1A"},
        {"endfacet\nfacet", "end facet\nendsolid a\n\nsolid b\n color 1 0 0\nfacet"},
        {"normal 0 0 0", "normal -1.#IND00e+000 nan -nan(ind)"},
        {"facet normal 0 0 0", "facet"}};
    slv_text bytes = {0};
    for (size_t k = 0; k < SLV_COUNT(changes); k++)
        expect_volume(replace(cube(7, &bytes), changes[k][0], changes[k][1]), 6, 1e-14);
    slv_text wide = {0};
    slv_text_add(&wide, "\xFF\xFE");
    for (const char *c = cube(7, &bytes)->data; *c; c++)
        slv_text_add_bytes(&wide, (char[]){(char)toupper(*c), 0}, 2);
    slv_text_free(&bytes);
    expect_volume(&wide, 6, 1e-14);
}

static void binary_with_any_count_and_padding(void **state)
{
    (void)state;
    slv_text bytes = {0};
    for (int count = 0; count < 40; count += 4) {
        cube(0, &bytes)->data[80] = (char)count;
        expect_volume(&bytes, 6, 1e-14); /* 0.7 is 0.7, and not its nearest single */
    }
    for (int padding = 1; padding < 120; padding += 7) {
        slv_text_add(cube(0, &bytes), "%*s", padding, "");
        expect_volume(&bytes, 6, 1e-14);
    }
    cube(0, &bytes);
    for (size_t k = 80; k<bytes.size; k += k> 80 && (k - 84) % 50 == 44 ? 6 : 4) {
        char *word = bytes.data + k;
        memcpy(word, (char[]){word[3], word[2], word[1], word[0]}, 4);
    }
    expect_volume(&bytes, 6, 1e-14);
}

static void seams_and_spare_facets_are_mended(void **state)
{
    (void)state;
    slv_text bytes = {0};
    for (uint64_t seed = 1; seed <= 20; seed++) {
        uint64_t dice = seed;
        soup soup = {0};
        /* Each face is divided in its own way, so vertices lie on the edges of others. */
        for (size_t side = 0; side < SLV_SIDES; side++) {
            size_t parts = (size_t)random_between(&dice, 1, 6), each = 2 * parts * parts,
                   first = soup.count;
            add_box(&soup, LO, HI, (int)parts);
            memmove(soup.corners + first, soup.corners + first + side * each,
                    each * sizeof *soup.corners);
            soup.count = first + each;
        }
        double x[3][SLV_AXES];
        memcpy(x, soup.corners[seed % soup.count], sizeof x);
        if (seed % 4 < 2) add_triangle(&soup, x[0], x[2], x[1]);
        add_triangle(&soup, x[0], x[0], x[1]);
        for (size_t k = 0; seed % 3 && k < 9 * soup.count; k++)
            soup.corners[k / 9][k / 3 % 3][k % 3] *= 1 + random_between(&dice, -2e-7, 2e-7);
        expect_volume(written(&soup, seed % 2 ? 0 : 6, &bytes), 6, 1e-4);
    }
    soup twice = {0};
    for (int k = 0; k < 2; k++) add_box(&twice, LO, HI, 2);
    expect_volume(written(&twice, 0, &bytes), 6, 1e-14);
}

static void faults_of_the_surface_are_placed(void **state)
{
    (void)state;
    slv_text bytes = {0};
    soup soup = {0};
    add_box(&soup, LO, HI, 1);
    soup.count--;
    expect_refusal(written(&soup, 7, &bytes),
                   "part.stl:9: the surface is open, so it has no inside: the edge of the facet at "
                   "line 9 from (-0.3, 2, 3.1) to (-0.3, 0, 3.1) has no facet");
    add_box(&soup, LO, HI, 1);
    add_triangle(&soup, soup.corners[0][0], soup.corners[0][1], (double[]){-1, -1, -1});
    expect_refusal(written(&soup, 0, &bytes),
                   "the edge of facet 13 from (-0.3, 0, 0.1) to (-1, -1, -1)");

    /* Through each other's faces, along the diagonals, and flush on four sides. */
    static const double others[][2][SLV_AXES] = {{{0.5, 0.5, 0.5}, {1.3, 0.7, 0.9}},
                                                 {{0.2, 1, 1.6}, {1.2, 3, 4.6}},
                                                 {{0.2, 0, 0.1}, {1.2, 2, 3.1}}};
    for (size_t k = 0; k < SLV_COUNT(others); k++) {
        add_box(&soup, LO, HI, 1);
        add_box(&soup, others[k][0], others[k][1], 1);
        expect_refusal(written(&soup, 0, &bytes), "crosses itself at (0.");
    }
    /* Along the edges of an octahedron. */
    add_box(&soup, LO, HI, 1);
    for (int k = 0; k < 8; k++)
        add_triangle(&soup, (double[]){k % 2 ? 0.8 : 0.6, 1, 1},
                     (double[]){0.7, k / 2 % 2 ? 1.1 : 0.9, 1},
                     (double[]){0.7, 1, k / 4 ? 1.1 : 0.9});
    expect_refusal(written(&soup, 0, &bytes), "crosses itself at (0.7, ");
    /* A vertex that is pushed through the far side. */
    add_box(&soup, LO, HI, 2);
    for (size_t k = 0; k < 3 * soup.count; k++)
        if (slv_distance(soup.corners[k / 3][k % 3], (double[]){0.7, 1, 1.6}) < 1e-9)
            soup.corners[k / 3][k % 3][0] = -1;
    expect_refusal(written(&soup, 7, &bytes), "crosses itself at (-0.3, ");
}

static void damage_is_placed(void **state)
{
    (void)state;
    slv_text bytes = {0};
    cube(0, &bytes)->size -= 70;
    expect_refusal(&bytes, "announces 12 facets, but it ends at byte 614, within facet 11");
    cube(0, &bytes)->size -= 100;
    expect_refusal(&bytes, "cut short: it lacks 2 of the facets");
    memset(cube(0, &bytes)->data + 150, 0xFF, 4);
    expect_refusal(&bytes, "facet 2, at byte 150, is not a finite number");
    cube(0, &bytes)->size = 83;
    expect_refusal(&bytes, "not an STL file");
    cube(7, &bytes)->size -= 23;
    expect_refusal(&bytes, "part.stl:84: the file is cut short");
    expect_refusal(replace(cube(7, &bytes), "2.000000e+00", "2.0.0"),
                   "part.stl:5: expected a finite number");
    expect_refusal(replace(cube(7, &bytes), "-3.0",
                           "\xE2\x88\x92"
                           "3.0"),
                   "part.stl:4: expected a finite number");
    expect_refusal(replace(cube(7, &bytes), "endloop", "vertex 1 1 1 endloop"),
                   "part.stl:7: expected 'endloop'");
    expect_refusal(replace(cube(7, &bytes), "e+00", "e+99"), "the limit is 1e+60");
    slv_text_add(&bytes, "solid nothing\nendsolid nothing\n");
    expect_refusal(&bytes, "no triangles");
    slv_text_add(&bytes, "ISO-10303-21;\nHEADER;\n");
    expect_refusal(&bytes, "expected 'solid' or 'facet' in an STL file, not 'iso-10303-21;'");
}

static slv_status add_bytes(void *text, const void *bytes, size_t size, slv_error *error)
{
    (void)error;
    slv_text_add_bytes(text, bytes, size);
    return SLV_OK;
}

static void a_copy_keeps_every_bit(void **state)
{
    (void)state;
    soup soup = {0};
    slv_text bytes = {0}, copy = {0};
    slv_facets first = {0}, second = {0};
    slv_error error;
    add_sphere(&soup, LO, 1, 12);
    assert_ok(try_bytes(written(&soup, 0, &bytes), &first, &error));
    assert_ok(slv_facets_store(&first, add_bytes, &copy, &error));
    assert_ok(try_bytes(&copy, &second, &error));
    assert_int_equal(first.count, second.count);
    for (size_t k = 0; k < 3 * first.count; k++)
        assert_memory_equal(slv_corner(&first, k / 3, (int)k % 3),
                            slv_corner(&second, k / 3, (int)k % 3), sizeof LO);
    assert_memory_equal(first.bends, second.bends, first.count * sizeof *first.bends);
    copy.data[100]++;
    expect_refusal(&copy, "this copy of a surface is damaged");
    slv_facets_free(&first);
    slv_facets_free(&second);
    slv_text_free(&bytes);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(text_in_many_spellings),
        cmocka_unit_test(binary_with_any_count_and_padding),
        cmocka_unit_test(seams_and_spare_facets_are_mended),
        cmocka_unit_test(faults_of_the_surface_are_placed),
        cmocka_unit_test(damage_is_placed),
        cmocka_unit_test(a_copy_keeps_every_bit),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

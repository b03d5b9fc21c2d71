#include "support/stl.h"

#include "base/vectors.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

void add_triangle(soup *soup, const double *a, const double *b, const double *c)
{
    const double x[3][SLV_AXES] = {{a[0], a[1], a[2]}, {b[0], b[1], b[2]}, {c[0], c[1], c[2]}};
    assert_true(
        slv_reserve(&soup->corners, &soup->capacity, soup->count + 1, sizeof *soup->corners));
    memcpy(soup->corners[soup->count++], x, sizeof x);
}

void add_quad(soup *soup, const double *a, const double *b, const double *c, const double *d)
{
    add_triangle(soup, a, b, c);
    add_triangle(soup, a, c, d);
}

void add_box(soup *soup, const double lo[SLV_AXES], const double hi[SLV_AXES], int parts)
{
    for (int side = 0; side < SLV_SIDES; side++)
        for (int part = 0; part < parts * parts; part++) {
            double x[4][SLV_AXES];
            for (int k = 0; k < 4; k++) {
                const int steps[] = {side % 2 * parts, part % parts + (k == 1 || k == 2),
                                     part / parts + (k >= 2)};
                for (int i = 0; i < SLV_AXES; i++) {
                    int d = (side / 2 + i) % SLV_AXES;
                    x[k][d] =
                        steps[i] == parts ? hi[d] : lo[d] + (hi[d] - lo[d]) * steps[i] / parts;
                }
            }
            add_quad(soup, x[0], x[1], x[2], x[3]);
        }
}

void add_sphere(soup *soup, const double center[SLV_AXES], double radius, int parts)
{
    size_t first = soup->count;
    add_box(soup, (double[]){-1, -1, -1}, (double[]){1, 1, 1}, parts);
    for (size_t k = 3 * first; k < 3 * soup->count; k++) {
        double *x = soup->corners[k / 3][k % 3];
        for (int d = 0; d < SLV_AXES; d++) x[d] = tan(SLV_PI / 4 * x[d]);
        slv_add_scaled(center, radius / slv_length(x), x, x);
    }
}

void add_prism(soup *soup, double (*outline)[2], int count, double back, double front)
{
    for (int k = 0; k < count; k++) {
        const double *o = outline[0], *p = outline[k], *q = outline[(k + 1) % count];
        add_quad(soup, (double[]){p[0], p[1], back}, (double[]){q[0], q[1], back},
                 (double[]){q[0], q[1], front}, (double[]){p[0], p[1], front});
        for (int end = 0; end < 2 && k > 0 && k + 1 < count; end++) {
            double z = end ? front : back;
            add_triangle(soup, (double[]){o[0], o[1], z}, (double[]){p[0], p[1], z},
                         (double[]){q[0], q[1], z});
        }
    }
}

void write_text_stl(const soup *soup, int digits, slv_text *bytes)
{
    slv_text_add(bytes, "solid part\n");
    for (size_t f = 0; f < soup->count; f++) {
        slv_text_add(bytes, "facet normal 0 0 0\nouter loop\n");
        for (int k = 0; k < 3; k++) {
            const double *x = soup->corners[f][k];
            slv_text_add(bytes, "vertex %.*e %.*e %.*e\n", digits - 1, x[0], digits - 1, x[1],
                         digits - 1, x[2]);
        }
        slv_text_add(bytes, "endloop\nendfacet\n");
    }
    slv_text_add(bytes, "endsolid part\n");
}

static void add_word(slv_text *bytes, uint32_t word)
{
    for (unsigned k = 0; k < 4; k++)
        slv_text_add_bytes(bytes, &(unsigned char){(unsigned char)(word >> 8 * k)}, 1);
}

void write_binary_stl(const soup *soup, slv_text *bytes)
{
    slv_text_add(bytes, "%-80s", "solid part, though binary");
    add_word(bytes, (uint32_t)soup->count);
    for (size_t f = 0; f < soup->count; f++) {
        for (int k = 0; k < 12; k++) {
            float single = k < 3 ? NAN : (float)soup->corners[f][k / 3 - 1][k % 3];
            uint32_t word;
            memcpy(&word, &single, sizeof word);
            add_word(bytes, word);
        }
        slv_text_add_bytes(bytes, "\0\0", 2);
    }
}

scene surface_scene(soup *soup, const char *keys, setting setting)
{
    char path[] = BINARY_DIR "/surface-XXXXXX";
    slv_text bytes = {0}, solids = {0};
    write_text_stl(soup, 17, &bytes);
    int file = mkstemp(path);
    assert_int_equal(write(file, bytes.data, bytes.size), bytes.size);
    close(file);
    slv_text_add(&solids, "a: {surface: '%s', %s}, %s", path, keys,
                 setting.solids ? setting.solids : "");
    setting.solids = solids.data;
    if (!setting.extent) setting.extent = UNIT_CUBE;
    scene s = open_scene(setting);
    unlink(path);
    slv_text_free(&bytes);
    slv_text_free(&solids);
    free(soup->corners);
    memset(soup, 0, sizeof *soup);
    return s;
}

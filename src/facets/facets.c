#include "base/number.h"
#include "base/vectors.h"
#include "facets/steps.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

/* Of the largest coordinate: two last places of single precision, and one of six digits. The second
 * is limited to a part of the surface's size, for one that lies far from the origin. */
static const double FINE_ERROR = 2 * FLT_EPSILON, COARSE_ERROR = 1e-5, MOST_OF_SIZE = 1e-4;
/* Products of four lengths must not overflow. */
static const double LARGEST_COORDINATE = 1e60;
enum { FACETS_PER_LEAF = 4 };

slv_status slv_facets_add(slv_facets *facets, slv_facet facet, slv_error *error)
{
    if (facets->count == SLV_MAX_FACETS)
        return slv_refuse(error, (slv_where){.file = facets->file},
                          "the surface has more triangles than the limit of %d; export it with a "
                          "coarser tolerance",
                          SLV_MAX_FACETS);
    if (!slv_reserve(&facets->items, &facets->capacity, facets->count + 1, sizeof facet))
        return slv_no_memory(error);
    facets->items[facets->count++] = facet;
    return SLV_OK;
}

/* Sets the bounds, and gives the largest coordinate. */
static slv_status measure(slv_facets *facets, double *largest, slv_error *error)
{
    slv_box *bounds = &facets->bounds;
    *bounds = slv_empty_box();
    for (size_t k = 0; k < facets->vertex_count; k++) slv_box_include(bounds, facets->vertices[k]);
    *largest = 0;
    for (int d = 0; d < SLV_AXES; d++)
        *largest = fmax(*largest, fmax(-bounds->lo[d], bounds->hi[d]));
    if (*largest <= LARGEST_COORDINATE) return SLV_OK;
    return slv_refuse(error, (slv_where){.file = facets->file},
                      "the surface has a coordinate of size %s, and the limit is %g",
                      slv_rounded(*largest, 3).text, LARGEST_COORDINATE);
}

slv_status slv_facets_read(FILE *file, size_t size, const char *name, slv_facets *facets,
                           slv_error *error)
{
    char start[sizeof SLV_STORED_SURFACE - 1];
    bool stored = fread(start, sizeof start, 1, file) == 1 &&
                  memcmp(start, SLV_STORED_SURFACE, sizeof start) == 0;
    facets->file = name;
    if (fseek(file, 0, SEEK_SET) != 0)
        return slv_refuse(error, (slv_where){.file = name}, "cannot read the file from its start");
    SLV_TRY((stored ? slv_facets_restore : slv_read_stl)(file, size, facets, error));
    facets->vertices =
        slv_arena_take(&facets->arena, facets->vertex_count, sizeof *facets->vertices);
    if (!facets->vertices) return slv_no_memory(error);
    memcpy(facets->vertices, facets->as_read, facets->vertex_count * sizeof *facets->vertices);
    double largest;
    SLV_TRY(measure(facets, &largest, error));
    facets->fine_error = FINE_ERROR * largest;
    facets->coarse_error =
        fmax(facets->fine_error,
             fmin(COARSE_ERROR * largest, MOST_OF_SIZE * slv_box_size(&facets->bounds)));
    return slv_mend_facets(facets, error);
}

static bool build_tree(slv_facets *facets)
{
    slv_box *boxes = calloc(facets->count, sizeof *boxes);
    for (size_t f = 0; boxes && f < facets->count; f++) {
        boxes[f] = slv_empty_box();
        for (int k = 0; k < 3; k++) slv_box_include(&boxes[f], slv_corner(facets, f, k));
    }
    bool built = boxes && slv_tree_build(&facets->tree, boxes, facets->count, FACETS_PER_LEAF,
                                         &facets->arena);
    free(boxes);
    return built;
}

slv_status slv_facets_prepare(slv_facets *facets, double stretch, double spacing, slv_error *error)
{
    double largest;
    SLV_TRY(measure(facets, &largest, error));
    double roundoff = 16 * DBL_EPSILON * largest;
    facets->fine_error = stretch * facets->fine_error + roundoff;
    facets->coarse_error = stretch * facets->coarse_error + roundoff;
    if (!build_tree(facets) || !slv_orient_facets(facets)) return slv_no_memory(error);
    if (!facets->checked) SLV_TRY(slv_check_overlaps(facets, error));
    facets->checked = true;
    return slv_smooth_facets(facets, spacing) ? SLV_OK : slv_no_memory(error);
}

void slv_facets_free(slv_facets *facets)
{
    if (!facets) return;
    free(facets->items);
    slv_arena_free(&facets->arena);
    *facets = (slv_facets){0};
}

size_t slv_facets_bytes(const slv_facets *facets)
{
    return 2 * facets->vertex_count * sizeof *facets->vertices +
           facets->count * (sizeof *facets->items + sizeof *facets->bends) +
           slv_tree_bytes(&facets->tree, facets->count);
}

double slv_facet_normal(const slv_facets *facets, size_t facet, double normal[SLV_AXES])
{
    return slv_triangle_normal(slv_corner(facets, facet, 0), slv_corner(facets, facet, 1),
                               slv_corner(facets, facet, 2), normal);
}

void slv_facet_weights(const slv_facets *facets, size_t facet, const double x[SLV_AXES],
                       double weights[3])
{
    double sum = 0, normal[SLV_AXES];
    for (int k = 0; k < 3; k++)
        sum += weights[k] = slv_triangle_normal(x, slv_corner(facets, facet, k + 1),
                                                slv_corner(facets, facet, k + 2), normal);
    for (int k = 0; k < 3; k++) weights[k] = sum > 0 ? weights[k] / sum : 1.0 / 3;
}

slv_facet_words slv_name_position(const double x[SLV_AXES])
{
    slv_facet_words words;
    snprintf(words.text, sizeof words.text, "(%.20s, %.20s, %.20s)", slv_rounded(x[0], 7).text,
             slv_rounded(x[1], 7).text, slv_rounded(x[2], 7).text);
    return words;
}

slv_facet_words slv_name_facet(const slv_facets *facets, size_t facet)
{
    slv_facet_words words;
    snprintf(words.text, sizeof words.text, "%s %u", facets->binary ? "facet" : "the facet at line",
             facets->items[facet].origin);
    return words;
}

slv_where slv_where_is_facet(const slv_facets *facets, size_t facet)
{
    return (slv_where){facets->file, facets->binary ? 0 : (int)facets->items[facet].origin, 0};
}

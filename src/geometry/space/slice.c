/* A solid in a plane of the grid. A surface of triangles is followed from facet to facet. Any other
 * shape becomes a solid of a case in two dimensions, which knows its outline. */
#include "base/catalog.h"
#include "base/vectors.h"
#include "facets/facets.h"
#include "geometry/plane/drawing.h"

#include <stdlib.h>

typedef struct {
    int axis, others[SLV_PLANE];
    double level;
} plane;

/* A facet's piece of the outline, between two edges of the surface. */
typedef struct {
    size_t edges[2];
    double from[2][SLV_PLANE]; /* where each is cut */
    size_t next[2];            /* another end at the same edge, as 2 piece + end + 1, or 0 */
    bool drawn;
} piece;

typedef struct {
    slv_geometry *geometry;
    slv_catalog edges;
    piece *pieces;
    size_t count, capacity;
} slicer;

static bool cut_facet(slicer *s, const slv_facets *facets, size_t facet, plane plane)
{
    const uint32_t *corners = facets->items[facet].corners;
    piece piece = {.drawn = false};
    int ends = 0;
    for (int k = 0; k < 3; k++) {
        const double *a = slv_corner(facets, facet, k), *b = slv_corner(facets, facet, k + 1);
        if ((a[plane.axis] > plane.level) == (b[plane.axis] > plane.level)) continue;
        double part = (plane.level - a[plane.axis]) / (b[plane.axis] - a[plane.axis]);
        for (int d = 0; d < SLV_PLANE; d++)
            piece.from[ends][d] =
                a[plane.others[d]] + part * (b[plane.others[d]] - a[plane.others[d]]);
        if (!slv_catalog_number(&s->edges, slv_key_of_set(0, corners[k], corners[(k + 1) % 3]),
                                &piece.edges[ends++]))
            return false;
    }
    if (ends == 0) return true;
    if (!slv_reserve(&s->pieces, &s->capacity, s->count + 1, sizeof piece)) return false;
    s->pieces[s->count++] = piece;
    return true;
}

/* An even number of pieces end at each edge, so they pair off into loops. */
static bool draw_pieces(const slicer *s, slv_drawing *drawing)
{
    size_t *waiting = calloc(s->edges.count + 1, sizeof *waiting);
    if (!waiting) return false;
    for (size_t end = 0; end < 2 * s->count; end++) {
        size_t *other = &waiting[s->pieces[end / 2].edges[end % 2]];
        s->pieces[end / 2].next[end % 2] = *other;
        if (*other) s->pieces[(*other - 1) / 2].next[(*other - 1) % 2] = end + 1;
        *other = *other ? 0 : end + 1;
    }
    free(waiting);
    for (size_t first = 0; first < s->count; first++) {
        if (s->pieces[first].drawn) continue;
        for (size_t end = 2 * first + 1; end && !s->pieces[(end - 1) / 2].drawn;) {
            piece *piece = &s->pieces[(end - 1) / 2];
            piece->drawn = true;
            slv_draw(drawing, piece->from[(end - 1) % 2][0], piece->from[(end - 1) % 2][1]);
            end = piece->next[end % 2];
        }
        slv_draw(drawing, NAN, NAN);
    }
    return true;
}

/* A plane along a face at the solid's upper end shows that face. */
static slv_status slice_facets(slv_geometry *geometry, const slv_solid *solid, plane plane,
                               double (**points)[2], size_t *count, slv_error *error)
{
    const slv_facets *facets = solid->facets;
    double top = fmin(facets->bounds.hi[plane.axis], geometry->grid->hi[plane.axis]);
    plane.level += (fabs(plane.level - top) <= geometry->margin ? -2 : 2) * geometry->margin;
    slicer s = {.geometry = geometry};
    slv_drawing drawing = {.geometry = geometry};
    slv_search search = {.box = facets->bounds};
    search.box.lo[plane.axis] = search.box.hi[plane.axis] = plane.level;
    bool good = true;
    for (size_t facet; good && slv_tree_next(&facets->tree, &search, &facet);)
        good = cut_facet(&s, facets, facet, plane);
    if (!good || !draw_pieces(&s, &drawing)) (void)slv_no_memory(&geometry->failure);
    if (solid->vessel) slv_draw_frame(&drawing, plane.others[0], plane.others[1]);
    slv_catalog_free(&s.edges);
    free(s.pieces);
    return slv_finish_drawing(&drawing, points, count, error);
}

static slv_expr cylinder_formula(slv_formulas *pool, const slv_solid *solid, double tolerance)
{
    slv_expr ways[SLV_AXES], along = SLV_ZERO, square = SLV_ZERO;
    for (int d = 0; d < SLV_AXES; d++) {
        ways[d] = slv_subtract(pool, slv_symbol(pool, SLV_POSITION, d),
                               slv_number(pool, solid->center[d]));
        along = slv_add(pool, along, slv_multiply(pool, ways[d], slv_number(pool, solid->axis[d])));
    }
    double across[2][SLV_AXES];
    slv_complete_frame(solid->axis, across);
    for (int k = 0; k < 2; k++) {
        slv_expr off = SLV_ZERO;
        for (int d = 0; d < SLV_AXES; d++)
            off = slv_add(pool, off, slv_multiply(pool, ways[d], slv_number(pool, across[k][d])));
        square = slv_add(pool, square, slv_binary(pool, SLV_POWER, off, slv_number(pool, 2)));
    }
    slv_expr ends =
        slv_binary(pool, SLV_AND, slv_binary(pool, SLV_LESS, slv_number(pool, -tolerance), along),
                   slv_binary(pool, SLV_LESS, along, slv_number(pool, solid->length + tolerance)));
    slv_expr inside = slv_binary(
        pool, SLV_AND, ends,
        slv_binary(pool, SLV_LESS, square, slv_number(pool, solid->radius * solid->radius)));
    return solid->vessel ? slv_unary(pool, SLV_NOT, inside) : inside;
}

/* The spacings are fixed too, since the plane's are in another order. */
static slv_expr in_plane(const slv_geometry *geometry, slv_expr condition, plane plane)
{
    slv_formulas *pool = geometry->description->formulas;
    slv_binding bindings[2 * SLV_AXES];
    for (int d = 0; d < SLV_AXES; d++) {
        slv_expr image = d == plane.axis ? slv_number(pool, plane.level)
                                         : slv_symbol(pool, SLV_POSITION, d - (d > plane.axis));
        bindings[d] = (slv_binding){slv_symbol(pool, SLV_POSITION, d), image};
        bindings[SLV_AXES + d] = (slv_binding){slv_symbol(pool, SLV_SPACING, d),
                                               slv_number(pool, geometry->grid->spacing[d])};
    }
    slv_substitute(pool, bindings, SLV_COUNT(bindings), &condition, 1, &condition);
    return condition;
}

static slv_solid flatten(const slv_geometry *geometry, const slv_body *body, plane plane)
{
    const slv_solid *solid = body->solid;
    slv_solid flat = {.name = solid->name, .shape = SLV_INEQUALITY, .where = solid->where};
    double gap =
        fmax(body->bounds.lo[plane.axis] - plane.level, plane.level - body->bounds.hi[plane.axis]);
    if (gap > (solid->shape == SLV_SPHERE ? -1 : 1) * geometry->tolerance) {
        flat.inside = solid->vessel ? SLV_ONE : SLV_ZERO;
    } else if (solid->shape == SLV_BOX || solid->shape == SLV_SPHERE) {
        flat.shape = solid->shape == SLV_BOX ? SLV_BOX : SLV_CIRCLE;
        flat.vessel = solid->vessel;
        if (solid->shape == SLV_SPHERE) flat.radius = sqrt(-gap * (2 * solid->radius + gap));
        for (int d = 0; d < SLV_PLANE; d++) {
            flat.lo[d] = solid->lo[plane.others[d]];
            flat.hi[d] = solid->hi[plane.others[d]];
            flat.center[d] = solid->center[plane.others[d]];
        }
    } else {
        slv_formulas *pool = geometry->description->formulas;
        flat.inside = in_plane(
            geometry,
            body->inequality ? solid->inside : cylinder_formula(pool, solid, geometry->tolerance),
            plane);
    }
    return flat;
}

slv_status slv_geometry_slice(slv_geometry *geometry, int solid, int axis, double coordinate,
                              double (**points)[2], size_t *count, slv_error *error)
{
    const slv_body *body = &geometry->bodies[solid];
    const slv_grid *grid = geometry->grid;
    plane plane = {axis, {axis == 0, axis == 2 ? 1 : 2}, coordinate};
    *points = NULL;
    *count = 0;
    if (body->solid->facets)
        return slice_facets(geometry, body->solid, plane, points, count, error);
    slv_solid flat = flatten(geometry, body, plane);
    if (flat.shape == SLV_INEQUALITY && flat.inside == SLV_ZERO)
        return slv_formulas_check(geometry->description->formulas, flat.where, error);
    slv_description scene = *geometry->description;
    scene.solids = &flat;
    scene.solid_count = 1;
    scene.grid = (slv_grid){.dimension = SLV_PLANE};
    for (int d = 0; d < SLV_PLANE; d++) {
        scene.grid.lo[d] = grid->lo[plane.others[d]];
        scene.grid.hi[d] = grid->hi[plane.others[d]];
        scene.grid.spacing[d] = grid->spacing[plane.others[d]];
    }
    slv_geometry *view;
    SLV_TRY(slv_geometry_create(&scene, &view, error));
    slv_status status = slv_geometry_outline(view, 0, points, count, error);
    slv_geometry_destroy(view);
    return status;
}

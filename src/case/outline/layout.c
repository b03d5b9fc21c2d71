/* The layouts of airfoil files, and the rows in them that look like vertices but are none. */
#include "base/number.h"
#include "base/tree.h"
#include "case/outline/outline.h"

#include <string.h>

static const double same_start = 0.05; /* of the chord: both Lednicer surfaces start at the nose */
static const double parting = 999;     /* twice in a row, between the elements of an MSES file */
enum { MANY = 8 };                     /* vertices, beside which one far away is suspect */

static bool same_place(const slv_vertex *a, const slv_vertex *b)
{
    return a->at[0] == b->at[0] && a->at[1] == b->at[1];
}

static bool is_whole(const slv_vertex *vertex)
{
    return vertex->at[0] == floor(vertex->at[0]) && vertex->at[1] == floor(vertex->at[1]);
}

static slv_box bounds_without(const slv_polygon *polygon, const slv_vertex *left_out)
{
    slv_box box = slv_empty_box();
    for (size_t k = 0; k < polygon->count; k++) {
        const slv_vertex *v = &polygon->vertices[k];
        if (!left_out || !same_place(v, left_out))
            slv_box_include(&box, (double[SLV_AXES]){v->at[0], v->at[1]});
    }
    return box;
}

/* Whether a vertex is further from all the others than they are across. */
static bool is_far(const slv_polygon *polygon, const slv_vertex *vertex)
{
    const slv_box others = bounds_without(polygon, vertex);
    const slv_box near = slv_box_widened(others, slv_box_size(&others));
    const slv_box place = slv_box_of_point((double[SLV_AXES]){vertex->at[0], vertex->at[1]});
    return !slv_boxes_meet(&near, &place);
}

static void drop_first(slv_polygon *polygon)
{
    memmove(polygon->vertices, polygon->vertices + 1, --polygon->count * sizeof(slv_vertex));
}

static bool runs_one_way(const slv_vertex *vertices, size_t count)
{
    bool rises = false, falls = false;
    for (size_t k = 1; k < count; k++) {
        rises |= vertices[k].at[0] > vertices[k - 1].at[0];
        falls |= vertices[k].at[0] < vertices[k - 1].at[0];
    }
    return rises != falls;
}

/* Surfaces side by side or below titles, each from one end of the chord to the other. */
static slv_status join_surfaces(slv_outline *outline)
{
    slv_polygon *first = &outline->surfaces[0], *second = &outline->surfaces[1];
    const slv_where top = first->vertices->where;
    for (int k = 0; k < SLV_SURFACES; k++) {
        slv_polygon *surface = &outline->surfaces[k];
        const slv_vertex *v = surface->vertices;
        const slv_box box = bounds_without(surface, NULL);
        const double way = surface->count ? v[surface->count - 1].at[0] - v->at[0] : 0;
        const bool runs = way != 0 && 2 * fabs(way) >= box.hi[0] - box.lo[0];
        if (!runs && outline->parting.line)
            return slv_refuse(outline->error, outline->parting,
                              "this line parts two surfaces, but the one %s it does not run from "
                              "one end of the body to the other",
                              k ? "below" : "above");
        if (!runs)
            return slv_refuse(outline->error, top,
                              "the header names two surfaces, but the one in column %d does not "
                              "run from one end of the body to the other",
                              outline->columns.of[k][1] + 1);
        if ((way > 0) == (surface == first)) slv_polygon_reverse(surface, 0, surface->count);
    }
    for (size_t k = 0; k < second->count; k++)
        SLV_TRY(slv_polygon_add(first, second->vertices[k], outline->error));
    return SLV_OK;
}

static slv_status refuse_elements(slv_outline *outline)
{
    slv_polygon *polygon = outline->surfaces;
    const slv_vertex mark = {.at = {parting, parting}};
    size_t k = 1;
    while (k < polygon->count && !same_place(&polygon->vertices[k], &mark)) k++;
    if (k == polygon->count || k < 3 || !is_far(polygon, &mark)) return SLV_OK;
    if (k + 1 < polygon->count)
        return slv_refuse(outline->error, polygon->vertices[k].where,
                          "this row parts the elements of an airfoil; give each element a file and "
                          "a solid of its own");
    slv_warn(outline->warnings, polygon->vertices[k].where,
             "this row is taken for the mark that ends an element, and skipped");
    polygon->count--;
    return SLV_OK;
}

/* Where the second surface starts, if the vertices are two that run from the nose to the tail; or
 * 0. */
static size_t second_surface(const slv_vertex *vertices, size_t n)
{
    if (n < 5) return 0;
    size_t turn = 1;
    for (size_t k = 1; k < n; k++)
        if (vertices[k].at[0] - vertices[k - 1].at[0] <
            vertices[turn].at[0] - vertices[turn - 1].at[0])
            turn = k;
    const double chord = vertices[turn - 1].at[0] - vertices[0].at[0];
    const bool alike = fabs(vertices[turn].at[0] - vertices[0].at[0]) <= same_start * chord &&
                       fabs(vertices[n - 1].at[0] - vertices[turn - 1].at[0]) <= same_start * chord;
    return chord > 0 && alike ? turn : 0;
}

/* Whether a first row counts two surfaces that run either way. If so, they now follow each other.
 */
static bool join_counted(slv_polygon *polygon)
{
    const slv_vertex *counts = polygon->vertices, *v = counts + 1;
    const size_t n = polygon->count - 1;
    if (n < MANY || !is_whole(counts) || counts->at[0] < 2 || counts->at[1] < 2 ||
        counts->at[0] + counts->at[1] != (double)n || !is_far(polygon, counts))
        return false;
    const size_t turn = (size_t)counts->at[0];
    if (!runs_one_way(v, turn) || !runs_one_way(v + turn, n - turn)) return false;
    const bool alike = (v[turn - 1].at[0] > v[0].at[0]) == (v[n - 1].at[0] > v[turn].at[0]);
    drop_first(polygon);
    if (alike) slv_polygon_reverse(polygon, 0, turn);
    return true;
}

/* Without counts, only the repeated nose tells. Both surfaces start there, or both end there. */
static bool join_at_nose(slv_polygon *polygon)
{
    for (int way = 0; way < 2; way++) {
        const size_t turn = second_surface(polygon->vertices, polygon->count);
        const bool found = turn && same_place(polygon->vertices, &polygon->vertices[turn]);
        slv_polygon_reverse(polygon, 0, found ? turn : polygon->count);
        if (found) return true;
    }
    return false;
}

/* Lednicer's layout is a row of two counts, then each surface from the nose to the tail. Selig's
 * runs around the outline already. */
static slv_status unfold_lednicer(slv_outline *outline, bool *unfolded)
{
    slv_polygon *polygon = outline->surfaces;
    slv_vertex *vertices = polygon->vertices;
    const size_t n = polygon->count - 1;
    const double upper = vertices->at[0], lower = vertices->at[1];
    size_t turn =
        is_whole(vertices) && upper >= 2 && lower >= 2 ? second_surface(vertices + 1, n) : 0;
    if (turn && upper == (double)turn && lower == (double)(n - turn)) {
        drop_first(polygon);
    } else if (turn && same_place(&vertices[1], &vertices[1 + turn])) {
        return slv_refuse(outline->error, vertices->where,
                          "this row announces surfaces of %s and %s points (Lednicer's layout), "
                          "but %zu and %zu follow",
                          slv_rounded(upper, 9).text, slv_rounded(lower, 9).text, turn, n - turn);
    } else {
        *unfolded = join_counted(polygon) || join_at_nose(polygon);
        return SLV_OK;
    }
    slv_polygon_reverse(polygon, 0, turn);
    *unfolded = true;
    return SLV_OK;
}

/* Two whole numbers at the top may count the rows and columns, or start a title. */
static slv_status examine_first_row(slv_outline *outline)
{
    slv_polygon *polygon = outline->surfaces;
    const slv_vertex *first = polygon->vertices, *last = first + polygon->count - 1;
    const size_t rest = polygon->count - 1;
    const double least = fmin(first->at[0], first->at[1]), most = fmax(first->at[0], first->at[1]);
    const bool counts = most == (double)rest && least <= 3;
    const double lowest = counts && rest >= MANY ? 0 : 1;
    if (rest < 3 || !is_whole(first) || least < lowest || same_place(first, last)) return SLV_OK;
    const bool title = outline->worded.line == first->where.line;
    const bool closed = same_place(first + 1, last), far = is_far(polygon, first);
    bool fractions = false;
    for (const slv_vertex *v = first; v <= last; v++) fractions |= !is_whole(v);
    if ((counts || title) && (closed || (far && fractions && rest >= MANY))) {
        slv_warn(outline->warnings, first->where, "this row is taken for %s, and skipped",
                 counts ? "the counts of rows and columns" : "a title");
        drop_first(polygon);
    } else if (fractions && (far ? counts || title || rest >= MANY : counts && rest >= MANY)) {
        return slv_refuse(outline->error, first->where,
                          "it is unclear whether this row is a vertex, or holds counts or a title; "
                          "repeat a vertex as the last row, and start anything else with '#'");
    } else if (counts) {
        slv_warn(outline->warnings, first->where,
                 "this row is read as a vertex; if it counts the rows, start it with '#'");
    }
    return SLV_OK;
}

static slv_status examine_last_row(const slv_outline *outline)
{
    const slv_polygon *polygon = outline->surfaces;
    const slv_vertex *last = &polygon->vertices[polygon->count - 1];
    if (polygon->count <= MANY || outline->worded.line != last->where.line ||
        !is_far(polygon, last))
        return SLV_OK;
    return slv_refuse(outline->error, last->where,
                      "it is unclear whether this row is a vertex or a note; start the words, or "
                      "the whole note, with '#'");
}

static slv_status skip_far_field(const slv_outline *outline)
{
    const slv_vertex *field = outline->far_field;
    const slv_box body = bounds_without(outline->surfaces, NULL);
    for (int axis = 0; axis < 2; axis++)
        if (body.lo[axis] < field[axis].at[0] || body.hi[axis] > field[axis].at[1])
            return slv_refuse(outline->error, field->where,
                              "this row has too many numbers for a vertex, and is no box around "
                              "the others; start it with '#' to skip it");
    slv_warn(outline->warnings, field->where,
             "this row is taken for the box of a far field, and skipped");
    return SLV_OK;
}

static slv_status arrange_one_list(slv_outline *outline)
{
    const slv_polygon *polygon = outline->surfaces;
    if (outline->columns.other_y && runs_one_way(polygon->vertices, polygon->count))
        return slv_refuse(outline->error, polygon->vertices->where,
                          "columns %d and %d may hold two surfaces; if so, name them 'y_upper' "
                          "and 'y_lower', and otherwise remove one",
                          outline->columns.of[0][1] + 1, outline->columns.other_y + 1);
    const slv_box box = bounds_without(polygon, NULL);
    if (polygon->count > 2 && box.lo[1] == box.hi[1])
        return slv_refuse(outline->error, polygon->vertices->where,
                          "y is taken from column %d, which is the same in every row; keep only "
                          "the two columns that hold the outline",
                          outline->columns.of[0][1] + 1);
    bool unfolded = false;
    SLV_TRY(refuse_elements(outline));
    SLV_TRY(examine_last_row(outline));
    SLV_TRY(unfold_lednicer(outline, &unfolded));
    if (!unfolded) SLV_TRY(examine_first_row(outline));
    if (polygon->count > MANY && runs_one_way(polygon->vertices, polygon->count))
        slv_warn(outline->warnings, polygon->vertices[polygon->count - 1].where,
                 "the rows run one way in x, like half a body, and a straight line closes them; if "
                 "that is meant, repeat the first row at the end");
    return SLV_OK;
}

slv_status slv_arrange_outline(slv_outline *outline)
{
    const size_t rows = outline->surfaces->count;
    const bool has_two = outline->columns.surfaces > 1 || outline->parting.line;
    if (outline->count.where.line && outline->count.at[0] != (double)rows)
        slv_warn(outline->warnings, outline->count.where,
                 "this number does not count the %zu vertices below, so it is taken for a title, "
                 "and skipped",
                 rows);
    SLV_TRY(has_two ? join_surfaces(outline) : arrange_one_list(outline));
    return outline->far_field->where.line ? skip_far_field(outline) : SLV_OK;
}

bool slv_polygon_spans_percent(const slv_polygon *polygon)
{
    const slv_box box = bounds_without(polygon, NULL);
    return fabs(box.lo[0]) < 1 && fabs(box.hi[0] - 100) < 1;
}

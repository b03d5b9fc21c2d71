/* The grid's points and links against the solids. Points are classified by their row's section;
 * crossings come from the sections of rows and columns, each cut across the whole domain so that
 * no result depends on the range. */
#include "geometry/plane/bodies.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A coordinate in spacings from point 0, limited to where it matters so that it fits an index. */
static double index_of(const slv_grid *grid, int axis, double x)
{
    double index = (x - grid->lo[axis]) / grid->spacing[axis] - grid->offset;
    return fmin(fmax(index, -3), (double)grid->points[axis] + 3);
}

/* The nearest point that is clear of a contact, before it (side 1) or after it (side -1). */
static slv_index point_facing(const slv_geometry *geometry, int axis, const slv_contact *contact,
                              int side)
{
    if (side > 0)
        return (slv_index)ceil(
                   index_of(geometry->grid, axis, contact->first - geometry->tolerance)) -
               1;
    return (slv_index)floor(index_of(geometry->grid, axis, contact->last + geometry->tolerance)) +
           1;
}

static bool is_on_grid(const slv_grid *grid, int axis, slv_index i)
{
    return (axis < grid->dimension && grid->periodic[axis]) || (i >= 0 && i < grid->points[axis]);
}

/* Sets the grid's points from <= i < to, and their periodic images, to fluid. */
static void fill_run(const slv_grid *grid, slv_range range, slv_index from, slv_index to,
                     unsigned char *fluid)
{
    slv_index n = grid->points[0], first = range.from[0] - slv_wrap(grid, 0, range.from[0]);
    slv_index last = grid->periodic[0] ? range.to[0] - 1 : 0;
    for (slv_index shift = first; shift <= last; shift += n) {
        slv_index begin = SLV_MAX(SLV_MAX(from, 0) + shift, range.from[0]);
        slv_index end = SLV_MIN(SLV_MIN(to, n) + shift, range.to[0]);
        if (begin < end) memset(fluid + (begin - range.from[0]), 1, (size_t)(end - begin));
    }
}

static void classify_row(slv_geometry *geometry, slv_range range, slv_index j, unsigned char *fluid)
{
    const slv_grid *grid = geometry->grid;
    memset(fluid, 0, (size_t)slv_range_extent(range, 0));
    if (!is_on_grid(grid, 1, j)) return;
    const slv_section *section = slv_cut_across(geometry, 0, slv_coordinate(grid, 1, j));
    slv_contact contact = {0};
    slv_index from = 0;
    while (slv_next_contact(geometry, section, &contact)) {
        if (!slv_is_covered(contact.before))
            fill_run(grid, range, from, point_facing(geometry, 0, &contact, 1) + 1, fluid);
        from = point_facing(geometry, 0, &contact, -1);
    }
    if (!slv_is_covered(contact.after)) fill_run(grid, range, from, grid->points[0], fluid);
}

slv_status slv_geometry_classify(slv_geometry *geometry, slv_range range, unsigned char *fluid,
                                 ptrdiff_t pitch, slv_error *error)
{
    for (slv_index j = range.from[1]; j < range.to[1] && range.from[0] < range.to[0]; j++)
        classify_row(geometry, range, j, fluid + (j - range.from[1]) * pitch);
    return slv_geometry_check(geometry, error);
}

/* Several crossings may be proposed for one link from one end; the least rank wins. A crossing
 * that a section shows ranks by its distance. The others stand in where a row and a column
 * disagree about a point at the very edge of the tolerance. */
static const double RANK_OF_REVERSE = 10, RANK_OF_UNSEEN = 20;

typedef struct {
    slv_crossing crossing;
    double rank;
} proposal;

typedef struct {
    slv_geometry *geometry;
    slv_range range;
    proposal *items;
    size_t count, capacity;
} proposals;

static void add(proposals *list, slv_crossing crossing, double rank)
{
    if (slv_geometry_reserve(list->geometry, &list->items, &list->capacity, list->count,
                             sizeof(proposal)))
        list->items[list->count++] = (proposal){crossing, rank};
}

/* Proposes a crossing at each of its point's images in the range. */
static void propose(proposals *list, slv_crossing crossing, double rank)
{
    const slv_grid *grid = list->geometry->grid;
    int axis = crossing.axis;
    slv_index *i = &crossing.point.of[axis], from = list->range.from[axis],
              to = list->range.to[axis];
    if (grid->periodic[axis])
        for (*i = from + slv_wrap(grid, axis, *i - from); *i < to; *i += grid->points[axis])
            add(list, crossing, rank);
    else if (*i >= from && *i < to)
        add(list, crossing, rank);
}

/* Makes exact what is meant to be, so that like walls get the same bits. */
static double rounded_distance(const slv_geometry *geometry, int axis, double distance)
{
    const slv_grid *grid = geometry->grid;
    const double meant[] = {0, 1, 0.5, grid->offset, 1 - grid->offset};
    for (size_t k = 0; k < SLV_COUNT(meant); k++)
        if (fabs(distance - meant[k]) * grid->spacing[axis] <= geometry->tolerance) return meant[k];
    return fmin(fmax(distance, 0), 1);
}

/* Of the faces that reach a rail at a contact, the one that borders the approaching fluid: it
 * leans furthest towards it. */
static const slv_hit *face_on_rail(const slv_section *section, const slv_contact *contact, int side,
                                   int rail)
{
    const slv_hit *best = NULL;
    for (size_t k = contact->begin; k < contact->end; k++) {
        const slv_hit *hit = &section->hits[k];
        if (hit->rail != rail || hit->change == -side) continue;
        double lead = best ? (hit->across - best->across) * (rail == SLV_LEFT_RAIL ? 1 : -1) : 1;
        if (lead > SLV_SAME_NORMAL ||
            (best && lead >= -SLV_SAME_NORMAL && hit->solid < best->solid))
            best = hit;
    }
    return best;
}

/* At a vertex the normal is the mean over the faces that the line runs into. */
static void meet(const slv_geometry *geometry, const slv_section *section,
                 const slv_contact *contact, slv_crossing *crossing)
{
    int side = crossing->side, axis = crossing->axis, outer = section->outer_rail;
    const slv_hit *a = face_on_rail(section, contact, side, SLV_RIGHT_RAIL);
    const slv_hit *b = face_on_rail(section, contact, side, SLV_LEFT_RAIL);
    if (!a || (b && outer == SLV_RIGHT_RAIL)) a = b;
    if (!b || outer == SLV_LEFT_RAIL) b = a;
    if (!a) a = b = &section->hits[contact->begin];

    double along = fabs(a->along) + fabs(b->along), across = a->across + b->across;
    if (fabs(across) < SLV_SAME_NORMAL && along < 1) across = 0, along = 1; /* a cusp, head on */
    double size = hypot(along, across);
    crossing->normal[axis] = side * along / size;
    crossing->normal[!axis] = (axis ? -across : across) / size + 0.0;
    crossing->boundary = SLV_SIDES + SLV_MIN(a->solid, b->solid);
    double index = index_of(geometry->grid, axis, (a->at + b->at) / 2);
    crossing->distance =
        rounded_distance(geometry, axis, side * (index - (double)crossing->point.of[axis]));
}

static slv_crossing reversed(slv_crossing crossing)
{
    crossing.point.of[crossing.axis] += crossing.side;
    crossing.side = -crossing.side;
    crossing.distance = 1 - crossing.distance;
    for (int axis = 0; axis < SLV_AXES; axis++) crossing.normal[axis] = -crossing.normal[axis];
    return crossing;
}

static slv_crossing head_on(int axis, int side, slv_index along, slv_index line)
{
    slv_crossing crossing = {.axis = axis, .side = side, .distance = 1};
    crossing.point.of[axis] = along;
    crossing.point.of[!axis] = line;
    crossing.normal[axis] = side;
    return crossing;
}

static void propose_sides(proposals *list, int axis, slv_index line)
{
    const slv_geometry *geometry = list->geometry;
    const slv_grid *grid = geometry->grid;
    for (int end = 0; end < 2; end++) {
        slv_index i = end ? grid->points[axis] - 1 : 0;
        slv_crossing crossing = head_on(axis, end ? 1 : -1, i, line);
        double distance = end ? index_of(grid, axis, grid->hi[axis]) - (double)i : grid->offset;
        crossing.distance = rounded_distance(geometry, axis, distance);
        crossing.boundary = 2 * axis + end;
        /* A solid whose surface lies on the side comes first. */
        propose(list, crossing, crossing.distance + geometry->tolerance / grid->spacing[axis]);
    }
}

static void propose_along(proposals *list, int axis, slv_index line)
{
    slv_geometry *geometry = list->geometry;
    const slv_grid *grid = geometry->grid;
    if (!is_on_grid(grid, !axis, line)) return;
    if (!grid->periodic[axis]) propose_sides(list, axis, line);
    const slv_section *section = slv_cut_across(geometry, axis, slv_coordinate(grid, !axis, line));
    for (slv_contact contact = {0}; slv_next_contact(geometry, section, &contact);)
        for (int side = -1; side <= 1; side += 2) {
            slv_index i = point_facing(geometry, axis, &contact, side);
            if (slv_is_covered(side > 0 ? contact.before : contact.after)) continue;
            if (i < 0 || i >= grid->points[axis]) continue;
            slv_crossing crossing = head_on(axis, side, i, line);
            meet(geometry, section, &contact, &crossing);
            propose(list, crossing, crossing.distance);
            propose(list, reversed(crossing), RANK_OF_REVERSE + 1 - crossing.distance);
        }
}

/* Proposes a crossing from each fluid point of a row to each neighbour that is not fluid. The rows
 * hold the range's columns and one more on each side. */
static void propose_unseen(proposals *list, slv_index j, unsigned char *const rows[3])
{
    const unsigned char *below = rows[0] + 1, *row = rows[1] + 1, *above = rows[2] + 1;
    bool flat = list->geometry->grid->dimension == 1;
    slv_index width = slv_range_extent(list->range, 0);
    for (slv_index k = 0; k < width; k++) {
        if (!row[k] || (row[k - 1] & row[k + 1] & (flat | (below[k] & above[k])))) continue;
        slv_index i = list->range.from[0] + k;
        for (int side = -1; side <= 1; side += 2) {
            if (!row[k + side]) add(list, head_on(0, side, i, j), RANK_OF_UNSEEN);
            if (!flat && !(side < 0 ? below : above)[k])
                add(list, head_on(1, side, j, i), RANK_OF_UNSEEN);
        }
    }
}

static int by_link_and_rank(const void *first, const void *second)
{
    const proposal *a = first, *b = second;
    int order = slv_crossing_order(&a->crossing, &b->crossing);
    if (order != 0) return order;
    if (a->rank != b->rank) return a->rank < b->rank ? -1 : 1;
    if (a->crossing.boundary != b->crossing.boundary)
        return b->crossing.boundary - a->crossing.boundary;
    double p = a->crossing.normal[!a->crossing.axis], q = b->crossing.normal[!b->crossing.axis];
    return (p > q) - (p < q);
}

static void sort(proposals *list)
{
    if (list->count > 1) qsort(list->items, list->count, sizeof(proposal), by_link_and_rank);
}

/* Goes through the rows, drops the proposals from points that are not fluid, and adds the unseen.
 */
static void confront_points(proposals *list, unsigned char *buffer, slv_range wide)
{
    slv_index width = slv_range_extent(wide, 0);
    unsigned char *rows[3] = {buffer, buffer + width, buffer + 2 * width};
    size_t next = 0, proposed = list->count;
    for (slv_index j = list->range.from[1] - 2; j < list->range.to[1]; j++) {
        unsigned char *oldest = rows[0];
        rows[0] = rows[1];
        rows[1] = rows[2];
        rows[2] = oldest;
        classify_row(list->geometry, wide, j + 1, rows[2]);
        if (j < list->range.from[1]) continue;
        for (; next < proposed && list->items[next].crossing.point.of[1] == j; next++)
            if (!rows[1][list->items[next].crossing.point.of[0] - wide.from[0]])
                list->items[next].rank = INFINITY;
        propose_unseen(list, j, rows);
    }
}

static int solid_at_neighbour(slv_geometry *geometry, const slv_crossing *crossing)
{
    double x[SLV_AXES];
    for (int axis = 0; axis < SLV_AXES; axis++) {
        slv_index i = crossing->point.of[axis] + (axis == crossing->axis ? crossing->side : 0);
        x[axis] = slv_coordinate(geometry->grid, axis, i);
    }
    const slv_section *section = slv_cut_across(geometry, 0, x[1]);
    int solid = slv_section_owner(geometry, section, x[0]);
    double nearest = solid < 0 ? INFINITY : 0;
    for (size_t k = 0; k < section->count; k++)
        if (fabs(section->hits[k].at - x[0]) < nearest) {
            nearest = fabs(section->hits[k].at - x[0]);
            solid = section->hits[k].solid;
        }
    return solid;
}

static bool wins(const proposals *list, size_t k)
{
    const proposal *item = &list->items[k];
    return isfinite(item->rank) &&
           (k == 0 || slv_crossing_order(&item[-1].crossing, &item->crossing) != 0);
}

static slv_status collect(const proposals *list, slv_crossing **crossings, size_t *count,
                          slv_error *error)
{
    size_t total = 0;
    for (size_t k = 0; k < list->count; k++) total += wins(list, k);
    slv_crossing *winners = calloc(total + 1, sizeof *winners);
    if (!winners) return slv_no_memory(error);
    for (size_t k = 0, next = 0; k < list->count; k++) {
        if (!wins(list, k)) continue;
        slv_crossing *crossing = &winners[next++];
        *crossing = list->items[k].crossing;
        if (list->items[k].rank == RANK_OF_UNSEEN)
            crossing->boundary = SLV_SIDES + solid_at_neighbour(list->geometry, crossing);
    }
    slv_status status = slv_geometry_check(list->geometry, error);
    if (status != SLV_OK) {
        free(winners);
        return status;
    }
    *crossings = winners;
    *count = total;
    return SLV_OK;
}

slv_status slv_geometry_crossings(slv_geometry *geometry, slv_range range, slv_crossing **crossings,
                                  size_t *count, slv_error *error)
{
    *crossings = NULL;
    *count = 0;
    if (slv_range_size(range) == 0) return SLV_OK;
    slv_range wide = slv_range_widen(range, geometry->grid->dimension, 1);
    unsigned char *buffer = calloc(3, (size_t)slv_range_extent(range, 0) + 2);
    if (!buffer) return slv_no_memory(error);
    proposals list = {.geometry = geometry, .range = range};
    for (int axis = 0; axis < geometry->grid->dimension; axis++)
        for (slv_index line = range.from[!axis]; line < range.to[!axis]; line++)
            propose_along(&list, axis, line);
    sort(&list);
    confront_points(&list, buffer, wide);
    sort(&list);
    slv_status status = collect(&list, crossings, count, error);
    free(list.items);
    free(buffer);
    return status;
}

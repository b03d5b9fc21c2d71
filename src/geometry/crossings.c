/* The grid's points and links against the solids. Points are classified by their row's section;
 * crossings come from the sections of the grid lines, each cut across the whole domain so that
 * no result depends on the range. */
#include "geometry/bodies.h"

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

static bool is_line_on_grid(const slv_grid *grid, int axis, slv_ijk point)
{
    for (int other = 0; other < SLV_INDICES; other++)
        if (other != axis && !is_on_grid(grid, other, point.of[other])) return false;
    return true;
}

static const slv_section *cut_through(slv_geometry *geometry, int axis, slv_ijk point)
{
    double x[SLV_AXES];
    for (int d = 0; d < SLV_AXES; d++) x[d] = slv_coordinate(geometry->grid, d, point.of[d]);
    return slv_cut_across(geometry, axis, x);
}

static void classify_row(slv_geometry *geometry, slv_range range, slv_ijk row, unsigned char *fluid)
{
    const slv_grid *grid = geometry->grid;
    memset(fluid, 0, (size_t)slv_range_extent(range, 0));
    if (!is_line_on_grid(grid, 0, row)) return;
    const slv_section *section = cut_through(geometry, 0, row);
    slv_contact contact = {0};
    slv_index from = 0;
    while (slv_next_contact(geometry, section, &contact)) {
        if (!slv_covered_rails(contact.before))
            fill_run(grid, range, from, point_facing(geometry, 0, &contact, 1) + 1, fluid);
        from = point_facing(geometry, 0, &contact, -1);
    }
    if (!slv_covered_rails(contact.after)) fill_run(grid, range, from, grid->points[0], fluid);
}

slv_status slv_geometry_classify(slv_geometry *geometry, slv_range range, unsigned char *fluid,
                                 ptrdiff_t pitch, slv_error *error)
{
    SLV_ROWS (row, range)
        classify_row(geometry, range, row, fluid + slv_row_number(range, row) * pitch);
    return slv_geometry_check(geometry, error);
}

/* Several crossings may be proposed for one link from one end; the least rank wins. A crossing
 * that a section shows ranks by its distance. The others stand in where two grid lines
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
        if (hit->rail != rail || hit->change == -side || hit->faceless) continue;
        double lead = best ? slv_lean(section, hit) - slv_lean(section, best) : 1;
        if (lead > SLV_SAME_NORMAL ||
            (best && lead >= -SLV_SAME_NORMAL && hit->solid < best->solid))
            best = hit;
    }
    return best;
}

/* One face for each rail that runs into any. Rails outside the domain are the last resort. */
static int find_faces(const slv_section *section, const slv_contact *contact, int side,
                      const slv_hit *faces[SLV_MOST_RAILS])
{
    int count = 0;
    for (int outer = 0; outer < 2 && count == 0; outer++)
        for (int rail = 0; rail < section->rail_count; rail++) {
            if (slv_has_rail(section->outer_rails, rail) != outer) continue;
            faces[count] = face_on_rail(section, contact, side, rail);
            count += faces[count] != NULL;
        }
    if (count == 0) faces[count++] = &section->hits[contact->begin];
    return count;
}

/* At a vertex the normal is the mean over the faces that the line runs into. */
static void meet(const slv_geometry *geometry, const slv_section *section,
                 const slv_contact *contact, slv_crossing *crossing)
{
    int side = crossing->side, axis = crossing->axis;
    const slv_hit *faces[SLV_MOST_RAILS];
    int count = find_faces(section, contact, side, faces), solid = faces[0]->solid;
    double at = 0, along = 0, across[2] = {0};
    for (int k = 0; k < count; k++) {
        at += faces[k]->at;
        along += fabs(faces[k]->along);
        for (int d = 0; d < 2; d++) across[d] += faces[k]->across[d];
        solid = SLV_MIN(solid, faces[k]->solid);
    }
    if (2 * hypot(across[0], across[1]) < count * SLV_SAME_NORMAL && 2 * along < count)
        across[0] = across[1] = 0, along = 1; /* a cusp, head on */
    double size = hypot(along, hypot(across[0], across[1]));
    for (int d = 0; d < SLV_AXES; d++)
        crossing->normal[d] =
            (across[0] * section->across[0][d] + across[1] * section->across[1][d]) / size + 0.0;
    crossing->normal[axis] = side * along / size;
    crossing->boundary = SLV_SIDES + solid;
    double index = index_of(geometry->grid, axis, at / count);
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

static slv_crossing head_on(int axis, int side, slv_index along, slv_ijk line)
{
    slv_crossing crossing = {.point = line, .axis = axis, .side = side, .distance = 1};
    crossing.point.of[axis] = along;
    crossing.normal[axis] = side;
    return crossing;
}

static void propose_sides(proposals *list, int axis, slv_ijk line)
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

static void propose_along(proposals *list, int axis, slv_ijk line)
{
    slv_geometry *geometry = list->geometry;
    const slv_grid *grid = geometry->grid;
    if (!is_line_on_grid(grid, axis, line)) return;
    if (!grid->periodic[axis]) propose_sides(list, axis, line);
    const slv_section *section = cut_through(geometry, axis, line);
    for (slv_contact contact = {0}; slv_next_contact(geometry, section, &contact);)
        for (int side = -1; side <= 1; side += 2) {
            slv_index i = point_facing(geometry, axis, &contact, side);
            if (slv_covered_rails(side > 0 ? contact.before : contact.after)) continue;
            if (i < 0 || i >= grid->points[axis]) continue;
            slv_crossing crossing = head_on(axis, side, i, line);
            meet(geometry, section, &contact, &crossing);
            propose(list, crossing, crossing.distance);
            propose(list, reversed(crossing), RANK_OF_REVERSE + 1 - crossing.distance);
        }
}

/* Proposes a crossing from each fluid point to each neighbour that is not fluid. */
static void propose_unseen(proposals *list, const unsigned char *fluid, slv_range wide)
{
    int dimension = list->geometry->grid->dimension;
    slv_index width = slv_range_extent(wide, 0);
    const slv_index stride[SLV_AXES] = {1, width, width * slv_range_extent(wide, 1)};
    SLV_ROWS (at, list->range)
        for (const unsigned char *point = fluid + slv_point_number(wide, at);
             at.of[0] < list->range.to[0]; at.of[0]++, point++)
            for (int axis = 0; *point && axis < dimension; axis++)
                for (int side = -1; side <= 1; side += 2)
                    if (!point[side * stride[axis]])
                        add(list, head_on(axis, side, at.of[axis], at), RANK_OF_UNSEEN);
}

static int by_link_and_rank(const void *first, const void *second)
{
    const proposal *a = first, *b = second;
    int order = slv_crossing_order(&a->crossing, &b->crossing);
    if (order != 0) return order;
    if (a->rank != b->rank) return a->rank < b->rank ? -1 : 1;
    if (a->crossing.boundary != b->crossing.boundary)
        return b->crossing.boundary - a->crossing.boundary;
    for (int axis = 0; axis < SLV_AXES; axis++) {
        double p = a->crossing.normal[axis], q = b->crossing.normal[axis];
        if (axis != a->crossing.axis && p != q) return p < q ? -1 : 1;
    }
    return 0;
}

static void drop_those_from_solids(proposals *list, const unsigned char *fluid, slv_range wide)
{
    size_t kept = 0;
    for (size_t k = 0; k < list->count; k++)
        if (fluid[slv_point_number(wide, list->items[k].crossing.point)])
            list->items[kept++] = list->items[k];
    list->count = kept;
}

static int solid_at_neighbour(slv_geometry *geometry, const slv_crossing *crossing)
{
    slv_ijk neighbour = slv_moved(crossing->point, crossing->axis, crossing->side);
    double x = slv_coordinate(geometry->grid, 0, neighbour.of[0]);
    const slv_section *section = cut_through(geometry, 0, neighbour);
    int solid = slv_section_owner(geometry, section, x);
    double nearest = solid < 0 ? INFINITY : 0;
    for (size_t k = 0; k < section->count; k++)
        if (fabs(section->hits[k].at - x) < nearest) {
            nearest = fabs(section->hits[k].at - x);
            solid = section->hits[k].solid;
        }
    return solid;
}

static bool wins(const proposals *list, size_t k)
{
    const proposal *item = &list->items[k];
    return k == 0 || slv_crossing_order(&item[-1].crossing, &item->crossing) != 0;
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
    unsigned char *fluid = calloc((size_t)slv_range_size(wide) + 1, 1);
    if (!fluid) return slv_no_memory(error);
    proposals list = {.geometry = geometry, .range = range};
    slv_status status =
        slv_geometry_classify(geometry, wide, fluid, slv_range_extent(wide, 0), error);
    for (int axis = 0; axis < geometry->grid->dimension; axis++) {
        slv_range starts = range;
        starts.to[axis] = starts.from[axis] + 1;
        SLV_POINTS (line, starts) propose_along(&list, axis, line);
    }
    drop_those_from_solids(&list, fluid, wide);
    propose_unseen(&list, fluid, wide);
    free(fluid);
    if (list.count > 1) qsort(list.items, list.count, sizeof(proposal), by_link_and_rank);
    if (status == SLV_OK) status = collect(&list, crossings, count, error);
    free(list.items);
    return status;
}

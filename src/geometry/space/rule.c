/* Quadrature over a boundary in space.
 *
 * Each wet piece gets a rule of degree 4. The points of all pieces in a block of cells that face
 * the same way are then thinned out: by Caratheodory's theorem, m of them with new positive weights
 * keep the integrals of any m functions. So the size of the rule follows the area, however many
 * facets there are, and each of its points is a wet point of the boundary. */
#include "base/catalog.h"
#include "base/vectors.h"
#include "geometry/space/survey.h"

#include <stdlib.h>

/* The functions: cubics along the surface, the height over it, and the normal times what is linear.
 * The last make the force of a linear pressure exact, at edges too. */
enum { MOMENTS = 10 + 1 + 12, MOST_POINTS = 64 };
enum { BLOCK = 3 };                       /* cells along each axis */
static const double DEPENDENT = 1e-7;     /* a function this close to a sum of others is dropped */
static const double TINY_PIECE = 1.0 / 6; /* in spacings; one point serves it */
static const double FINEST = 1.0 / 8;

typedef struct {
    slv_surface_point *points;
    size_t count, capacity;
} group;

typedef struct {
    slv_geometry *geometry;
    slv_catalog keys;
    group *groups;
    size_t count, capacity;
} gatherer;

static int facing_axis(const double normal[SLV_AXES])
{
    int axis = 0;
    for (int d = 1; d < SLV_AXES; d++)
        if (fabs(normal[d]) > fabs(normal[axis]) + 1e-6) axis = d;
    return axis;
}

typedef double tableau[MOMENTS][MOST_POINTS];

static void tabulate(const slv_grid *grid, const group *group, tableau table)
{
    const slv_surface_point *first = group->points;
    int axis = facing_axis(first->normal);
    for (size_t p = 0; p < group->count; p++) {
        double x[SLV_AXES];
        for (int k = 0; k < SLV_AXES; k++) {
            int d = (axis + k) % SLV_AXES;
            x[k] = (first[p].x[d] - first->x[d]) / (BLOCK * grid->spacing[d]);
        }
        double u = x[1], v = x[2];
        const double shape[] = {1,     x[0],      u,         v,         u * u,    u * v,
                                v * v, u * u * u, u * u * v, u * v * v, v * v * v};
        size_t row = 0;
        for (; row < SLV_COUNT(shape); row++) table[row][p] = shape[row];
        for (int k = 0; k < 4 * SLV_AXES; k++)
            table[row++][p] = shape[k / SLV_AXES] * first[p].normal[k % SLV_AXES];
    }
}

/* Gauss and Jordan's step: makes a column 1 in its row and 0 in the other rows before `rows`. */
static void pivot(tableau table, int rows, int row, size_t column, size_t columns)
{
    double factor = 1 / table[row][column];
    for (size_t p = 0; p < columns; p++) table[row][p] *= factor;
    for (int other = 0; other < rows; other++) {
        factor = table[other][column];
        if (other == row || factor == 0) continue;
        for (size_t p = 0; p < columns; p++) table[other][p] -= factor * table[row][p];
    }
}

/* Chooses points whose columns span the others, by complete pivoting after the row of the area.
 * Each column then holds its point's share in each of them. Gives their number. */
static int choose_basis(tableau table, size_t columns, size_t basis[MOMENTS])
{
    basis[0] = 0;
    pivot(table, MOMENTS, 0, 0, columns);
    for (int rank = 1; rank < MOMENTS; rank++) {
        double largest = DEPENDENT;
        int best = -1;
        for (int row = rank; row < MOMENTS; row++)
            for (size_t p = 0; p < columns; p++)
                if (fabs(table[row][p]) > largest)
                    largest = fabs(table[row][p]), best = row, basis[rank] = p;
        if (best < 0) return rank;
        for (size_t p = 0; p < columns; p++) {
            double kept = table[rank][p];
            table[rank][p] = table[best][p];
            table[best][p] = kept;
        }
        pivot(table, MOMENTS, rank, basis[rank], columns);
    }
    return MOMENTS;
}

/* Each other point hands its weight to the basis. If a weight there reaches 0 first, the point
 * takes that place. */
static void thin_out(const slv_grid *grid, group *group)
{
    tableau table;
    size_t basis[MOMENTS], kept = 0;
    bool chosen[MOST_POINTS] = {false};
    slv_surface_point *points = group->points;
    tabulate(grid, group, table);
    int rank = choose_basis(table, group->count, basis);
    for (int row = 0; row < rank; row++) chosen[basis[row]] = true;
    for (size_t p = 0; p < group->count; p++) {
        if (chosen[p]) continue;
        double handed = points[p].weight;
        int emptied = -1;
        for (int row = 0; row < rank; row++) {
            double share = table[row][p], weight = points[basis[row]].weight;
            if (share < -1e-10 && weight + handed * share < 0)
                handed = fmax(weight, 0) / -share, emptied = row;
        }
        for (int row = 0; row < rank; row++) points[basis[row]].weight += handed * table[row][p];
        points[p].weight -= handed;
        if (emptied < 0) continue;
        points[basis[emptied]].weight = 0;
        basis[emptied] = p;
        pivot(table, rank, emptied, p, group->count);
    }
    for (size_t p = 0; p < group->count; p++)
        if (points[p].weight > 0) points[kept++] = points[p];
    group->count = kept;
}

static void add_point(gatherer *all, slv_surface_point point)
{
    slv_geometry *geometry = all->geometry;
    const slv_grid *grid = geometry->grid;
    if (!(point.weight > 0)) return;
    slv_key key;
    for (int d = 0; d < SLV_AXES; d++) {
        double cell = (point.x[d] - grid->lo[d] + geometry->margin) / grid->spacing[d];
        key.of[d] = (uint64_t)fmin(fmax(cell, 0), (double)grid->points[d] - 1) / BLOCK;
    }
    int axis = facing_axis(point.normal);
    key.of[0] = SLV_SIDES * key.of[0] + 2 * (uint64_t)axis + (point.normal[axis] > 0);
    size_t number;
    if (!slv_geometry_reserve(geometry, &all->groups, &all->capacity, all->count, sizeof(group)))
        return;
    if (!slv_catalog_number(&all->keys, key, &number)) {
        (void)slv_no_memory(&geometry->failure);
        return;
    }
    if (number == all->count) all->groups[all->count++] = (group){0};
    group *group = &all->groups[number];
    if (!slv_geometry_reserve(geometry, &group->points, &group->capacity, group->count,
                              sizeof point))
        return;
    group->points[group->count++] = point;
    if (group->count == MOST_POINTS) thin_out(grid, group);
}

/* Dunavant's six points: two of a point's barycentric coordinates are equal. */
static const struct {
    double twice, weight;
} ORBITS[] = {{0.44594849091596488632, 0.22338158967801146570},
              {0.09157621350977074346, 0.10995174365532186764}};

static void add_triangle(const slv_survey *survey, const double *const corners[3], bool tiny)
{
    double ways[2][SLV_AXES], x[SLV_AXES];
    double area = slv_triangle_normal(corners[0], corners[1], corners[2], x) / 2;
    for (int k = 0; k < 2; k++) slv_way(corners[0], corners[1 + k], ways[k]);
    for (int p = 0; p < (tiny ? 1 : 6); p++) {
        double twice = tiny ? 1.0 / 3 : ORBITS[p / 3].twice;
        slv_add_scaled(corners[0], p % 3 == 1 ? 1 - 2 * twice : twice, ways[0], x);
        slv_add_scaled(x, p % 3 == 2 ? 1 - 2 * twice : twice, ways[1], x);
        slv_surface_point point = slv_lift(survey, x, true);
        point.weight *= area * (tiny ? 1 : ORBITS[p / 3].weight);
        add_point(survey->context, point);
    }
}

static void add_piece(const slv_survey *survey, const slv_flat *piece)
{
    slv_box box = slv_flat_bounds(piece);
    bool tiny = !survey->face.lift && slv_box_size(&box) < TINY_PIECE * survey->geometry->spacing;
    for (int k = 2; k < piece->count; k++)
        add_triangle(survey, (const double *[]){piece->x[0], piece->x[k - 1], piece->x[k]}, tiny);
}

slv_surface_point *slv_rule_in_space(slv_geometry *geometry, int boundary, size_t *count)
{
    gatherer all = {.geometry = geometry};
    slv_survey_boundary(&(slv_survey){geometry, boundary, FINEST, add_piece, .context = &all});
    group rule = {0};
    for (size_t k = 0; k < all.count; k++) {
        group *own = &all.groups[k];
        if (own->count) thin_out(geometry->grid, own);
        for (size_t p = 0; p < own->count; p++)
            if (slv_geometry_reserve(geometry, &rule.points, &rule.capacity, rule.count,
                                     sizeof *rule.points))
                rule.points[rule.count++] = own->points[p];
        free(own->points);
    }
    free(all.groups);
    slv_catalog_free(&all.keys);
    *count = rule.count;
    return rule.points;
}

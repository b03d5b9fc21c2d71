/* The weights are Gaussians, tilted until the nodes' centre is the place itself. With z_i the way
 * to node i along the surface, in spacings,
 *
 *     w_i ~ exp(-|z_i|^2 / WIDTH^2 + t . z_i),     sum_i w_i z_i + SLACK t = 0.
 *
 * The slack keeps the tilt t finite where all nodes lie on one side. */
#include "output/blend.h"

#include "base/direction.h"

enum { REACH = 2 }; /* spacings, in which to look for the points of nodes */
enum { ITERATIONS = 12 };
static const double WIDTH = 0.6, SLACK = 1e-3;
static const double LONGEST_CHANGE = 2; /* of the tilt, in one of Newton's steps */
/* A node at a right angle to the place counts as this much farther, in squared spacings, so that a
 * face takes its own nodes. One that is turned further than the cosine is behind a thin wall. */
static const double TURN_COST = 8, LEAST_COSINE = -0.5;

typedef struct {
    size_t node;
    double cost; /* its squared distance */
    double way[2];
} neighbour;

typedef struct {
    neighbour items[SLV_BLEND_NODES + 1]; /* by rising cost; the last is spare */
    int count;
} neighbours;

static void offer(neighbours *near, neighbour next)
{
    int at = near->count;
    for (; at > 0 && near->items[at - 1].cost > next.cost; at--)
        near->items[at] = near->items[at - 1];
    near->items[at] = next;
    near->count = SLV_MIN(near->count + 1, SLV_BLEND_NODES);
}

/* The first node whose point has at least this number in the grid. */
static size_t first_node(const slv_solid_nodes *nodes, slv_range grid, slv_index number)
{
    size_t from = 0;
    for (size_t to = nodes->count; from < to;) {
        size_t middle = from + (to - from) / 2;
        if (slv_point_number(grid, nodes->items[middle].crossing.point) < number)
            from = middle + 1;
        else
            to = middle;
    }
    return from;
}

static neighbours find_neighbours(const slv_description *description, const slv_solid_nodes *nodes,
                                  int boundary, const slv_surface_point *place)
{
    const slv_grid *grid = &description->grid;
    const slv_range whole = slv_range_of_grid(grid);
    double index[SLV_AXES], normal[SLV_AXES];
    slv_ijk centre;
    for (int d = 0; d < SLV_AXES; d++) {
        index[d] = (place->x[d] - grid->lo[d]) / grid->spacing[d] - grid->offset;
        centre.of[d] = (slv_index)round(index[d]);
        normal[d] = place->normal[d] * grid->spacing[d];
    }
    slv_normalize(normal);
    const slv_basis basis = slv_basis_of(normal);

    neighbours near = {0};
    const slv_range cube = slv_range_widen(slv_range_of_point(centre), SLV_AXES, REACH);
    SLV_POINTS (at, cube) {
        slv_ijk point = at;
        for (int d = 0; d < SLV_AXES; d++) point.of[d] = slv_wrap(grid, d, at.of[d]);
        if (!slv_range_holds(whole, point)) continue;
        const slv_index number = slv_point_number(whole, point);
        for (size_t n = first_node(nodes, whole, number); n < nodes->count; n++) {
            const slv_crossing *crossing = &nodes->items[n].crossing;
            if (slv_point_number(whole, crossing->point) != number) break;
            double cosine = slv_dot(crossing->normal, place->normal), way[SLV_AXES];
            if (description->boundaries[crossing->boundary].whole != boundary ||
                cosine < LEAST_COSINE)
                continue;
            for (int d = 0; d < SLV_AXES; d++) way[d] = (double)at.of[d] - index[d];
            way[crossing->axis] += crossing->side * crossing->distance;
            offer(&near, (neighbour){n,
                                     slv_dot(way, way) + TURN_COST * (1 - cosine),
                                     {slv_dot(way, basis.of[1]), slv_dot(way, basis.of[2])}});
        }
    }
    return near;
}

static void weigh(const neighbours *near, const double tilt[2], double *weights)
{
    double total = 0;
    for (int n = 0; n < near->count; n++) {
        const neighbour *at = &near->items[n];
        total += weights[n] = exp((near->items[0].cost - at->cost) / (WIDTH * WIDTH) +
                                  tilt[0] * at->way[0] + tilt[1] * at->way[1]);
    }
    for (int n = 0; n < near->count; n++) weights[n] /= total;
}

/* One step of Newton's method. The Jacobian is the covariance of the ways, plus the slack. */
static void improve_tilt(const neighbours *near, const double *weights, double tilt[2])
{
    double mean[2] = {0}, m[2][2] = {{SLACK, 0}, {0, SLACK}};
    for (int n = 0; n < near->count; n++)
        for (int a = 0; a < 2; a++) mean[a] += weights[n] * near->items[n].way[a];
    for (int n = 0; n < near->count; n++)
        for (int a = 0; a < 2; a++)
            for (int b = 0; b < 2; b++)
                m[a][b] += weights[n] * (near->items[n].way[a] - mean[a]) *
                           (near->items[n].way[b] - mean[b]);
    const double r[] = {mean[0] + SLACK * tilt[0], mean[1] + SLACK * tilt[1]};
    const double determinant = m[0][0] * m[1][1] - m[0][1] * m[1][0];
    const double change[] = {(m[0][1] * r[1] - m[1][1] * r[0]) / determinant,
                             (m[1][0] * r[0] - m[0][0] * r[1]) / determinant};
    const double share = LONGEST_CHANGE / fmax(hypot(change[0], change[1]), LONGEST_CHANGE);
    for (int a = 0; a < 2; a++) tilt[a] += share * change[a];
}

slv_blend slv_blend_at(const slv_description *description, const slv_solid_nodes *nodes,
                       int boundary, const slv_surface_point *place)
{
    const neighbours near = find_neighbours(description, nodes, boundary, place);
    slv_blend blend = {.count = near.count};
    double tilt[2] = {0};
    weigh(&near, tilt, blend.weight);
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        improve_tilt(&near, blend.weight, tilt);
        weigh(&near, tilt, blend.weight);
    }
    for (int n = 0; n < near.count; n++) blend.node[n] = near.items[n].node;
    return blend;
}

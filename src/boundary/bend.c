#include "boundary/bend.h"

#include "base/vectors.h"
#include "boundary/kernels/boundary_tuning.h"

/* The way from a node to a place, which is given in spacings from a point. Returns its part along
 * the normal, and gives the rest. */
static double split_way(const slv_grid *grid, const slv_crossing *node, slv_ijk point,
                        const double offset[SLV_AXES], double along[SLV_AXES])
{
    for (int d = 0; d < SLV_AXES; d++)
        along[d] = grid->spacing[d] * ((double)(point.of[d] - node->point.of[d]) + offset[d] -
                                       (d == node->axis ? node->side * node->distance : 0));
    double across = slv_dot(along, node->normal);
    for (int d = 0; d < SLV_AXES; d++) along[d] -= across * node->normal[d];
    return across;
}

bool slv_find_crease(const slv_crossing *node, const slv_crossing *next, double crease[SLV_AXES])
{
    slv_cross(node->normal, next->normal, crease);
    return slv_normalize(crease) >= SHARPEST_BEND;
}

/* Gives the way along the wall to another crossing, unless a corner lies between the two. */
static bool bends_towards(const slv_bend *bend, const slv_crossing *next, double h,
                          double way[SLV_AXES])
{
    if (slv_find_crease(bend->node, next, way)) return false;
    split_way(bend->grid, bend->node, next->point, slv_spot_of(next).offset, way);
    double square = slv_dot(way, way);
    return fabs(slv_dot(next->normal, way)) * h < SHARPEST_BEND * square &&
           sqrt(square) > SLV_TIE * h;
}

/* Fits S by least squares to the normals of the crossings at the points all round. */
static void fit_turning(const slv_site *site, const slv_quadrature *quadrature, slv_bend *bend)
{
    const slv_crossing *node = bend->node;
    const double h = slv_largest(site->grid->spacing), ridge = SHAPE_RIDGE * h * h;
    double frame[2][SLV_AXES], ways[2][2] = {{ridge, 0}, {0, ridge}}, turns[2][2] = {0};
    slv_complete_frame(node->normal, frame);
    slv_range around = slv_range_widen(slv_range_of_point(node->point), SLV_AXES, 1);
    SLV_POINTS (at, around)
        for (int side = 0; side < SLV_SIDES; side++) {
            const slv_crossing *next = slv_crossing_at(quadrature, at, side / 2, side % 2 ? 1 : -1);
            double way[SLV_AXES];
            if (!next || slv_dot(next->normal, node->normal) <= 0 ||
                !bends_towards(bend, next, h, way))
                continue;
            for (int i = 0; i < 2; i++)
                for (int j = 0; j < 2; j++) {
                    ways[i][j] += slv_dot(frame[i], way) * slv_dot(frame[j], way);
                    turns[i][j] += slv_dot(frame[i], next->normal) * slv_dot(frame[j], way);
                }
        }
    const double determinant = ways[0][0] * ways[1][1] - ways[0][1] * ways[1][0];
    for (int i = 0; i < 2; i++)
        for (int j = 0; j < 2; j++) {
            double entry = (turns[i][j] * ways[!j][!j] - turns[i][!j] * ways[!j][j]) / determinant;
            for (int d = 0; d < SLV_AXES; d++)
                slv_add_scaled(bend->s[d], entry * frame[i][d], frame[j], bend->s[d]);
        }
}

slv_bend slv_bend_at(const slv_site *site, const slv_quadrature *quadrature,
                     const slv_crossing *node, const slv_crossing *next, int axis)
{
    slv_bend bend = {
        .grid = site->grid, .node = node, .is_plane = slv_site_is_plane(site, node->normal)};
    double way[SLV_AXES], h = fmax(site->grid->spacing[node->axis], site->grid->spacing[axis]);
    if (!bend.is_plane)
        fit_turning(site, quadrature, &bend);
    else if (bends_towards(&bend, next, h, way))
        bend.c = -slv_dot(next->normal, way) / (2 * slv_dot(way, way));
    return bend;
}

slv_foot slv_foot_of(const slv_bend *bend, slv_ijk point, const double offset[SLV_AXES])
{
    double along[SLV_AXES], turn[SLV_AXES],
        across = split_way(bend->grid, bend->node, point, offset, along);
    for (int d = 0; d < SLV_AXES; d++) turn[d] = slv_dot(bend->s[d], along);
    slv_foot foot = {.distance =
                         bend->c * slv_dot(along, along) - 0.5 * slv_dot(along, turn) - across};
    slv_add_scaled(bend->node->normal, 1, turn, foot.normal);
    return foot;
}

/* The rule by which totals are integrated over the fluid, and which the ledger conserves.
 *
 * Each point has the weight 1, in cells, plus what the nodes near it add. A node that lies eta
 * spacings from its nearest point adds n^2 (eta - 1/2) to that point, with n its normal's component
 * along the line: the area between the node's face and the boundary. Where the boundary follows the
 * grid the weights of the axes multiply, and a node that the ledger keeps spreads its part over
 * several points, so that polynomials are integrated exactly. */
#ifndef SLV_BOUNDARY_QUADRATURE_H
#define SLV_BOUNDARY_QUADRATURE_H

#include "boundary/site.h"
#include "geometry/index.h"
#include "interior/loans.h"

/* The accounts that a block pays into depend on no crossing farther from it than this. */
enum { SLV_LEDGER_MARGIN = 3 * SLV_LINE_PAYERS };

/* What is known of one crossing. */
typedef struct {
    bool aligned; /* the boundary stands square to the line */
    int length;   /* of the line's run of fluid points, counted up to SLV_LINE_PAYERS */
    int count;    /* of the points whose weights change */
    double excess[SLV_RULE_POINTS];
    /* See model/sealed.h. The second leaves out what is sealed only at this angle, such as the
     * momentum along a wall, whose flux holds a pressure. */
    uint64_t sealed, always_sealed;
    bool keeps_all; /* the ledger keeps every variable here; see ledger.h */
} slv_end_rule;

/* Holds the crossings within SLV_LEDGER_MARGIN of the site's block. */
typedef struct {
    slv_crossings crossings; /* free its items */
    slv_end_rule *rules;     /* this and the rest are in the site's scratch */
    slv_crossing_index index;
    slv_range around;       /* holds the points whose weights change */
    unsigned char *changed; /* for each point of that, a bit for each side whose rule reaches it */
} slv_quadrature;

slv_status slv_quadrature_create(slv_site *site, slv_quadrature *quadrature, slv_error *error);

/* The crossing on one side of a point, or NULL. */
static inline const slv_crossing *slv_crossing_at(const slv_quadrature *quadrature, slv_ijk point,
                                                  int axis, int side)
{
    return slv_crossing_in(&quadrature->index, point, axis, side);
}

static inline const slv_end_rule *slv_rule_of(const slv_quadrature *quadrature,
                                              const slv_crossing *crossing)
{
    return &quadrature->rules[crossing - quadrature->crossings.items];
}

/* The point `depth` steps into the fluid from a crossing's own. */
static inline slv_ijk slv_behind(const slv_crossing *crossing, int depth)
{
    return slv_moved(crossing->point, crossing->axis, -(slv_index)depth * crossing->side);
}

/* What the two ends of a fluid point's line along an axis add to its weight. */
typedef struct {
    double aligned, oblique;
} slv_excess;

slv_excess slv_sum_excess(const slv_quadrature *quadrature, slv_ijk point, int axis,
                          unsigned sides);

static inline slv_excess slv_excess_along(const slv_quadrature *quadrature, slv_ijk point, int axis)
{
    if (!slv_range_holds(quadrature->around, point)) return (slv_excess){0};
    unsigned sides =
        quadrature->changed[slv_point_number(quadrature->around, point)] >> 2 * axis & 3;
    return sides ? slv_sum_excess(quadrature, point, axis, sides) : (slv_excess){0};
}

double slv_weight_at(const slv_quadrature *quadrature, slv_ijk point);

/* The block's points whose weight is not 1, each once. */
slv_status slv_list_weights(const slv_site *site, const slv_quadrature *quadrature,
                            slv_weighted_point **points, size_t *count, slv_error *error);

#endif

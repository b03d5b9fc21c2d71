/* The earlier points that may give their values to a new one. */
#ifndef SLV_SOLVER_TRANSFER_DONORS_H
#define SLV_SOLVER_TRANSFER_DONORS_H

#include "solver/transfer/excerpt.h"

/* Points on each side: those of a centred polynomial, and enough for a one-sided one. */
enum { SLV_CENTRED_REACH = 3, SLV_SIDED_REACH = 5 };
enum { SLV_MOST_DONORS = 8 * SLV_SIDED_REACH * SLV_SIDED_REACH * SLV_SIDED_REACH };

/* Points are given by their numbers in the excerpt. */
typedef struct {
    double share[SLV_AXES]; /* of the way across the earlier cell that holds the new point */
    int reach;
    slv_range box;                    /* `reach` points on each side */
    slv_index point[SLV_MOST_DONORS]; /* for each of the box; -1 if solid or out of sight */
    /* Sight is costly, so it is tested at once only this far, and beyond as interpolation
     * needs it. */
    slv_range tested;
    double x[SLV_AXES]; /* of the new point */

    /* A mean with positive weights: of the cell's corners, or else of the nearest point alone. */
    slv_index corner[1 << SLV_AXES];
    double weight[1 << SLV_AXES];
    int corner_count;
    bool in_cell;   /* the corners are those of the cell */
    bool coincides; /* the only corner lies at the new point */

    /* What interpolation up to each axis gave on each earlier line across the later ones. Away from
     * solids it serves every new point that has the same indices up to that axis. */
    struct slv_partial {
        double *values;
        slv_index *dates, date; /* values hold if their date is the present one */
        double index;           /* of the last new point; NaN if it was near a solid */
    } partial[SLV_AXES];
} slv_donors;

/* After each read of the excerpt, whose arena gives the memory. False without it. */
bool slv_donors_start(slv_donors *donors, slv_excerpt *excerpt);

/* For the point at these indices of the earlier grid; `geometry` is the new one. False if no
 * earlier fluid is near. */
bool slv_donors_find(slv_donors *donors, const slv_excerpt *excerpt, slv_geometry *geometry,
                     const double index[SLV_AXES]);

/* The balanced quantities at high order, from the points that were not dry, one axis after another.
 * Null if they give none. It is fastest if x changes slowest from call to call.
 */
const double *slv_donors_interpolate(slv_donors *donors, const slv_excerpt *excerpt);

#endif

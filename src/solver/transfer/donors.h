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

    /* A mean with positive weights: of the cell's corners, or else of the nearest point alone. */
    slv_index corner[1 << SLV_AXES];
    double weight[1 << SLV_AXES];
    int corner_count;
    bool in_cell;   /* the corners are those of the cell */
    bool coincides; /* the only corner lies at the new point */
} slv_donors;

/* For the point at these indices of the earlier grid; `geometry` is the new one. False if no
 * earlier fluid is near. */
bool slv_donors_find(slv_donors *donors, const slv_excerpt *excerpt, slv_geometry *geometry,
                     const double index[SLV_AXES]);

/* Balanced quantity k at high order, from the points that were not dry, one axis after another. */
double slv_donors_interpolate(const slv_donors *donors, const slv_excerpt *excerpt, int k);

#endif

/* A tile in progress, and its thread's lines of scratch. */
#ifndef SLV_INTERIOR_KERNELS_TILE_H
#define SLV_INTERIOR_KERNELS_TILE_H

#include "interior/kernels/face.h"
#include "interior/kernels/fetch.h"
#include "interior/kernels/implicit.h"
#include "interior/kernels/survey.h"

/* A line has a group before the strip and room after it for loops that run ahead. Its odd number of
 * cache lines spreads the lines over the cache's sets. */
enum { LINE = (SLV_STRIP / SLV_GROUP + 5) * SLV_GROUP, RING = AXES == 2 ? STENCIL : 0 };

enum { BALANCED_RING = AXES == 2 ? 6 : 1, SLOPE_RING = 4, DIFFUSION_RING = 3 }; /* rows */

typedef double lines[VARIABLES][LINE];

/* The fluxes at a row's points. */
typedef struct {
#if PRODUCTS || BALANCED
    double terms[POINT_TERMS][LINE];
#elif HYBRID
    lines whole;
#else
    lines plus, minus;
#endif
} flux_row;

typedef struct {
    flux_row along, ring[AT_LEAST_1(RING)];
    /* By view, as in face_views. Without products, the second along x serves where a thin wall cuts
     * the row. Along y, even and odd rows take turns. */
    lines x_faces[2], y_faces[2][VIEWS];
    double paid[AT_LEAST_1(ACTIVE)]
               [LINE]; /* the size of the ledger's payments, an error of its own */
    newton solves[SLV_STRIP / LANES];
#if DIFFUSES
    lines x_diffusion, y_diffusion[DIFFUSION_RING], x_slopes[SLOPE_RING], y_slopes;
    lines wide_diffusion; /* at order 3 */
    double sound[LINE];
    lines balanced[BALANCES ? BALANCED_RING : 1];
#endif
#if HYBRID
    double damping[LINE], rough_share[LINE];
#elif CHARACTERISTIC
    wave_basis basis[AXES];
    bool has_basis[AXES];
#endif
} workspace;

/* A tile in progress. Lines are indexed by column + shift. */
typedef struct {
    const slv_mesh *mesh;
    const slv_pass *pass;
    workspace *work;
    int shift;
    bool paid; /* the present row took payments */
    fetch_list fetches;
    double *faces[2 * SLV_AXES]; /* of the present row, by side; all are indexed by the point */
} sweep;

/* The row that lies some rows further along y. */
INLINE slv_ijk row_above(slv_ijk row, int rows)
{
    return slv_moved(row, 1, rows);
}

INLINE flux_row *ring_row(const sweep *self, slv_ijk row)
{
    return &self->work->ring[(row.of[1] + STENCIL) % AT_LEAST_1(RING)];
}

/* The faces along an axis on the low side of a vector of points. */
INLINE place face_place(const sweep *self, int axis, slv_ijk row, int i)
{
    place at = place_of(self->mesh, row, i, self->pass->flux_time);
    place below = place_of(self->mesh, slv_moved(row, axis, -1), i - !axis, 0);
    return place_between(self->mesh, axis, &below, &at);
}

INLINE double *x_faces_of(const sweep *self)
{
    return (double *)self->work->x_faces + self->shift;
}

INLINE double *y_faces_above(const sweep *self, slv_ijk row)
{
    return (double *)self->work->y_faces[row.of[1] & 1] + self->shift;
}

INLINE bool row_has_marks(const sweep *self, slv_ijk row)
{
    const unsigned char *rows = self->pass->marked_rows;
    return rows && rows[slv_row_number(self->mesh->points, row)];
}

#endif

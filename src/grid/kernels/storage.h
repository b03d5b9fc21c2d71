/* How a block's points are stored. The library and the kernels both read this file.
 *
 * Indices are local: they count from the block's first point, and so do pointers to fields. */
#ifndef SLV_GRID_KERNELS_STORAGE_H
#define SLV_GRID_KERNELS_STORAGE_H

#include "base/range.h"

enum { SLV_GROUP = 8 }; /* columns go in groups of this many, whatever the width of a vector */

/* A field holds the block and its halo row by row, and within a row one line for each component.
 * Column 0 starts a cache line. Each line has a readable group before that column, and another
 * after the block's last group. */
typedef struct {
    slv_range stored; /* the block with its halo and padding */
    slv_index halo;
    ptrdiff_t pitch, rows; /* the stored extents along x and y */
} slv_layout;

/* Where a point's first component is. Component k lies k pitches further on. The function is
 * linear, so it also turns the way from one point to another into a distance in memory. */
static inline ptrdiff_t slv_offset(const slv_layout *layout, int components, slv_ijk at)
{
    return (at.of[2] * layout->rows + at.of[1]) * components * layout->pitch + at.of[0];
}

/* The bits of a point's kind. A marked point is taken at first order; see interior/marks.h. */
enum {
    SLV_IS_FLUID = 1,
    SLV_IS_MARKED = 2,
    SLV_BAD_STATE = 4, /* these four say why a point failed */
    SLV_BAD_SOLVE = 8,
    SLV_BAD_SPEED = 16,
    SLV_BAD_BOUND = 32,
    SLV_FAILURES = SLV_BAD_STATE | SLV_BAD_SOLVE | SLV_BAD_SPEED | SLV_BAD_BOUND
};

/* Neighbouring groups of a row that hold fluid. */
typedef struct {
    int32_t from, to;
} slv_span;

/* The tables along the radius of a body of revolution, by face; see grid/radial.h. Pairs are for
 * the point below a face and the point above. Lengths are in spacings. */
enum {
    SLV_AREA_EXCESS = 0,           /* a pair of a/w - 1 */
    SLV_HOOP_SHARE = 2,            /* a pair of m/2r, the second negated */
    SLV_PER_WEIGHT = 4,            /* a pair of 1/w, and then 1/a, or 0 on the axis */
    SLV_FLUX_CORRECTION = 7,       /* the weight in C of each point of the stencil */
    SLV_DIFFUSIVE_CORRECTION = 13, /* the weight in C/a of the diffusive flux at three faces */
    SLV_RADIAL_ENTRIES = 16
};

/* A block's points: where they are, and which of them are fluid. */
typedef struct {
    int dimension;
    slv_ijk first;    /* the global index of local point 0 */
    slv_range points; /* empty if the rank has none */
    slv_layout layout;
    double spacing[SLV_AXES];
    const double *x[SLV_AXES];                /* coordinates by index, the halo's included */
    const double *radial[SLV_RADIAL_ENTRIES]; /* likewise, at the face below each point */
    unsigned char *kind;   /* a field of one byte; 0 in solids and outside the block */
    const slv_span *spans; /* those of row number r start at first_span[r] */
    const size_t *first_span;
    const double *uniform; /* the parts of the model's formulas that are the same everywhere */
    double *stored;        /* a field of the values that its tables have at each point */
} slv_mesh;

#endif

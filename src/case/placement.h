/* The keys `scale`, `rotate` and `translate` of a solid, which act in that order. */
#ifndef SLV_CASE_PLACEMENT_H
#define SLV_CASE_PLACEMENT_H

#include "case/reader.h"

typedef struct {
    bool given; /* or else positions keep their bits */
    double matrix[SLV_AXES][SLV_AXES], shift[SLV_AXES];
    double stretch; /* the largest factor of the scale */
    slv_where where;
} slv_placement;

/* Refuses these keys beside a shape that is neither a polygon nor a surface. */
slv_status slv_read_placement(slv_reader *reader, const slv_item *solid, const slv_item *shape,
                              slv_placement *placement);
/* Moves a position that has `axes` coordinates. */
slv_status slv_place(const slv_placement *placement, int axes, double *x, slv_error *error);

#endif

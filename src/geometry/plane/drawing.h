/* Loops of points, as an outline has them. */
#ifndef SLV_GEOMETRY_PLANE_DRAWING_H
#define SLV_GEOMETRY_PLANE_DRAWING_H

#include "geometry/bodies.h"

typedef struct {
    slv_geometry *geometry; /* which records a failure */
    double (*points)[2];
    size_t count, capacity;
} slv_drawing;

/* A point of NaNs ends a loop. */
void slv_draw(slv_drawing *drawing, double x, double y);
/* A loop around the domain, along these two axes. It turns the others inside out. */
void slv_draw_frame(slv_drawing *drawing, int across, int up);
/* Hands the points over, or frees them. */
slv_status slv_finish_drawing(slv_drawing *drawing, double (**points)[2], size_t *count,
                              slv_error *error);

#endif

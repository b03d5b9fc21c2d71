/* The volumes and areas along the radius r of a body of revolution, whose volume grows as r^m.
 *
 * A conserved variable changes at a point by the difference of a f + C at its two faces, over w h.
 * Here f is the flux of the plane. The weight w is r^m, so that sum w U h is the integral of r^m U
 * to high order; with m = 1 that takes other weights at the points nearest the axis. The area a
 * alone is exact for a flux that is proportional to r, and is 0 on the axis. The correction C is
 * linear in the flux at the points, and gives the difference the scheme's order. */
#ifndef SLV_GRID_RADIAL_H
#define SLV_GRID_RADIAL_H

#include "base/memory.h"
#include "case/grid.h"
#include "grid/kernels/storage.h"

/* Both are 1 in a Cartesian grid. They are in the units of r^m, and indices are global. The second
 * is of the face below a point along an axis. */
double slv_radial_weight(const slv_grid *grid, int reach, slv_ijk point);
double slv_face_area(const slv_grid *grid, int reach, slv_ijk point, int axis);

/* r^m, and the factor that makes it a circumference or the area of a sphere. */
double slv_radial_measure(const slv_grid *grid, const double x[SLV_AXES]);
double slv_full_turn(const slv_grid *grid);

/* Gives a mesh its `radial` tables, if the grid needs them. The arena tells of a failure. */
void slv_tabulate_radius(const slv_grid *grid, int reach, slv_mesh *mesh, slv_arena *arena);

#endif

/* Lays out a rank's block, and allocates fields on it. */
#ifndef SLV_GRID_MESH_H
#define SLV_GRID_MESH_H

#include "grid/halo.h"

slv_layout slv_layout_of(const slv_grid *grid, slv_range own, slv_index halo);

/* Leaves mesh->uniform null. */
slv_status slv_mesh_create(const slv_partition *partition, slv_geometry *geometry, slv_index halo,
                           slv_arena *arena, slv_mesh *mesh, slv_error *error);

/* Lets the coordinates along a periodic axis run on past its ends. */
slv_status slv_mesh_unroll(slv_mesh *mesh, const slv_grid *grid, int axis, slv_arena *arena,
                           slv_error *error);

/* Zeroed fields, or NULL without memory. The one has a byte per point. For the other, `number`
 * counts the block's fields, and the threads are those that will use it. */
unsigned char *slv_new_flags(const slv_layout *layout, slv_arena *arena);
double *slv_new_field(const slv_layout *layout, int components, int number, int threads,
                      slv_arena *arena);

/* The block's points and those within `margin` of them. */
static inline slv_range slv_mesh_around(const slv_mesh *mesh, slv_index margin)
{
    if (slv_range_size(mesh->points) == 0) return mesh->points;
    return slv_range_widen(mesh->points, mesh->dimension, margin);
}

static inline unsigned char *slv_kind_at(const slv_mesh *mesh, slv_ijk at)
{
    return mesh->kind + slv_offset(&mesh->layout, 1, at);
}

#endif

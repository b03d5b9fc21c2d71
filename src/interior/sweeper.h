/* Shares the interior kernels' work on a block among threads. */
#ifndef SLV_INTERIOR_SWEEPER_H
#define SLV_INTERIOR_SWEEPER_H

#include "interior/faces.h"

typedef struct {
    const slv_sweep_entry *kernels;
    const slv_mesh *mesh;
    const slv_ranks *ranks;
    int threads;
    slv_range *tiles;
    bool *taken; /* by tile, in the present pass */
    size_t tile_count;
    char *work;
} slv_sweeper;

slv_status slv_sweeper_create(slv_sweeper *sweeper, const slv_sweep_entry *kernels,
                              const slv_mesh *mesh, const slv_ranks *ranks, int threads,
                              slv_arena *arena, slv_error *error);

/* Call this before the threads start on the tiles. */
void slv_sweeper_reset(const slv_sweeper *sweeper);

/* Every thread of a parallel region calls each of these two. The second raises the maxima. */
void slv_sweep_faces(const slv_sweeper *sweeper, const slv_face_set *faces, const slv_pass *pass);
void slv_sweep_tiles(const slv_sweeper *sweeper, slv_tile_job *kernel, const void *job,
                     slv_maxima *maxima);

/* Collective: a job on the sweeper's own threads, and its maxima over all ranks. */
slv_maxima slv_sweep(const slv_sweeper *sweeper, slv_tile_job *kernel, const void *job);

/* Finds a point within half a group of one whose waves have this speed along an axis. */
bool slv_find_speed(const slv_sweeper *sweeper, const slv_survey *survey, int axis, double speed,
                    slv_ijk *point);

#endif

/* Shares the interior kernels' work on a block among threads. */
#ifndef SLV_INTERIOR_SWEEPER_H
#define SLV_INTERIOR_SWEEPER_H

#include "interior/faces.h"

/* The maxima over a state. Plain doubles, so that they reduce as one array. */
typedef struct {
    double failed; /* above 0 if any point did */
    double speed[SLV_AXES], stiffness, scale[SLV_MAX_VARIABLES];
} slv_maxima;

typedef struct {
    const slv_sweep_entry *kernels;
    const slv_mesh *mesh;
    int variables;
    slv_range *tiles;
    bool *taken; /* by tile, in the present pass */
    size_t tile_count;
    char *work;
} slv_sweeper;

slv_status slv_sweeper_create(slv_sweeper *sweeper, const slv_sweep_entry *kernels,
                              const slv_mesh *mesh, int variables, int threads, slv_arena *arena,
                              slv_error *error);

/* Call this before the threads start on a pass. */
void slv_sweeper_reset(slv_sweeper *sweeper);

/* Every thread of a parallel region calls each of these three. They raise the maxima. */
void slv_sweep_faces(const slv_sweeper *sweeper, const slv_face_set *faces, const slv_pass *pass);
/* What a pass finds out about the stage that it makes, beside failures. */
typedef enum { SLV_FIND_NOTHING, SLV_FIND_SPEEDS, SLV_FIND_STIFFNESS_TOO } slv_findings;
void slv_sweep_tiles(const slv_sweeper *sweeper, const slv_pass *pass, slv_findings findings,
                     slv_maxima *maxima);
void slv_sweep_survey(const slv_sweeper *sweeper, const double *field, double time,
                      slv_maxima *maxima);

/* Finds a point within half a group of one whose waves have this speed along an axis. */
bool slv_find_speed(const slv_sweeper *sweeper, const double *field, double time, int axis,
                    double speed, slv_ijk *point);

#endif

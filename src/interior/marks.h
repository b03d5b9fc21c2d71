/* Marks: the points that a step takes at first order, because the full order failed near them.
 *
 * Their faces carry the Lax-Friedrichs flux of the step's start in every stage, which keeps them
 * admissible and conserves. Nothing is clipped. In a model that dries they carry the flux of a
 * shore instead (shores.h). Calls that return a status are collective. */
#ifndef SLV_INTERIOR_MARKS_H
#define SLV_INTERIOR_MARKS_H

#include "interior/faces.h"

typedef struct {
    const slv_description *description;
    const slv_ranks *ranks;
    const slv_mesh *mesh;
    unsigned char *kinds; /* fluid and marked points, as in the mesh, but over the halo too */
    unsigned char *rows;  /* by row number: whether the row or one beside it has a mark */
    slv_index count;      /* on all ranks */
    slv_face_set faces;
    slv_halo *halo;
    slv_program *positives;
} slv_marks;

/* Not collective. Starts from {0}, and is ready after slv_marks_publish. Free it in any case. */
slv_status slv_marks_create(slv_marks *marks, const slv_description *description,
                            const slv_partition *partition, slv_lines lines, slv_arena *arena,
                            slv_error *error);
void slv_marks_free(slv_marks *marks);

/* Takes up the marks that stand in the mesh's kinds. */
slv_status slv_marks_publish(slv_marks *marks, slv_error *error);
/* Keeps, of the last step's marks and their neighbours, those that this state would need again. */
slv_status slv_marks_carry(slv_marks *marks, const double *state, double time, slv_error *error);
/* Clears the mesh's marks without publishing that. */
void slv_marks_clear(slv_marks *marks);
/* Marks the points whose stencils hold one of the mesh's marks, and publishes them all. */
slv_status slv_marks_widen(slv_marks *marks, slv_error *error);
/* Marks the points that failed. *again tells whether any of them was marked already. */
slv_status slv_marks_spread(slv_marks *marks, bool *again, slv_error *error);

/* Clears the causes of failure from the mesh's kinds. */
void slv_forget_failures(const slv_mesh *mesh);

#endif

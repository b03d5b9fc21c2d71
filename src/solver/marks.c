/* Marks: the points that a step takes at first order, because the full order failed near them.
 *
 * Their faces carry the Lax-Friedrichs flux of the step's start in every stage, which keeps them
 * admissible and conserves. Nothing is clipped. */
#include "solver/stepper.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    BLAME = SLV_BAD_STATE | SLV_BAD_SOLVE | SLV_BAD_SPEED,
    CROSS = 1 + 2 * SLV_AXES * SLV_MAX_REACH /* the points that a point's fluxes read */
};
/* A point beside the last step's marks is marked in advance while one of its positive quantities is
 * below this share of a value in its stencil: the usual undershoot at a jump would take it to 0. */
static const double PRECARIOUS = 0.05;

static slv_block local_block(const slv_stepper *self, slv_index margin)
{
    slv_block block = {{0, 0}, {slv_own_extent(self, 0), slv_own_extent(self, 1)}};
    return slv_block_size(block) ? slv_block_widen(self->grid, block, margin) : block;
}

/* Sets the marks of `around` to where the kinds have one of these bits, on every rank. */
static void share(slv_stepper *self, unsigned bits)
{
    ptrdiff_t pitch = self->mesh.pitch;
    bool travels =
        slv_rank_count(self->ranks) > 1 || self->grid->periodic[0] || self->grid->periodic[1];
    double *spare = self->fields[1]; /* free between tries; its first line carries the marks */
    slv_block own = local_block(self, 0), wide = local_block(self, self->reach);
    for (slv_index j = 0; j < own.to[1]; j++)
        for (slv_index i = 0; i < own.to[0]; i++) {
            bool marked = self->mesh.kind[j * pitch + i] & bits;
            self->around[j * pitch + i] =
                (self->around[j * pitch + i] & SLV_IS_FLUID) | (marked ? SLV_IS_MARKED : 0);
            if (travels) spare[j * self->variables * pitch + i] = marked;
        }
    if (!travels) return;
    slv_fill_halo(self, spare);
    for (slv_index j = wide.from[1]; j < wide.to[1]; j++)
        for (slv_index i = wide.from[0]; i < wide.to[0]; i++)
            if (self->around[j * pitch + i])
                self->around[j * pitch + i] =
                    SLV_IS_FLUID |
                    (spare[j * self->variables * pitch + i] != 0 ? SLV_IS_MARKED : 0);
}

/* Steps *i to the next marked point of row j of `around`, from *i on. */
static bool next_mark(const slv_stepper *self, slv_block block, slv_index j, slv_index *i)
{
    const unsigned char *row = self->around + j * self->mesh.pitch;
    const unsigned char *found =
        memchr(row + *i, SLV_IS_FLUID | SLV_IS_MARKED, (size_t)(block.to[0] - *i));
    if (found) *i = found - row;
    return found;
}

/* Marks the rank's fluid points within `radius` of the marks of `around`. */
static void dilate(slv_stepper *self, slv_index radius)
{
    slv_block own = local_block(self, 0), wide = local_block(self, radius);
    for (slv_index j = wide.from[1]; j < wide.to[1]; j++)
        for (slv_index i = wide.from[0]; next_mark(self, wide, j, &i); i++) {
            slv_block near =
                slv_block_widen(self->grid, (slv_block){{i, j}, {i + 1, j + 1}}, radius);
            near = slv_block_overlap(near, own);
            for (slv_index b = near.from[1]; b < near.to[1]; b++)
                for (slv_index a = near.from[0]; a < near.to[0]; a++) {
                    unsigned char *kind = &self->mesh.kind[b * self->mesh.pitch + a];
                    if (*kind) *kind |= SLV_IS_MARKED;
                }
        }
}

slv_status slv_marks_publish(slv_stepper *self, slv_error *error)
{
    share(self, SLV_IS_MARKED);
    slv_faces_clear(&self->marked_faces);
    slv_block own = local_block(self, 0), wide = local_block(self, 1);
    memset(self->marked_rows, 0, (size_t)own.to[1]);
    self->marked_points = 0;
    for (slv_index j = wide.from[1]; j < wide.to[1]; j++)
        for (slv_index i = wide.from[0]; next_mark(self, wide, j, &i); i++) {
            slv_index point[SLV_AXES] = {self->partition.own.from[0] + i,
                                         self->partition.own.from[1] + j};
            for (int side = 0; side < 2 * self->grid->dimension; side++)
                slv_faces_add(&self->marked_faces, point, side / 2, side % 2 ? 1 : -1);
            if (!slv_block_holds(self->partition.own, point)) continue;
            self->marked_rows[j] = 1;
            self->marked_points++;
        }
    slv_ranks_sum(self->ranks, &self->marked_points, 1);
    return self->marked_points
               ? slv_agree(self, slv_faces_finish(&self->marked_faces, error), error)
               : SLV_OK;
}

void slv_forget_blame(slv_stepper *self)
{
    for (slv_index j = 0; j < slv_own_extent(self, 1); j++) {
        unsigned char *kind = self->mesh.kind + j * self->mesh.pitch;
        for (slv_index i = 0, end = slv_own_extent(self, 0); i < end; i++) kind[i] &= ~BLAME;
    }
}

slv_status slv_marks_spread(slv_stepper *self, bool *again, slv_error *error)
{
    int64_t repeated = 0;
    for (slv_index j = 0; j < slv_own_extent(self, 1); j++) {
        const unsigned char *kind = self->mesh.kind + j * self->mesh.pitch;
        for (slv_index i = 0; self->marked_rows[j] && i < slv_own_extent(self, 0); i++)
            repeated += (kind[i] & SLV_IS_MARKED) && (kind[i] & BLAME);
    }
    slv_ranks_sum(self->ranks, &repeated, 1);
    *again = repeated > 0;
    share(self, BLAME);
    slv_forget_blame(self);
    dilate(self, 2); /* the neighbours would fail in the next stages */
    return slv_marks_publish(self, error);
}

static bool is_precarious(slv_stepper *self, slv_index i, slv_index j, double *positive)
{
    double u[SLV_MAX_VARIABLES][CROSS], x[SLV_AXES][CROSS];
    ptrdiff_t pitch = self->mesh.pitch;
    size_t count = 0;
    for (int side = 0; side < 2 * self->grid->dimension; side++)
        for (int depth = side ? 1 : 0; depth <= self->reach; depth++) {
            slv_index at[SLV_AXES] = {i, j};
            at[side / 2] += side % 2 ? depth : -depth;
            if (!self->around[at[1] * pitch + at[0]]) break;
            for (int k = 0; k < self->variables; k++)
                u[k][count] = self->fields[0][(at[1] * self->variables + k) * pitch + at[0]];
            for (int d = 0; d < SLV_AXES; d++) x[d][count] = self->mesh.x[d][at[d]];
            count++;
        }
    slv_inputs inputs = slv_description_inputs(self->description);
    inputs.of[SLV_VARIABLE] = (slv_input){u[0], CROSS, 1};
    inputs.of[SLV_POSITION] = (slv_input){x[0], CROSS, 1};
    inputs.of[SLV_TIME] = slv_same(&self->history.time);
    slv_program_run(self->positives, &inputs, count, positive, CROSS);
    for (int k = 0; k < self->description->model.positive.count; k++, positive += CROSS)
        for (size_t n = 1; n < count; n++)
            if (positive[0] < PRECARIOUS * positive[n]) return true;
    return false;
}

slv_status slv_marks_carry(slv_stepper *self, slv_error *error)
{
    if (!self->marked_points) return SLV_OK;
    double *positive =
        calloc((size_t)self->description->model.positive.count + 1, sizeof(double[CROSS]));
    slv_status status = slv_agree(self, positive ? SLV_OK : slv_no_memory(error), error);
    if (status == SLV_OK) dilate(self, 1); /* a front moves less than a point per step */
    for (slv_index j = 0; status == SLV_OK && j < slv_own_extent(self, 1); j++) {
        unsigned char *kind = self->mesh.kind + j * self->mesh.pitch;
        for (slv_index i = 0, end = slv_own_extent(self, 0); i < end; i++)
            if (kind[i] & SLV_IS_MARKED && !is_precarious(self, i, j, positive))
                kind[i] = SLV_IS_FLUID;
    }
    free(positive);
    SLV_TRY(status);
    return slv_marks_publish(self, error);
}

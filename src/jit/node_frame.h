/* Formulas as a boundary node sees them. */
#ifndef SLV_JIT_NODE_FRAME_H
#define SLV_JIT_NODE_FRAME_H

#include "jit/writer.h"

/* The total derivative along an axis. `extra` holds the variables' derivatives: one state for each
 * axis, then xx, xy, xz, yy, yz and zz, as far as the case has them. */
void slv_derive_in_space(slv_writer *w, int axis, const slv_expr *formulas, int formula_count,
                         slv_expr *results);

/* A node works with V, the state moved to the node's own place x0 with the balanced quantities
 * kept. Derivatives in space hold x0 fixed, so it has symbols of its own until they are taken. */
typedef struct {
    slv_writer *w;
    slv_binding state[(1 + SLV_AXES) * SLV_MAX_VARIABLES]; /* U and its gradient, from those of V */
    slv_binding here[SLV_AXES];                            /* x0 = x */
    slv_expr moved[SLV_MAX_VARIABLES];                     /* V as a formula of U */
} slv_node_frame;

void slv_open_frame(slv_writer *w, slv_node_frame *frame);
/* Turns formulas of U into those of V. */
void slv_in_frame(const slv_node_frame *frame, const slv_expr *formulas, int count,
                  slv_expr *results);
/* Like slv_assign, for such formulas once their derivatives in space are taken. */
void slv_assign_at_node(const slv_node_frame *frame, const char *array, int first,
                        const slv_expr *formulas, int count);
/* Both at once, for formulas that need no such derivative. */
void slv_at_node(const slv_node_frame *frame, const slv_expr *formulas, int count,
                 slv_expr *results);

#endif

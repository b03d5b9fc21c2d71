/* A model with families as its kernels see it: a member's flux reads no other member, and the
 * source and the conditions are loops over the members. */
#ifndef SLV_CASE_LOOPS_H
#define SLV_CASE_LOOPS_H

#include "case/case.h"
#include "formula/roll.h"

enum { SLV_MAX_AMOUNTS = 16 };

/* Along each axis a family has `count` even velocities, whose members lie `stride` apart. */
typedef struct {
    int count[SLV_AXES], stride[SLV_AXES];
} slv_lattice;

typedef struct slv_loops {
    /* Per variable, if every flux is a constant times its variable. Otherwise there is `flux`. */
    slv_expr *speed[SLV_AXES];
    slv_rolled *flux; /* per axis, without sums, or null */
    slv_rolled source, positive;
    /* Apart from sums, the source of the variable in row r reads only those within `band` rows. */
    int *row_of, band;
    /* Per boundary, or null: result k is to be 0 where variable k comes in. Equal conditions have
     * the same address. */
    const slv_rolled **conditions;
    /* Per boundary: the condition reads other members, so it may send back what leaves. */
    bool *reflects;
    /* Each has a weight for each variable; see amounts.h. There are none unless a boundary
     * reflects. */
    const slv_expr *amounts[SLV_MAX_AMOUNTS];
    int amount_count;
    slv_lattice *lattices; /* per family, if a solid is specular; all 0 for one at rest */
} slv_loops;

#endif

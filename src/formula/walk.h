/* The sub-expressions under some formulas as a list, so that nothing recurses on the depth of a
 * graph. */
#ifndef SLV_FORMULA_WALK_H
#define SLV_FORMULA_WALK_H

#include "base/memory.h"
#include "formula/pool.h"

/* From sub-expressions to numbers that are not negative. Starts as {0}; free `slots`. */
typedef struct {
    struct slv_expr_slot *slots;
    size_t count, slot_count;
} slv_expr_map;

/* -1 for a sub-expression that is not there. */
int slv_expr_map_find(const slv_expr_map *map, slv_expr formula);
/* For a sub-expression that is not there yet. False without memory. */
bool slv_expr_map_add(slv_expr_map *map, slv_expr formula, int value);

typedef struct {
    slv_expr formula;
    slv_operation operation;
    int arity;      /* 0 where the walk does not enter the sub-expression */
    int operand[3]; /* earlier steps */
} slv_step;

typedef struct {
    slv_step *steps;
    size_t count, capacity;
    slv_expr_map step_of;
} slv_walk;

#define SLV_ALL_KINDS (SLV_KIND(SLV_SYMBOL_KINDS) - 1)
/* Those that are not the same everywhere and always. */
#define SLV_VARYING_KINDS (SLV_ALL_KINDS & ~(SLV_KIND(SLV_PARAMETER) | SLV_KIND(SLV_SPACING)))

/* Lists each sub-expression once, after its operands, entering only those that read one of `kinds`.
 * A root's list of arguments is always entered. The order follows from the formulas' structure
 * alone. Without memory it is false, and the walk is empty. */
bool slv_walk_create(const slv_formulas *pool, const slv_expr *formulas, size_t count,
                     unsigned kinds, slv_walk *walk);
void slv_walk_free(slv_walk *walk);

/* The same, together with a zeroed item of `size` bytes per step, which the caller frees. NULL if
 * the pool has failed, or fails here for lack of memory; the walk is then empty. */
void *slv_walk_with_items(slv_formulas *pool, const slv_expr *formulas, size_t count,
                          unsigned kinds, size_t size, slv_walk *walk);

static inline int slv_step_of(const slv_walk *walk, slv_expr formula)
{
    return slv_expr_map_find(&walk->step_of, formula);
}

/* The step's operation on the formulas that `images` holds for its operands. */
slv_expr slv_rebuild(slv_formulas *pool, const slv_step *step, const slv_expr *images);

#endif

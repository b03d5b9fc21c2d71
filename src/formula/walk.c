#include "formula/walk.h"

#include "formula/lookup.h"
#include "formula/root.h"

#include <stdlib.h>

enum { FIRST_SLOTS = 32 };

struct slv_expr_slot {
    slv_expr formula;
    int filled; /* the value plus 1, or 0 */
};

static struct slv_expr_slot *find_slot(const slv_expr_map *map, slv_expr formula)
{
    for (size_t k = (size_t)((uint64_t)formula * 0x9E3779B97F4A7C15U >> 32);; k++) {
        struct slv_expr_slot *slot = &map->slots[k & (map->slot_count - 1)];
        if (!slot->filled || slot->formula == formula) return slot;
    }
}

int slv_expr_map_find(const slv_expr_map *map, slv_expr formula)
{
    return map->slots ? find_slot(map, formula)->filled - 1 : -1;
}

bool slv_expr_map_add(slv_expr_map *map, slv_expr formula, int value)
{
    if (2 * map->count >= map->slot_count) {
        slv_expr_map larger = {NULL, map->count, SLV_MAX(2 * map->slot_count, FIRST_SLOTS)};
        larger.slots = calloc(larger.slot_count, sizeof *larger.slots);
        if (!larger.slots) return false;
        for (size_t k = 0; k < map->slot_count; k++)
            if (map->slots[k].filled) *find_slot(&larger, map->slots[k].formula) = map->slots[k];
        free(map->slots);
        *map = larger;
    }
    *find_slot(map, formula) = (struct slv_expr_slot){formula, value + 1};
    map->count++;
    return true;
}

/* The sub-expressions from a root down to the one in hand. */
typedef struct {
    slv_expr *subexprs;
    size_t count, capacity;
} path;

static bool descend(path *trail, slv_expr formula)
{
    if (!slv_reserve(&trail->subexprs, &trail->capacity, trail->count + 1, sizeof(slv_expr)))
        return false;
    trail->subexprs[trail->count++] = formula;
    return true;
}

/* Goes down to an operand that is not listed yet, or else lists the sub-expression in hand. */
static bool advance(const slv_formulas *pool, unsigned kinds, path *trail, slv_walk *walk)
{
    slv_step step = {.formula = trail->subexprs[trail->count - 1]};
    const slv_subexpr subexpr = slv_subexpr_of(pool, step.formula);
    step.operation = subexpr.operation;
    if (slv_formula_reads(pool, step.formula) & kinds || step.operation == SLV_PAIR)
        step.arity = slv_arity(subexpr.operation);
    for (int k = 0; k < step.arity; k++) {
        step.operand[k] = slv_step_of(walk, subexpr.operand[k]);
        if (step.operand[k] < 0) return descend(trail, subexpr.operand[k]);
    }
    if (!slv_reserve(&walk->steps, &walk->capacity, walk->count + 1, sizeof step)) return false;
    walk->steps[walk->count] = step;
    trail->count--;
    return slv_expr_map_add(&walk->step_of, step.formula, (int)walk->count++);
}

bool slv_walk_create(const slv_formulas *pool, const slv_expr *formulas, size_t count,
                     unsigned kinds, slv_walk *walk)
{
    *walk = (slv_walk){0};
    path trail = {0};
    bool sound = true;
    for (size_t k = 0; sound && k < count; k++) {
        if (slv_step_of(walk, formulas[k]) < 0) sound = descend(&trail, formulas[k]);
        while (sound && trail.count) sound = advance(pool, kinds, &trail, walk);
    }
    free(trail.subexprs);
    if (!sound) slv_walk_free(walk);
    return sound;
}

void slv_walk_free(slv_walk *walk)
{
    free(walk->steps);
    free(walk->step_of.slots);
    *walk = (slv_walk){0};
}

void *slv_walk_with_items(slv_formulas *pool, const slv_expr *formulas, size_t count,
                          unsigned kinds, size_t size, slv_walk *walk)
{
    *walk = (slv_walk){0};
    if (!slv_pool_failed(pool) && slv_walk_create(pool, formulas, count, kinds, walk)) {
        void *items = calloc(walk->count + 1, size);
        if (items) return items;
        slv_walk_free(walk);
    }
    slv_pool_fail(pool, SLV_POOL_NO_MEMORY);
    return NULL;
}

slv_expr slv_rebuild(slv_formulas *pool, const slv_step *step, const slv_expr *images)
{
    if (!step->arity) return step->formula;
    slv_expr operand[3] = {SLV_ZERO, SLV_ZERO, SLV_ZERO};
    for (int k = 0; k < step->arity; k++) operand[k] = images[step->operand[k]];
    if (step->operation < SLV_LOOKUP) return slv_build(pool, step->operation, operand);
    if (step->operation == SLV_PAIR)
        return slv_pool_intern(pool, SLV_PAIR, operand[0], operand[1], SLV_ZERO);
    const slv_subexpr old = slv_subexpr_of(pool, step->formula);
    if (step->operation == SLV_ROOT) return slv_root(pool, old.index, operand);
    return slv_lookup(pool, old.index, old.query, operand[0], operand[1]);
}

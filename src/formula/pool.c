#include "formula/pool.h"

#include "base/memory.h"
#include "formula/lookup.h"
#include "formula/root.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_SLOTS = 256 };

typedef struct {
    slv_subexpr subexpr;
    uint32_t hash; /* of the structure, not of sub-expression numbers */
    unsigned reads;
} entry;

struct slv_formulas {
    entry *entries;
    size_t count, capacity;
    slv_expr *slots; /* open addressing; each holds a sub-expression's number plus 1, or 0 */
    size_t slot_count;
    slv_pool_fault fault;
    const slv_data_table *tables;
    int table_count;
    slv_equation *equations;
    size_t equation_count, equation_capacity;
};

static uint64_t bits_of(double number)
{
    uint64_t bits;
    memcpy(&bits, &number, sizeof bits);
    return bits;
}

static uint64_t mix(uint64_t hash, uint64_t word)
{
    hash = (hash ^ word ^ word >> 32) * 0x9E3779B97F4A7C15U; /* 2^64 over the golden ratio */
    return hash ^ hash >> 29;
}

static bool same_subexpr(const slv_subexpr *a, const slv_subexpr *b)
{
    return a->operation == b->operation && memcmp(a->operand, b->operand, sizeof a->operand) == 0 &&
           bits_of(a->number) == bits_of(b->number) && a->kind == b->kind && a->index == b->index &&
           memcmp(&a->query, &b->query, sizeof a->query) == 0;
}

/* The slot that holds this sub-expression, or the empty one where it belongs. */
static slv_expr *find_slot(const slv_formulas *pool, const entry *wanted)
{
    for (size_t k = wanted->hash;; k++) {
        slv_expr *slot = &pool->slots[k & (pool->slot_count - 1)];
        if (!*slot) return slot;
        const entry *held = &pool->entries[*slot - 1];
        if (held->hash == wanted->hash && same_subexpr(&held->subexpr, &wanted->subexpr))
            return slot;
    }
}

/* Makes room for one more sub-expression, keeping half of the slots empty. */
static bool make_room(slv_formulas *pool)
{
    if (!slv_reserve(&pool->entries, &pool->capacity, pool->count + 1, sizeof(entry))) return false;
    if (2 * pool->count < pool->slot_count) return true;
    const size_t larger = SLV_MAX(2 * pool->slot_count, FIRST_SLOTS);
    slv_expr *slots = calloc(larger, sizeof *slots);
    if (!slots) return false;
    free(pool->slots);
    pool->slots = slots;
    pool->slot_count = larger;
    for (size_t k = 0; k < pool->count; k++) *find_slot(pool, &pool->entries[k]) = (slv_expr)k + 1;
    return true;
}

static slv_expr intern(slv_formulas *pool, slv_subexpr subexpr)
{
    if (!pool->fault && !make_room(pool)) pool->fault = SLV_POOL_NO_MEMORY;
    if (pool->fault) return SLV_ZERO;
    entry wanted = {.subexpr = subexpr,
                    .reads = subexpr.operation == SLV_SYMBOL ? SLV_KIND(subexpr.kind) : 0};
    uint64_t hash = mix(mix(1, subexpr.operation), bits_of(subexpr.number));
    hash = mix(mix(hash, subexpr.kind), (uint64_t)subexpr.index);
    if (subexpr.operation >= SLV_LOOKUP) {
        const slv_query query = subexpr.query;
        hash = mix(mix(mix(hash, query.question), query.order[0]), query.order[1]);
        wanted.reads = SLV_KIND(SLV_PARAMETER);
    }
    for (int k = 0; k < slv_arity(subexpr.operation); k++) {
        hash = mix(hash, pool->entries[subexpr.operand[k]].hash);
        wanted.reads |= pool->entries[subexpr.operand[k]].reads;
    }
    wanted.hash = (uint32_t)(hash >> 32);

    slv_expr *slot = find_slot(pool, &wanted);
    if (*slot) return *slot - 1;
    if (pool->count == SLV_MAX_SUBEXPRS) {
        pool->fault = SLV_POOL_TOO_MANY_SUBEXPRS;
        return SLV_ZERO;
    }
    pool->entries[pool->count++] = wanted;
    *slot = (slv_expr)pool->count;
    return *slot - 1;
}

/* Numbers come first, so that the simplifier knows where to look for them. */
static uint64_t rank_of(const slv_formulas *pool, slv_expr formula)
{
    const entry *held = &pool->entries[formula];
    return held->subexpr.operation == SLV_NUMBER ? 0 : (uint64_t)held->hash + 1;
}

slv_expr slv_pool_intern(slv_formulas *pool, slv_operation operation, slv_expr a, slv_expr b,
                         slv_expr c)
{
    const bool commutes = operation == SLV_ADD || operation == SLV_MULTIPLY ||
                          operation == SLV_AND || operation == SLV_OR;
    const bool swap = commutes && rank_of(pool, b) < rank_of(pool, a);
    return intern(
        pool, (slv_subexpr){.operation = operation, .operand = {swap ? b : a, swap ? a : b, c}});
}

slv_expr slv_number(slv_formulas *pool, double value)
{
    /* There is one NaN and one zero. */
    return intern(
        pool, (slv_subexpr){.operation = SLV_NUMBER, .number = isnan(value) ? NAN : value + 0.0});
}

slv_expr slv_symbol(slv_formulas *pool, slv_symbol_kind kind, int index)
{
    return intern(pool, (slv_subexpr){.operation = SLV_SYMBOL, .kind = kind, .index = index});
}

slv_expr slv_lookup(slv_formulas *pool, int table, slv_query query, slv_expr a, slv_expr b)
{
    /* Derivatives beyond the polynomial's degree vanish. */
    if (SLV_MAX(query.order[0], query.order[1]) > (pool->tables[table].cubic ? 3 : 1))
        return SLV_ZERO;
    return intern(
        pool,
        (slv_subexpr){.operation = SLV_LOOKUP, .operand = {a, b}, .index = table, .query = query});
}

slv_expr slv_table_address(slv_formulas *pool, int table)
{
    return intern(pool, (slv_subexpr){.operation = SLV_ADDRESS, .index = table});
}

void slv_formulas_use_tables(slv_formulas *pool, const slv_data_table *tables, int count)
{
    pool->tables = tables;
    pool->table_count = count;
}

const slv_data_table *slv_table_numbered(const slv_formulas *pool, int table)
{
    return table < pool->table_count ? &pool->tables[table] : NULL;
}

int slv_number_equation(slv_formulas *pool, slv_equation equation)
{
    for (size_t k = 0; k < pool->equation_count; k++)
        if (pool->equations[k].name == equation.name &&
            pool->equations[k].argument_count == equation.argument_count &&
            pool->equations[k].sample[SLV_RESIDUAL] == equation.sample[SLV_RESIDUAL])
            return (int)k;
    if (!slv_reserve(&pool->equations, &pool->equation_capacity, pool->equation_count + 1,
                     sizeof equation)) {
        slv_pool_fail(pool, SLV_POOL_NO_MEMORY);
        return 0;
    }
    pool->equations[pool->equation_count] = equation;
    return (int)pool->equation_count++;
}

slv_equation slv_equation_numbered(const slv_formulas *pool, int number)
{
    return pool->equations[number];
}

bool slv_has_equations(const slv_formulas *pool)
{
    return pool->equation_count > 0;
}

slv_expr slv_root(slv_formulas *pool, int equation, const slv_expr operand[3])
{
    return intern(pool, (slv_subexpr){.operation = SLV_ROOT,
                                      .operand = {operand[0], operand[1], operand[2]},
                                      .index = equation});
}

slv_formulas *slv_formulas_create(void)
{
    slv_formulas *pool = calloc(1, sizeof *pool);
    if (pool && slv_number(pool, 0) == SLV_ZERO && slv_number(pool, 1) == SLV_ONE) return pool;
    slv_formulas_destroy(pool);
    return NULL;
}

void slv_formulas_destroy(slv_formulas *pool)
{
    if (!pool) return;
    free(pool->equations);
    free(pool->entries);
    free(pool->slots);
    free(pool);
}

void slv_pool_fail(slv_formulas *pool, slv_pool_fault fault)
{
    if (!pool->fault) pool->fault = fault;
}

bool slv_pool_failed(const slv_formulas *pool)
{
    return pool->fault != SLV_POOL_SOUND;
}

slv_status slv_formulas_check(const slv_formulas *pool, slv_where where, slv_error *error)
{
    if (pool->fault == SLV_POOL_NO_MEMORY) return slv_no_memory(error);
    if (pool->fault == SLV_POOL_TOO_MANY_SUBEXPRS)
        return slv_refuse(error, where,
                          "the formulas and their derivatives exceed the limit of %d operations; "
                          "simplify them",
                          SLV_MAX_SUBEXPRS);
    if (pool->fault == SLV_POOL_TOO_MUCH_CODE)
        return slv_refuse(error, where,
                          "the model's formulas and their derivatives exceed the limit of %d "
                          "operations in one compiled function; simplify them",
                          SLV_MAX_PRINTED);
    return SLV_OK;
}

slv_subexpr slv_subexpr_of(const slv_formulas *pool, slv_expr formula)
{
    return pool->entries[formula].subexpr;
}

unsigned slv_formula_reads(const slv_formulas *pool, slv_expr formula)
{
    return pool->entries[formula].reads;
}

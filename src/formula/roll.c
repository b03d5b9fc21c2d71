#include "formula/roll.h"

#include "formula/sums.h"
#include "formula/walk.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_PATTERNS = SLV_MAX_SUMS + 16, /* of the results, or of one sum's terms */
    MOST_HOLES = 256,                  /* in a pattern */
    MOST_STEPS = 4000                  /* in a pattern; this also bounds the stack */
};
/* So many terms make a sum. The second is for formulas that have as many as the first themselves.
 */
static const int LEAST_TERMS[] = {8, 32};

typedef struct {
    uint64_t shape; /* the same for sub-expressions that differ only in their holes */
    int visit;      /* the row for which `image` holds, from 1 */
    slv_expr image;
} note;

/* A formula as a pattern with numbered holes, and what fills them. */
typedef struct {
    slv_expr pattern;
    size_t first_hole;
    int hole_count;
} row;

typedef struct {
    slv_formulas *pool;
    slv_arena *arena;
    slv_rolled *rolled;
    int most_sums, first_single; /* the sums of one term come last */
    slv_walk walk;
    note *notes;
    slv_expr *holes;
    size_t hole_count, hole_capacity;
    row *present;
    int visit, steps;
    int results, readers[SLV_MAX_MEMBERS]; /* how many there are, and how many read each variable */
} roller;

static bool is_variable(const slv_formulas *pool, slv_expr formula)
{
    const slv_subexpr subexpr = slv_subexpr_of(pool, formula);
    return subexpr.operation == SLV_SYMBOL && subexpr.kind == SLV_VARIABLE;
}

static bool is_hole(const slv_formulas *pool, slv_expr formula)
{
    if (slv_subexpr_of(pool, formula).operation == SLV_PAIR) return false; /* it has no value */
    return !(slv_formula_reads(pool, formula) & SLV_VARYING_KINDS) || is_variable(pool, formula);
}

static slv_expr symbol_for(slv_formulas *pool, bool of_variables, int number)
{
    return of_variables ? slv_symbol(pool, SLV_VARIABLE, number)
                        : slv_symbol(pool, SLV_EXTRA, SLV_MAX_SUMS + number);
}

/* The pool orders operands that commute by their values, and a pattern must not. */
static int operand_in_turn(const roller *self, const slv_step *step, int turn)
{
    const bool swaps = (step->operation == SLV_ADD || step->operation == SLV_MULTIPLY ||
                        step->operation == SLV_AND || step->operation == SLV_OR) &&
                       self->notes[step->operand[1]].shape < self->notes[step->operand[0]].shape;
    return step->operand[swaps ? 1 - turn : turn];
}

static void find_shapes(roller *self)
{
    for (size_t s = 0; s < self->walk.count; s++) {
        const slv_step *step = &self->walk.steps[s];
        const slv_subexpr own = slv_subexpr_of(self->pool, step->formula);
        uint64_t shape = (uint64_t)own.index << 16 | own.kind << 8 | (own.operation + 2);
        if (is_hole(self->pool, step->formula)) shape = is_variable(self->pool, step->formula);
        for (int k = 0; k < step->arity; k++)
            shape = (shape ^ shape >> 29 ^ 3 * self->notes[operand_in_turn(self, step, k)].shape) *
                    0x9E3779B97F4A7C15U;
        self->notes[s].shape = shape;
    }
}

static slv_expr add_hole(roller *self, slv_expr formula)
{
    if (!slv_reserve(&self->holes, &self->hole_capacity, self->hole_count + 1, sizeof formula)) {
        slv_pool_fail(self->pool, SLV_POOL_NO_MEMORY);
        return SLV_ZERO;
    }
    self->holes[self->hole_count++] = formula;
    if (self->results && self->present->hole_count && is_variable(self->pool, formula))
        self->readers[slv_subexpr_of(self->pool, formula).index]++;
    return symbol_for(self->pool, is_variable(self->pool, formula), self->present->hole_count++);
}

/* NOLINTNEXTLINE(misc-no-recursion): MOST_STEPS bounds the depth */
static slv_expr pattern_of(roller *self, int s, slv_expr *images)
{
    const slv_step *step = &self->walk.steps[s];
    /* Patterns that keep their long sums have many constants. Each use of one is then a hole of its
     * own, or members would differ by which of them happen to be equal. */
    if (!self->most_sums && is_hole(self->pool, step->formula) &&
        !is_variable(self->pool, step->formula))
        return add_hole(self, step->formula);
    if (self->notes[s].visit == self->visit || self->steps++ > MOST_STEPS) return images[s];
    self->notes[s].visit = self->visit;
    if (is_hole(self->pool, step->formula)) return images[s] = add_hole(self, step->formula);
    slv_expr operands[3];
    for (int k = 0; k < step->arity; k++)
        operands[k] = pattern_of(self, operand_in_turn(self, step, k), images);
    for (int k = 0; k < step->arity; k++) images[operand_in_turn(self, step, k)] = operands[k];
    return images[s] = slv_rebuild(self->pool, step, images);
}

/* The first hole of result k is variable k, whether it reads that or not. */
static void describe_row(roller *self, slv_expr formula, int result, slv_expr *images, row *found)
{
    *found = (row){.first_hole = self->hole_count};
    self->present = found;
    self->visit++, self->steps = 0;
    if (result >= 0) {
        const slv_expr own = slv_symbol(self->pool, SLV_VARIABLE, result),
                       hole = add_hole(self, own);
        const int s = slv_step_of(&self->walk, own);
        if (s >= 0) self->notes[s].visit = self->visit, images[s] = hole;
    }
    found->pattern = pattern_of(self, slv_step_of(&self->walk, formula), images);
    if (self->steps > MOST_STEPS || found->hole_count > MOST_HOLES)
        self->rolled->outcome = SLV_TOO_UNLIKE;
}

static int add_column(roller *self, const slv_expr *entries, int count)
{
    slv_rolled *rolled = self->rolled;
    const size_t bytes = (size_t)count * sizeof *entries;
    for (int c = 0; c < rolled->column_count; c++)
        if (rolled->columns[c].count == count &&
            !memcmp(rolled->columns[c].entries, entries, bytes))
            return c;
    slv_expr *kept = SLV_NEW(self->arena, slv_expr, count);
    if (!kept) slv_pool_fail(self->pool, SLV_POOL_NO_MEMORY);
    if (!kept || rolled->column_count == SLV_MAX_COLUMNS) {
        rolled->outcome = SLV_TOO_UNLIKE;
        return 0;
    }
    rolled->columns[rolled->column_count] =
        (slv_column){memcpy(kept, entries, bytes), count, is_variable(self->pool, *entries)};
    return rolled->column_count++;
}

static void add_loop(roller *self, slv_loop loop)
{
    if (self->rolled->loop_count == SLV_MAX_LOOPS)
        self->rolled->outcome = SLV_TOO_UNLIKE;
    else
        self->rolled->loops[self->rolled->loop_count++] = loop;
}

static bool is_shared(const roller *self, slv_expr variable)
{
    return self->readers[slv_subexpr_of(self->pool, variable).index] >
           SLV_MAX(self->results / 2, LEAST_TERMS[0]);
}

static slv_expr sum_of_one(roller *self, slv_expr variable)
{
    slv_rolled *rolled = self->rolled;
    const slv_expr term = symbol_for(self->pool, true, add_column(self, &variable, 1));
    for (int k = 0; k < rolled->loop_count; k++)
        if (rolled->loops[k].pattern == term && rolled->loops[k].sum >= self->first_single)
            return slv_symbol(self->pool, SLV_EXTRA, rolled->loops[k].sum);
    if (rolled->sum_count == self->most_sums) {
        rolled->outcome = SLV_TOO_MANY_SUMS;
        return SLV_ZERO;
    }
    rolled->level[rolled->sum_count] = 0;
    add_loop(self, (slv_loop){term, 1, rolled->sum_count, -1});
    return slv_symbol(self->pool, SLV_EXTRA, rolled->sum_count++);
}

/* Makes a loop of the rows that are like the first one. `entries` is scratch. */
static void gather_loop(roller *self, const row *rows, int count, int sum, slv_expr *entries)
{
    slv_loop loop = {.sum = sum, .own = -1};
    slv_binding fillings[MOST_HOLES];
    for (int r = 0; r < count; r++) loop.count += rows[r].pattern == rows->pattern;
    for (int h = 0; h < rows->hole_count; h++) {
        bool varies = false;
        for (int r = 0, n = 0; r < count; r++) {
            if (rows[r].pattern != rows->pattern) continue;
            entries[n] =
                self->holes[rows[r].first_hole + (size_t)SLV_MIN(h, rows[r].hole_count - 1)];
            varies |= entries[n++] != *entries;
        }
        const bool of_variables = is_variable(self->pool, *entries);
        fillings[h] = (slv_binding){symbol_for(self->pool, of_variables, h), *entries};
        if (of_variables && !varies && sum < 0 && h > 0 &&
            (loop.count > 1 || is_shared(self, *entries))) {
            fillings[h].formula = sum_of_one(self, *entries);
        } else if (varies || of_variables) {
            const int column = add_column(self, entries, loop.count);
            fillings[h].formula = symbol_for(self->pool, of_variables, column);
            if (sum < 0 && h == 0) loop.own = column;
        }
    }
    slv_substitute(self->pool, fillings, (size_t)rows->hole_count, &rows->pattern, 1,
                   &loop.pattern);
    add_loop(self, loop);
}

static bool goes_on(const roller *self)
{
    return self->rolled->outcome == SLV_ROLLED && !slv_pool_failed(self->pool);
}

static void roll_list(roller *self, const slv_expr *formulas, int count, int sum, slv_expr *images)
{
    row *rows = calloc((size_t)count + 1, sizeof *rows);
    slv_expr *entries = calloc((size_t)count + 1, sizeof *entries), seen[MOST_PATTERNS];
    if (!rows || !entries) slv_pool_fail(self->pool, SLV_POOL_NO_MEMORY);
    int firsts[MOST_PATTERNS], patterns = 0;
    self->hole_count = 0;
    self->results = sum < 0 ? count : 0;
    for (int r = 0; rows && r < count && goes_on(self); r++) {
        describe_row(self, formulas[r], sum < 0 ? r : -1, images, &rows[r]);
        int p = 0;
        while (p < patterns && seen[p] != rows[r].pattern) p++;
        if (p == MOST_PATTERNS)
            self->rolled->outcome = SLV_TOO_UNLIKE;
        else if (p == patterns)
            seen[patterns] = rows[r].pattern, firsts[patterns++] = r;
    }
    for (int p = 0; entries && p < patterns && goes_on(self); p++)
        gather_loop(self, rows + firsts[p], count - firsts[p], sum, entries);
    free(rows);
    free(entries);
}

static void roll_cut(roller *self, const slv_cut *cut)
{
    slv_rolled *rolled = self->rolled;
    rolled->sum_count = self->first_single = cut->sum_count;
    memcpy(rolled->level, cut->level, sizeof rolled->level);
    if (!cut->count) return;
    self->notes = slv_walk_with_items(self->pool, cut->formulas, cut->count, SLV_VARYING_KINDS,
                                      sizeof *self->notes, &self->walk);
    slv_expr *images = calloc(self->walk.count + 1, sizeof *images);
    if (!images) slv_pool_fail(self->pool, SLV_POOL_NO_MEMORY);
    if (self->notes) find_shapes(self);
    for (int a = 0; a <= cut->sum_count && images && goes_on(self); a++)
        roll_list(self, cut->formulas + cut->first[a], (int)(cut->first[a + 1] - cut->first[a]),
                  a < cut->sum_count ? a : -1, images);
    free(images);
    free(self->notes);
    free(self->holes);
    slv_walk_free(&self->walk);
}

void slv_roll(slv_formulas *pool, const slv_expr *formulas, int count, int most_sums,
              slv_arena *arena, slv_rolled *rolled)
{
    bool has_many_sums = false;
    for (size_t k = 0; k < SLV_COUNT(LEAST_TERMS); k++) {
        const int least_terms = most_sums ? LEAST_TERMS[k] : INT_MAX;
        slv_cut cut = {0};
        rolled->loop_count = rolled->column_count = 0;
        rolled->outcome = slv_cut_sums(pool, formulas, (size_t)count, least_terms, most_sums, &cut)
                              ? SLV_ROLLED
                              : SLV_TOO_MANY_SUMS;
        roller self = {.pool = pool, .arena = arena, .rolled = rolled, .most_sums = most_sums};
        if (goes_on(&self)) roll_cut(&self, &cut);
        free(cut.formulas);
        if (rolled->outcome == SLV_ROLLED) return;
        has_many_sums |= rolled->outcome == SLV_TOO_MANY_SUMS;
    }
    if (has_many_sums) rolled->outcome = SLV_TOO_MANY_SUMS;
}

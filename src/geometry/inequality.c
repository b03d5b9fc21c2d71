/* A walk halves its stretch until interval bounds decide each part, so it cannot step over a thin
 * feature, and its cost follows the number of changes and not the length. */
#include "geometry/inequality.h"

#include "base/vectors.h"
#include "case/region.h"
#include "formula/lookup.h"
#include "formula/operation.h"

#include <math.h>
#include <stdlib.h>

enum {
    /* Loose bounds (x*x - x) can leave a long stretch undecided. A spacing is always resolved into
     * this many parts, and further while its budget of evaluations lasts. */
    SURE_PARTS = 256,
    BUDGET = 2000,
    BISECTIONS = 64 /* take any bracket to round-off */
};

typedef struct {
    slv_operation operation;
    int result, operand[3];      /* into the values */
    int gradient;                /* of the surface on which this step switches, or -1 */
    const slv_data_table *table; /* of a lookup */
    slv_query query;
    slv_expr formula;
} step;

struct slv_inequality {
    const slv_description *description;
    slv_interval *values; /* x, y, z, then the constants and the steps' results */
    step *steps;          /* operands first */
    int step_count, level_count, answer;
    unsigned char *states; /* per step, while a switch is looked for */
    slv_program *gradients;
    double *slopes; /* the gradients' values */
    slv_inputs inputs;
    slv_arena arena;
};

static bool is_comparison(slv_operation operation)
{
    return operation == SLV_LESS || operation == SLV_LESS_EQUAL;
}

/* A boundary lies where a comparison turns, or where a function's domain ends. */
static bool can_switch(slv_operation operation)
{
    return is_comparison(operation) || operation == SLV_SQRT || operation == SLV_LOG ||
           operation == SLV_ASIN || operation == SLV_ACOS || operation == SLV_POWER;
}

static bool varies(const slv_formulas *pool, slv_expr formula)
{
    return slv_formula_reads(pool, formula) & SLV_KIND(SLV_POSITION);
}

/* Sets slot[formula] to 1 for the condition and all that its varying parts read. Operands have
 * lower numbers than their users. */
static int mark_needed(const slv_formulas *pool, slv_expr condition, int *slot)
{
    int count = 0;
    slot[condition] = 1;
    for (slv_expr formula = condition; formula >= 0; formula--) {
        count += slot[formula];
        if (!slot[formula] || !varies(pool, formula)) continue;
        slv_subexpr subexpr = slv_subexpr_of(pool, formula);
        for (int k = 0; k < slv_arity(subexpr.operation); k++) slot[subexpr.operand[k]] = 1;
    }
    return count;
}

typedef struct {
    int *slot;
    slv_expr *constants, *levels; /* a switch's surface is a level set of its entry in levels */
    int constant_count, level_count;
} plan;

static void lay_out(slv_inequality *set, slv_formulas *pool, slv_expr condition, plan *plan)
{
    int *slot = plan->slot;
    for (slv_expr formula = 0; formula <= condition; formula++)
        if (slot[formula] && !varies(pool, formula)) {
            slot[formula] = SLV_AXES + plan->constant_count;
            plan->constants[plan->constant_count++] = formula;
        }
    for (slv_expr formula = 0; formula <= condition; formula++) {
        if (!slot[formula] || !varies(pool, formula)) continue;
        slv_subexpr subexpr = slv_subexpr_of(pool, formula);
        if (subexpr.operation == SLV_SYMBOL) {
            slot[formula] = subexpr.index;
            continue;
        }
        slot[formula] = SLV_AXES + plan->constant_count + set->step_count;
        step *next = &set->steps[set->step_count++];
        *next = (step){subexpr.operation, slot[formula], {0}, -1, slv_table_read_by(pool, formula),
                       subexpr.query,     formula};
        for (int k = 0; k < slv_arity(subexpr.operation); k++)
            next->operand[k] = slot[subexpr.operand[k]];
        if (!can_switch(subexpr.operation)) continue;
        next->gradient = plan->level_count;
        plan->levels[plan->level_count++] =
            is_comparison(subexpr.operation)
                ? slv_subtract(pool, subexpr.operand[0], subexpr.operand[1])
                : subexpr.operand[0];
    }
    set->answer = slot[condition];
}

static slv_status compile(slv_inequality *set, slv_formulas *pool, slv_expr condition,
                          slv_where where, slv_arena *scratch, slv_error *error)
{
    plan plan = {.slot = SLV_NEW(scratch, int, condition + 1)};
    if (scratch->failed) return slv_no_memory(error);
    size_t count = (size_t)mark_needed(pool, condition, plan.slot);
    plan.constants = SLV_NEW(scratch, slv_expr, count);
    plan.levels = SLV_NEW(scratch, slv_expr, count);
    slv_expr *gradients = SLV_NEW(scratch, slv_expr, SLV_AXES * count);
    double *constants = SLV_NEW(scratch, double, count);
    set->values = SLV_NEW(&set->arena, slv_interval, SLV_AXES + count);
    set->steps = SLV_NEW(&set->arena, step, count);
    set->states = SLV_NEW(&set->arena, unsigned char, count);
    set->slopes = SLV_NEW(&set->arena, double, count *SLV_AXES);
    if (scratch->failed || set->arena.failed) return slv_no_memory(error);

    lay_out(set, pool, condition, &plan);
    size_t levels = (size_t)plan.level_count;
    set->level_count = plan.level_count;
    for (int axis = 0; axis < SLV_AXES; axis++) {
        slv_binding rate = {slv_symbol(pool, SLV_POSITION, axis), SLV_ONE};
        slv_derive_along(pool, &rate, 1, plan.levels, levels, gradients + (size_t)axis * levels);
    }
    SLV_TRY(slv_formulas_check(pool, where, error));
    SLV_TRY(slv_evaluate(pool, plan.constants, (size_t)plan.constant_count, &set->inputs, constants,
                         error));
    for (int k = 0; k < plan.constant_count; k++)
        set->values[SLV_AXES + k] = slv_interval_of(constants[k]);
    return slv_program_create(pool, gradients, SLV_AXES * levels, &set->gradients, error);
}

slv_status slv_inequality_create(const slv_description *description, slv_expr condition,
                                 slv_where where, slv_inequality **inequality, slv_error *error)
{
    *inequality = NULL;
    slv_inequality *set = calloc(1, sizeof *set);
    if (!set) return slv_no_memory(error);
    set->description = description;
    set->inputs.of[SLV_PARAMETER] = slv_same(description->parameters);
    set->inputs.of[SLV_SPACING] = slv_same(description->grid.spacing);
    slv_arena scratch = {0};
    slv_status status = compile(set, description->formulas, condition, where, &scratch, error);
    slv_arena_free(&scratch);
    if (status == SLV_OK)
        *inequality = set;
    else
        slv_inequality_destroy(set);
    return status;
}

void slv_inequality_destroy(slv_inequality *inequality)
{
    if (!inequality) return;
    if (inequality->gradients) slv_program_destroy(inequality->gradients);
    slv_arena_free(&inequality->arena);
    free(inequality);
}

static slv_interval bound_root(const slv_inequality *set, const step *root)
{
    const slv_interval *values = set->values;
    const slv_region region = {.x = {values[0], values[1], values[2]}};
    const slv_subexpr subexpr = slv_subexpr_of(set->description->formulas, root->formula);
    return slv_bound_subexpr(
        set->description, &region, &subexpr,
        (const slv_interval *[]){NULL, &values[root->operand[1]], &values[root->operand[2]]});
}

slv_truth slv_inequality_over(slv_inequality *inequality, const double a[SLV_AXES],
                              const double b[SLV_AXES])
{
    slv_interval *values = inequality->values;
    for (int axis = 0; axis < SLV_AXES; axis++)
        values[axis] = (slv_interval){SLV_MIN(a[axis], b[axis]), SLV_MAX(a[axis], b[axis]), false};
    for (int k = 0; k < inequality->step_count; k++) {
        const step *step = &inequality->steps[k];
        if (step->operation == SLV_PAIR) continue;
        values[step->result] =
            step->operation == SLV_ROOT ? bound_root(inequality, step)
            : step->table
                ? slv_interval_lookup(step->table, step->query, &values[step->operand[0]],
                                      &values[step->operand[1]])
                : slv_interval_apply(step->operation, &values[step->operand[0]],
                                     &values[step->operand[1]], &values[step->operand[2]]);
    }
    return slv_interval_truth(&values[inequality->answer]);
}

static void widen_bounds(slv_inequality *set, slv_box box, double finest, int *budget,
                         slv_box *bounds)
{
    slv_box both = *bounds;
    slv_box_include(&both, box.lo);
    slv_box_include(&both, box.hi);
    bool adds = slv_distance(both.lo, bounds->lo) != 0 || slv_distance(both.hi, bounds->hi) != 0;
    slv_truth truth = adds ? slv_inequality_over(set, box.lo, box.hi) : SLV_NEVER;
    if (truth == SLV_NEVER) return;
    if (truth == SLV_ALWAYS || slv_box_size(&box) < finest || --*budget < 0) {
        *bounds = both;
        return;
    }
    int axis = slv_box_longest_axis(&box);
    slv_box upper = box;
    box.hi[axis] = upper.lo[axis] = (box.lo[axis] + box.hi[axis]) / 2;
    widen_bounds(set, box, finest, budget, bounds);
    widen_bounds(set, upper, finest, budget, bounds);
}

slv_box slv_inequality_bounds(slv_inequality *inequality, slv_box within, double finest)
{
    slv_box bounds = slv_empty_box();
    widen_bounds(inequality, within, finest, &(int){BUDGET}, &bounds);
    return bounds;
}

typedef struct {
    slv_inequality *set;
    const slv_line_walk *walk;
    double reached; /* the condition is known up to here */
    bool inside, stopped;
    int budget;
} walker;

static slv_truth truth_between(const walker *walker, double from, double to)
{
    double a[SLV_AXES], b[SLV_AXES];
    slv_line_at(&walker->walk->line, from, a);
    slv_line_at(&walker->walk->line, to, b);
    return slv_inequality_over(walker->set, a, b);
}

static bool holds_at(const walker *walker, double s)
{
    return truth_between(walker, s, s) == SLV_ALWAYS;
}

static unsigned char state_of(const slv_inequality *set, const step *step)
{
    const slv_interval *value = &set->values[step->result];
    return is_comparison(step->operation) ? value->lo != 0 : value->nan;
}

/* The innermost switch between two positions, since a jump in it turns those that read it. */
static int switch_between(const walker *walker, double from, double to)
{
    slv_inequality *set = walker->set;
    truth_between(walker, from, from);
    for (int k = 0; k < set->step_count; k++) set->states[k] = state_of(set, &set->steps[k]);
    truth_between(walker, to, to);
    for (int k = 0; k < set->step_count; k++)
        if (set->steps[k].gradient >= 0 && set->states[k] != state_of(set, &set->steps[k]))
            return set->steps[k].gradient;
    return -1;
}

/* Takes the gradient at s as the normal if it is steeper along the walk than the best so far. At
 * one end of a bracket it may be undefined, or be the slope 0 that a kink is given. */
static void try_gradient(const walker *walker, int level, double s, double *best,
                         double normal[SLV_AXES])
{
    slv_inequality *set = walker->set;
    double x[SLV_AXES];
    slv_line_at(&walker->walk->line, s, x);
    slv_inputs inputs = set->inputs;
    inputs.of[SLV_POSITION] = slv_same(x);
    slv_program_run(set->gradients, &inputs, 1, set->slopes, 1);
    double gradient[SLV_AXES];
    for (int axis = 0; axis < SLV_AXES; axis++)
        gradient[axis] = set->slopes[axis * set->level_count + level];
    double size = hypot(hypot(gradient[0], gradient[1]), gradient[2]);
    double slope = slv_dot(gradient, walker->walk->line.along) / size;
    if (!(fabs(slope) > *best)) return;
    *best = fabs(slope);
    for (int axis = 0; axis < SLV_AXES; axis++)
        normal[axis] = gradient[axis] / copysign(size, slope);
}

/* Reports the change between the place reached and `to`. */
static void report(walker *walker, double to)
{
    const slv_line_walk *walk = walker->walk;
    double from = walker->reached;
    for (int k = 0; k < BISECTIONS; k++) {
        double middle = (from + to) / 2;
        if (middle == from || middle == to) break;
        *(holds_at(walker, middle) == walker->inside ? &from : &to) = middle;
    }
    walker->inside = !walker->inside;
    double normal[SLV_AXES] = {walk->line.along[0], walk->line.along[1], walk->line.along[2]};
    int level = from < to ? switch_between(walker, from, to) : -1;
    double best = 0;
    for (int end = 0; level >= 0 && end < 2; end++)
        try_gradient(walker, level, end ? to : from, &best, normal);
    for (int axis = 0; !walker->inside && axis < SLV_AXES; axis++) normal[axis] = -normal[axis];
    walker->stopped =
        !walk->found(walk->context, walker->inside ? to : from, walker->inside, normal);
}

static void advance(walker *walker, double to)
{
    const slv_line_walk *walk = walker->walk;
    if (walker->stopped) return;
    double from = walker->reached, length = to - from;
    slv_truth truth = truth_between(walker, from, to);
    double finest = walker->budget-- > 0 ? walk->finest : walk->spacing / SURE_PARTS;
    if (truth == SLV_SOMETIMES && length > SLV_MAX(finest, walk->finest)) {
        if (length > walk->spacing) walker->budget = BUDGET;
        advance(walker, from + length / 2);
        if (length > walk->spacing) walker->budget = BUDGET;
        advance(walker, to);
        return;
    }
    bool inside = truth == SLV_SOMETIMES ? holds_at(walker, to) : truth == SLV_ALWAYS;
    if (inside != walker->inside) report(walker, to);
    walker->reached = to;
}

void slv_inequality_walk(slv_inequality *inequality, const slv_line_walk *walk, double from,
                         double to)
{
    walker walker = {inequality, walk, from, false, false, BUDGET};
    if (holds_at(&walker, from)) report(&walker, from);
    advance(&walker, to);
}

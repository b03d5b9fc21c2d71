#include "model/forcing.h"

#include "case/region.h"
#include "formula/operation.h"
#include "formula/walk.h"
#include "model/structure.h"

#include <math.h>
#include <string.h>

/* Over a box of positions, a travelling wave has the same bounds at all times. So data that read
 * the position are also followed at one place, at this share of the box, where no symmetry puts a
 * 0. */
static const double SAMPLE_PLACE = 0.381966;

typedef struct {
    slv_step step;
    slv_subexpr subexpr;
    bool is_signal, is_root, is_live;
    double range;
    slv_interval base, now;
} term;

/* Formulas in an order of evaluation, over the box of positions where they apply. */
typedef struct group {
    term *terms;
    size_t count;
    slv_region region;
    struct group *next;
} group;

struct slv_forcing {
    const slv_description *description;
    slv_forcing_rules rules;
    group *groups;
};

/* Sets each term's `now`. Unless `all` is set, only those that read the time change. */
static void bound_terms(const slv_forcing *forcing, group *set, double from, double to, bool all)
{
    const slv_formulas *pool = forcing->description->formulas;
    set->region.time = (slv_interval){from, to, false};
    for (term *t = set->terms; t < set->terms + set->count; t++) {
        if (!all && !(slv_formula_reads(pool, t->step.formula) & SLV_KIND(SLV_TIME))) continue;
        const int *operand = t->step.operand;
        const slv_interval *const of[3] = {&set->terms[operand[0]].now, &set->terms[operand[1]].now,
                                           &set->terms[operand[2]].now};
        t->now = slv_bound_subexpr(forcing->description, &set->region, &t->subexpr, of);
    }
}

static void find_ranges(const slv_forcing *forcing, group *set)
{
    double piece = forcing->description->time.end / forcing->rules.pieces;
    term *end = set->terms + set->count;
    for (term *t = set->terms; t < end; t++) t->base = (slv_interval){INFINITY, -INFINITY, false};
    for (int p = 0; p < forcing->rules.pieces; p++) {
        bound_terms(forcing, set, p * piece, (p + 1) * piece, p == 0);
        for (term *t = set->terms; t < end; t++)
            if (isfinite(t->now.hi - t->now.lo))
                t->base =
                    (slv_interval){fmin(t->base.lo, t->now.lo), fmax(t->base.hi, t->now.hi), false};
    }
    for (term *t = set->terms; t < end; t++)
        t->range = slv_is_condition(t->step.operation) ? 1 : fabs(t->base.hi - t->base.lo);
}

static bool add_group(slv_forcing *forcing, const slv_walk *walk, const slv_expr *roots, int count,
                      const slv_interval box[SLV_AXES], slv_arena *arena)
{
    const slv_formulas *pool = forcing->description->formulas;
    group *set = SLV_NEW(arena, group, 1);
    term *terms = SLV_NEW(arena, term, walk->count);
    if (!set || !terms) return false;
    *set = (group){.terms = terms, .count = walk->count, .next = forcing->groups};
    memcpy(set->region.x, box, sizeof set->region.x);
    for (size_t n = 0; n < walk->count; n++) {
        slv_step step = walk->steps[n];
        unsigned reads = slv_formula_reads(pool, step.formula);
        terms[n] = (term){.step = step,
                          .subexpr = slv_subexpr_of(pool, step.formula),
                          .is_signal = step.arity && reads & SLV_KIND(SLV_TIME) &&
                                       !(reads & SLV_KIND(SLV_VARIABLE))};
    }
    for (int k = 0; k < count; k++) terms[slv_step_of(walk, roots[k])].is_root = true;
    find_ranges(forcing, set);
    forcing->groups = set;
    return true;
}

/* `side` is a side of the domain, or any other number for all of it. */
static bool add_formulas(slv_forcing *forcing, const slv_expr *formulas, int count, int side,
                         slv_arena *arena)
{
    const slv_description *description = forcing->description;
    unsigned reads = slv_reads_of(description->formulas, formulas, count);
    if (!(reads & SLV_KIND(SLV_TIME))) return true;
    slv_interval box[SLV_AXES], place[SLV_AXES];
    bool is_point = true;
    for (int d = 0; d < SLV_AXES; d++) {
        double lo = side == 2 * d + 1 ? description->grid.hi[d] : description->grid.lo[d];
        double hi = side == 2 * d ? lo : description->grid.hi[d];
        box[d] = (slv_interval){lo, hi, false};
        place[d] = slv_interval_of(lo + SAMPLE_PLACE * (hi - lo));
        is_point &= lo == hi || d >= description->grid.dimension;
    }
    slv_walk walk;
    if (!slv_walk_create(description->formulas, formulas, (size_t)count, SLV_ALL_KINDS, &walk))
        return false;
    bool added = add_group(forcing, &walk, formulas, count, box, arena);
    if (added && !is_point && reads & SLV_KIND(SLV_POSITION))
        added = add_group(forcing, &walk, formulas, count, place, arena);
    slv_walk_free(&walk);
    return added;
}

slv_status slv_forcing_create(const slv_description *description, slv_forcing_rules rules,
                              slv_arena *arena, slv_forcing **forcing, slv_error *error)
{
    const slv_model *model = &description->model;
    slv_forcing *self = SLV_NEW(arena, slv_forcing, 1);
    if (!self) return slv_no_memory(error);
    *self = (slv_forcing){description, rules, NULL};
    bool added = add_formulas(self, model->source, model->variables.count, -1, arena);
    for (int d = 0; d < description->grid.dimension; d++) {
        added &= add_formulas(self, model->flux[d], model->variables.count, -1, arena);
        added &= add_formulas(self, model->diffusion[d], model->variables.count, -1, arena);
        for (int p = 0; p < model->products[d].count; p++) {
            const slv_product *product = &model->products[d].items[p];
            added &= add_formulas(self, &product->potential, 1, -1, arena);
            added &= add_formulas(self, product->coefficient, model->variables.count, -1, arena);
        }
    }
    for (int b = 0; b < slv_boundary_count(description); b++) {
        const slv_boundary *boundary = &description->boundaries[b];
        if (!slv_has_own_condition(description, b)) continue;
        int twin = slv_first_alike(description, b), side = boundary->whole;
        if (twin != b && description->boundaries[twin].whole >= SLV_SIDES) continue;
        if (boundary->kind == SLV_EQUATIONS)
            added &= add_formulas(self, boundary->equations, boundary->equation_count, side, arena);
        if (boundary->kind == SLV_OUTSIDE_STATE)
            added &=
                add_formulas(self, boundary->outside.value, boundary->outside.count, side, arena);
    }
    *forcing = self->groups ? self : NULL;
    return added ? SLV_OK : slv_no_memory(error);
}

/* A signal that also reads the position swings if it leaves the bounds that it had at the base. One
 * that is far from 0, such as a constant plus a ripple, leaves the judgement to its parts. */
static bool has_swung(const term *t, double share)
{
    double swing = fmax(t->now.hi - t->base.hi, t->base.lo - t->now.lo);
    double size =
        slv_is_condition(t->step.operation) ? 0 : fmin(fabs(t->base.lo), fabs(t->base.hi));
    return isfinite(swing) && swing > share * fmax(t->range, size);
}

/* Branches that are not taken in that time do not count. */
static bool may_swing(slv_forcing *forcing, double from, double to)
{
    for (group *set = forcing->groups; set; set = set->next) {
        bound_terms(forcing, set, from, to, false);
        for (size_t n = 0; n < set->count; n++) set->terms[n].is_live = set->terms[n].is_root;
        for (size_t n = set->count; n--;) {
            const term *t = &set->terms[n];
            if (!t->is_live) continue;
            if (t->is_signal && has_swung(t, forcing->rules.swing)) return true;
            slv_truth taken = t->step.arity == 3
                                  ? slv_interval_truth(&set->terms[t->step.operand[0]].now)
                                  : SLV_SOMETIMES;
            for (int k = 0; k < t->step.arity; k++)
                set->terms[t->step.operand[k]].is_live |=
                    !(k == 1 && taken == SLV_NEVER) && !(k == 2 && taken == SLV_ALWAYS);
        }
    }
    return false;
}

static void set_base(slv_forcing *forcing, double time)
{
    for (group *set = forcing->groups; set; set = set->next) {
        bound_terms(forcing, set, time, time, false);
        for (size_t n = 0; n < set->count; n++) set->terms[n].base = set->terms[n].now;
    }
}

/* Bounds may be too wide, so a swing counts only once the values at some time show it. */
slv_swing slv_next_swing(slv_forcing *forcing, double time, double span, double sliver)
{
    set_base(forcing, time);
    double from = 0, width = span;
    for (int n = 0; n < forcing->rules.budget && from < span; n++) {
        double to = fmin(from + width, span);
        bool may = may_swing(forcing, time + from, time + to);
        if (may && to - from > sliver) {
            width = (to - from) / 2;
            continue;
        }
        if (may && may_swing(forcing, time + to, time + to)) {
            set_base(forcing, time + from);
            return (slv_swing){from, to, may_swing(forcing, time + to, time + to)};
        }
        from = to;
        width *= 2;
    }
    return (slv_swing){INFINITY, INFINITY, false};
}

#include "model/forcing.h"

#include "formula/operation.h"
#include "model/structure.h"
#include "model/timeline.h"

/* Over a box of positions, a travelling wave has the same bounds at all times. So data that read
 * the position are also followed at one place, at this share of the box, where no symmetry puts a
 * 0. */
static const double SAMPLE_PLACE = 0.381966;

/* Formulas over the box of positions where they apply. A term is marked while it is read. */
typedef struct group {
    slv_timeline line;
    struct group *next;
} group;

struct slv_forcing {
    const slv_description *description;
    slv_forcing_rules rules;
    group *groups;
    slv_arena *arena;
    bool failed;
};

static void find_ranges(slv_timeline *line, int pieces)
{
    double piece = line->description->time.end / pieces;
    for (slv_timed_term *t = line->terms; t < line->end; t++)
        t->base = (slv_interval){INFINITY, -INFINITY, false};
    for (int p = 0; p < pieces; p++) {
        slv_timeline_bound(line, p * piece, (p + 1) * piece);
        for (slv_timed_term *t = line->terms; t < line->end; t++)
            if (isfinite(t->bounds.hi - t->bounds.lo))
                t->base = (slv_interval){fmin(t->base.lo, t->bounds.lo),
                                         fmax(t->base.hi, t->bounds.hi), false};
    }
    for (slv_timed_term *t = line->terms; t < line->end; t++)
        t->range = slv_is_condition(t->step.operation) ? 1 : fabs(t->base.hi - t->base.lo);
}

static void add_group(slv_forcing *forcing, const slv_expr *formulas, int count, slv_region region)
{
    group *set = SLV_NEW(forcing->arena, group, 1);
    if (!set || !slv_timeline_create(forcing->description, formulas, (size_t)count, region,
                                     forcing->arena, &set->line)) {
        forcing->failed = true;
        return;
    }
    find_ranges(&set->line, forcing->rules.pieces);
    set->next = forcing->groups;
    forcing->groups = set;
}

static void add_formulas(void *data, const slv_expr *formulas, int count, int boundary)
{
    slv_forcing *forcing = data;
    const slv_description *description = forcing->description;
    unsigned reads = slv_reads_of(description->formulas, formulas, count);
    if (!(reads & SLV_KIND(SLV_TIME))) return;
    /* A solid's formulas are followed over the whole domain, which serves its twins too. */
    int twin = boundary < 0 ? boundary : slv_first_alike(description, boundary);
    if (twin != boundary && description->boundaries[twin].whole >= SLV_SIDES) return;
    int side = boundary < 0 ? -1 : description->boundaries[boundary].whole;
    slv_region box = {0}, place = {0};
    bool is_point = true;
    for (int d = 0; d < SLV_AXES; d++) {
        double lo = side == 2 * d + 1 ? description->grid.hi[d] : description->grid.lo[d];
        double hi = side == 2 * d ? lo : description->grid.hi[d];
        box.x[d] = (slv_interval){lo, hi, false};
        place.x[d] = slv_interval_of(lo + SAMPLE_PLACE * (hi - lo));
        is_point &= lo == hi || d >= description->grid.dimension;
    }
    add_group(forcing, formulas, count, box);
    if (!is_point && reads & SLV_KIND(SLV_POSITION)) add_group(forcing, formulas, count, place);
}

slv_status slv_forcing_create(const slv_description *description, slv_forcing_rules rules,
                              slv_arena *arena, slv_forcing **forcing, slv_error *error)
{
    slv_forcing *self = SLV_NEW(arena, slv_forcing, 1);
    if (!self) return slv_no_memory(error);
    *self = (slv_forcing){description, rules, .arena = arena};
    slv_visit_data(description, add_formulas, self);
    *forcing = self->groups ? self : NULL;
    return self->failed ? slv_no_memory(error) : SLV_OK;
}

static bool is_signal(const slv_timed_term *t)
{
    return t->step.arity && t->reads & SLV_KIND(SLV_TIME) && !(t->reads & SLV_KIND(SLV_VARIABLE));
}

/* A signal that also reads the position swings if it leaves the bounds that it had at the base. One
 * that is far from 0, such as a constant plus a ripple, leaves the judgement to its parts. */
static bool has_swung(const slv_timed_term *t, double share)
{
    double swing = fmax(t->bounds.hi - t->base.hi, t->base.lo - t->bounds.lo);
    double size =
        slv_is_condition(t->step.operation) ? 0 : fmin(fabs(t->base.lo), fabs(t->base.hi));
    return isfinite(swing) && swing > share * fmax(t->range, size);
}

/* Branches that are not taken in that time do not count. */
static bool may_swing(slv_forcing *forcing, double from, double to)
{
    for (group *set = forcing->groups; set; set = set->next) {
        slv_timed_term *terms = set->line.terms;
        slv_timeline_bound(&set->line, from, to);
        for (slv_timed_term *t = terms; t < set->line.end; t++) t->is_marked = t->is_root;
        for (ptrdiff_t n = set->line.end - terms; n--;) {
            const slv_timed_term *t = &terms[n];
            if (!t->is_marked) continue;
            if (is_signal(t) && has_swung(t, forcing->rules.swing)) return true;
            for (int k = 0; k < t->step.arity; k++)
                terms[t->step.operand[k]].is_marked |=
                    slv_term_may_read(t, k, terms[t->step.operand[0]].bounds);
        }
    }
    return false;
}

static void set_base(slv_forcing *forcing, double time)
{
    for (group *set = forcing->groups; set; set = set->next) slv_timeline_rebase(&set->line, time);
}

slv_swing slv_next_swing(slv_forcing *forcing, double time, double span, double sliver)
{
    set_base(forcing, time);
    for (slv_halving s = slv_halving_over(0, span, forcing->rules.budget);
         slv_halving_goes_on(&s);) {
        bool may = may_swing(forcing, time + s.from, time + s.to), is_wide = s.to - s.from > sliver;
        if (may && !is_wide && may_swing(forcing, time + s.to, time + s.to)) {
            set_base(forcing, time + s.from);
            return (slv_swing){s.from, s.to, may_swing(forcing, time + s.to, time + s.to)};
        }
        slv_halving_move(&s, may && is_wide);
    }
    return (slv_swing){INFINITY, INFINITY, false};
}

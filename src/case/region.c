#include "case/region.h"

#include "formula/lookup.h"
#include "formula/root.h"
#include "formula/walk.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { WIDENINGS = 4 }; /* if more are needed, the region is too large for a useful bound */

static const slv_interval ANYTHING = {-INFINITY, INFINITY, true};

slv_region slv_region_of_domain(const slv_grid *grid, int margin, double end)
{
    slv_region region = {.time = {0, end, false}};
    for (int d = 0; d < grid->dimension; d++)
        region.x[d] = (slv_interval){grid->lo[d] - margin * grid->spacing[d],
                                     grid->hi[d] + margin * grid->spacing[d], false};
    return region;
}

typedef struct {
    const slv_description *description;
    const slv_region *region;
    const slv_interval *extra; /* within an equation: the unknown and the arguments */
} setting;

static slv_interval bound(const setting *in, const slv_subexpr *subexpr,
                          const slv_interval *const operand[3]);

static slv_interval bound_formula(const setting *in, slv_expr formula)
{
    const slv_formulas *pool = in->description->formulas;
    slv_walk walk;
    if (!slv_walk_create(pool, &formula, 1, SLV_ALL_KINDS, &walk)) return ANYTHING;
    slv_interval *bounds = calloc(walk.count, sizeof *bounds), result = ANYTHING;
    for (size_t s = 0; bounds && s < walk.count; s++) {
        const int *of = walk.steps[s].operand;
        const slv_subexpr subexpr = slv_subexpr_of(pool, walk.steps[s].formula);
        result = bounds[s] = bound(
            in, &subexpr, (const slv_interval *[]){&bounds[of[0]], &bounds[of[1]], &bounds[of[2]]});
    }
    free(bounds);
    slv_walk_free(&walk);
    return result;
}

static bool is_single(slv_interval a)
{
    return a.lo == a.hi && !a.nan;
}

static double middle(slv_interval a)
{
    return a.lo == a.hi ? a.lo : a.lo / 2 + a.hi / 2;
}

/* The root in the middle of all the intervals. False without memory. */
static bool find_central_root(const slv_formulas *pool, const slv_equation *equation,
                              const slv_interval *extra, const slv_interval *const ends[2],
                              double *root)
{
    double *rows = calloc(1 + (size_t)equation->argument_count, sizeof(double[SLV_SEARCH_BATCH]));
    slv_program *sample = NULL;
    const bool sound = rows && slv_program_create(pool, equation->sample, SLV_SAMPLE_SIZE, &sample,
                                                  &(slv_error){0}) == SLV_OK;
    for (ptrdiff_t k = 1; sound && k <= equation->argument_count; k++)
        rows[k * SLV_SEARCH_BATCH] = middle(extra[k]);
    const double lo = middle(*ends[0]), hi = middle(*ends[1]);
    if (sound) slv_search_roots(sample, equation->has_range, rows, &lo, &hi, 1, root);
    slv_program_destroy(sample);
    free(rows);
    return sound;
}

/* Whether the same side is the larger at both ends of the range, for all arguments. */
static bool is_rootless(const setting *within, const slv_equation *equation, slv_interval *unknown,
                        const slv_interval *const ends[2])
{
    int sign = 0;
    for (int end = 0; equation->has_range && end < 2; end++) {
        *unknown = *ends[end];
        const slv_interval value = bound_formula(within, equation->sample[SLV_RESIDUAL]);
        sign += value.nan ? 0 : (value.lo > 0) - (value.hi < 0);
    }
    return abs(sign) == 2;
}

/* Widens a bracket around the central root until the residual changes its sign across it for all
 * arguments. That takes the root to move continuously with them. */
static slv_interval bound_root(const setting *in, const slv_subexpr *root,
                               const slv_interval *const ends[2])
{
    const slv_formulas *pool = in->description->formulas;
    const slv_equation equation = slv_equation_numbered(pool, root->index);
    slv_expr arguments[SLV_MAX_ROOT_ARGUMENTS];
    slv_interval extra[1 + SLV_MAX_ROOT_ARGUMENTS], range = ANYTHING, inner = ANYTHING;
    if (equation.has_range) {
        range = (slv_interval){ends[0]->lo, ends[1]->hi, true};
        inner = (slv_interval){ends[0]->hi, ends[1]->lo, false};
    }
    slv_unpack(pool, root->operand[0], equation.argument_count, arguments);
    bool single = is_single(*ends[0]) && is_single(*ends[1]);
    for (int k = 0; k < equation.argument_count; k++) {
        extra[1 + k] = bound_formula(in, arguments[k]);
        single &= is_single(extra[1 + k]);
    }
    double centre;
    if (!find_central_root(pool, &equation, extra, ends, &centre)) return range;
    if (single) return slv_interval_of(centre);
    const setting within = {in->description, in->region, extra};
    if (isnan(centre) && is_rootless(&within, &equation, extra, ends)) return slv_interval_of(NAN);
    if (isnan(centre) || ends[0]->nan || ends[1]->nan) return range;

    extra[0] = slv_interval_of(centre);
    const slv_interval miss = bound_formula(&within, equation.sample[SLV_RESIDUAL]);
    const double slope = middle(bound_formula(&within, equation.sample[SLV_SLOPE]));
    double reach = fmax(-miss.lo, miss.hi) / fabs(slope) + 8 * DBL_EPSILON * fabs(centre);
    for (int k = 0; k < WIDENINGS && isfinite(reach); k++) {
        reach *= 2;
        const double at[2] = {fmax(centre - reach, inner.lo), fmin(centre + reach, inner.hi)};
        int sign[2];
        for (int end = 0; end < 2; end++) {
            extra[0] = slv_interval_of(at[end]);
            const slv_interval value = bound_formula(&within, equation.sample[SLV_RESIDUAL]);
            sign[end] = value.nan ? 0 : (value.lo >= 0) - (value.hi <= 0);
        }
        if (at[0] <= at[1] && sign[0] * sign[1] < 0) return (slv_interval){at[0], at[1], false};
    }
    return range;
}

static slv_interval bound(const setting *in, const slv_subexpr *subexpr,
                          const slv_interval *const operand[3])
{
    const slv_description *description = in->description;
    const int k = subexpr->index;
    switch (subexpr->operation) {
    case SLV_NUMBER: return slv_interval_of(subexpr->number);
    case SLV_LOOKUP:
        return slv_interval_lookup(slv_table_numbered(description->formulas, k), subexpr->query,
                                   operand[0], operand[1]);
    case SLV_PAIR: return ANYTHING;
    case SLV_ROOT: return bound_root(in, subexpr, operand + 1);
    case SLV_SYMBOL: break;
    default: return slv_interval_apply(subexpr->operation, operand[0], operand[1], operand[2]);
    }
    if (subexpr->kind == SLV_EXTRA && in->extra) return in->extra[k];
    switch (subexpr->kind) {
    case SLV_TIME: return in->region->time;
    case SLV_POSITION: return in->region->x[k];
    case SLV_PARAMETER: return slv_interval_of(description->parameters[k]);
    case SLV_SPACING: return slv_interval_of(description->grid.spacing[k]);
    case SLV_NORMAL: return (slv_interval){-1, 1, false};
    default: return (slv_interval){-INFINITY, INFINITY, false};
    }
}

slv_interval slv_bound_subexpr(const slv_description *description, const slv_region *region,
                               const slv_subexpr *subexpr, const slv_interval *const operand[3])
{
    return bound(&(setting){description, region, NULL}, subexpr, operand);
}

#include "solver/checks/gaps.h"

#include "base/number.h"
#include "formula/root.h"
#include "formula/walk.h"

#include <stdlib.h>

typedef struct {
    slv_formula_list list;
    bool failed;
} roots;

static void add(roots *all, const slv_expr *formulas, int count)
{
    for (int k = 0; k < count; k++) all->failed |= !slv_formula_list_add(&all->list, formulas[k]);
}

static void add_quantities(roots *all, slv_quantities quantities)
{
    for (int k = 0; k < quantities.count; k++) add(all, &quantities.items[k].formula, 1);
}

static void add_groups(roots *all, const slv_description *description, unsigned groups)
{
    const slv_state *exact = &description->exact;
    if (groups & SLV_OF_MODEL && description->tables) {
        add(all, description->tables->of_model.items, (int)description->tables->of_model.count);
        add(all, description->model.source, description->model.variables.count);
    }
    if (groups & SLV_OF_RESULTS) add_quantities(all, description->output.fields);
    for (int k = 0; groups & SLV_OF_RESULTS && k < exact->count; k++) {
        const slv_expr error =
            slv_subtract(description->formulas, exact->quantity[k], exact->value[k]);
        add(all,
            (slv_expr[]){slv_if(description->formulas, description->errors_where, error, SLV_ZERO)},
            1);
    }
    if (groups & SLV_OF_START) add(all, description->initial.value, description->initial.count);
    for (int k = 0; groups & SLV_OF_START && k < description->solid_count; k++)
        add(all, &description->solids[k].inside, 1);
    for (int k = 0; groups & SLV_OF_PROBES && k < description->probe_count; k++)
        add_quantities(all, description->probes[k].quantities);
}

slv_expr slv_gap_of_case(const slv_description *description, unsigned groups,
                         const slv_boundary *boundary, slv_gap_search search)
{
    roots all = {0};
    add_groups(&all, description, groups);
    if (boundary) add(&all, &description->boundaries[boundary->whole].part, 1);
    if (boundary && boundary->kind == SLV_EQUATIONS)
        add(&all, boundary->equations, boundary->equation_count);
    if (boundary && boundary->kind == SLV_OUTSIDE_STATE)
        add(&all, boundary->outside.value, boundary->outside.count);
    if (all.failed) slv_pool_fail(description->formulas, SLV_POOL_NO_MEMORY);
    const slv_expr gap = slv_gap_of(description->formulas, all.list.items, all.list.count, search);
    free(all.list.items);
    return gap;
}

bool slv_may_have_gap(const slv_description *description, slv_expr gap, const slv_region *region)
{
    if (gap == SLV_ZERO) return false;
    slv_walk walk;
    slv_interval *bounds =
        slv_walk_with_items(description->formulas, &gap, 1, SLV_ALL_KINDS, sizeof *bounds, &walk);
    for (size_t s = 0; s < walk.count; s++) {
        const int *of = walk.steps[s].operand;
        const slv_subexpr subexpr = slv_subexpr_of(description->formulas, walk.steps[s].formula);
        bounds[s] = slv_bound_subexpr(
            description, region, &subexpr,
            (const slv_interval *[]){&bounds[of[0]], &bounds[of[1]], &bounds[of[2]]});
    }
    const bool may = bounds && slv_interval_truth(&bounds[walk.count - 1]) != SLV_NEVER;
    free(bounds);
    slv_walk_free(&walk);
    return may;
}

slv_status slv_gap_finder_create(const slv_description *description, slv_expr gap,
                                 slv_gap_finder *finder, slv_error *error)
{
    *finder = (slv_gap_finder){.gap = gap};
    const slv_region region = slv_region_of_domain(&description->grid, 0, description->time.end);
    if (slv_may_have_gap(description, gap, &region))
        return slv_program_create(description->formulas, &gap, 1, &finder->program, error);
    return slv_formulas_check(description->formulas, description->model.where, error);
}

slv_status slv_refuse_gap(const slv_description *description, slv_expr gap, slv_sample sample,
                          slv_error *error)
{
    const slv_inputs inputs = slv_inputs_at(description, sample);
    slv_error cause;
    const slv_expr lookup = slv_explain_gap(description->formulas, gap, &inputs, &cause);
    if (!lookup) return SLV_OK;
    const unsigned reads = slv_formula_reads(description->formulas, lookup);
    slv_text context = {0};
    if (reads & (SLV_KIND(SLV_TIME) | SLV_OF_FLOW))
        slv_text_add(&context, "at t = %s, ", slv_rounded(*sample.time, 9).text);
    for (int d = 0; sample.x.data && d < description->grid.dimension; d++)
        slv_text_add(&context, "%s%c = %s, ", context.size ? "" : "at ", 'x' + d,
                     slv_rounded(sample.x.data[d * sample.x.symbol_stride], 10).text);
    const slv_subexpr met = slv_subexpr_of(description->formulas, lookup);
    const slv_where where = met.operation == SLV_ROOT
                                ? slv_equation_numbered(description->formulas, met.index).where
                                : description->tables->origins[met.index].where;
    slv_error_set(error, SLV_BAD_INPUT, where, "%s%.1000s", context.data ? context.data : "",
                  cause.message);
    slv_text_free(&context);
    return SLV_BAD_INPUT;
}

slv_status slv_gap_finder_run(const slv_description *description, const slv_gap_finder *finder,
                              slv_sample sample, size_t count, const unsigned char *fluid,
                              slv_error *error)
{
    if (!finder->program) return SLV_OK;
    double found[SLV_GAP_CHUNK];
    const slv_inputs inputs = slv_inputs_at(description, sample);
    slv_program_run(finder->program, &inputs, count, found, SLV_GAP_CHUNK);
    for (ptrdiff_t i = 0; i < (ptrdiff_t)count; i++) {
        if (found[i] == 0 || (fluid && !fluid[i])) continue;
        sample.x.data += i * sample.x.point_stride;
        if (sample.u.data) sample.u.data += i * sample.u.point_stride;
        if (sample.extra.data) sample.extra.data += i * sample.extra.point_stride;
        return slv_refuse_gap(description, finder->gap, sample, error);
    }
    return SLV_OK;
}

#include "model/timeline.h"

void slv_visit_data(const slv_description *description, slv_data_visitor *visit, void *data)
{
    const slv_model *model = &description->model;
    const int variables = model->variables.count;
    visit(data, model->source, variables, -1);
    for (int axis = 0; axis < description->grid.dimension; axis++) {
        visit(data, model->flux[axis], variables, -1);
        visit(data, model->diffusion[axis], variables, -1);
        for (int p = 0; p < model->products[axis].count; p++) {
            visit(data, &model->products[axis].items[p].potential, 1, -1);
            visit(data, model->products[axis].items[p].coefficient, variables, -1);
        }
    }
    for (int b = 0; b < slv_boundary_count(description); b++) {
        const slv_boundary *boundary = &description->boundaries[b];
        if (!slv_has_own_condition(description, b)) continue;
        if (boundary->kind == SLV_EQUATIONS)
            visit(data, boundary->equations, boundary->equation_count, b);
        if (boundary->kind != SLV_OUTSIDE_STATE) continue;
        visit(data, boundary->outside.quantity, boundary->outside.count, b);
        visit(data, boundary->outside.value, boundary->outside.count, b);
    }
}

static void bound_term(const slv_timeline *timeline, slv_timed_term *term)
{
    const slv_interval *of[3];
    for (int k = 0; k < 3; k++) of[k] = &timeline->terms[term->step.operand[k]].bounds;
    term->bounds = slv_bound_subexpr(timeline->description, &timeline->region, &term->subexpr, of);
}

bool slv_timeline_create(const slv_description *description, const slv_expr *formulas, size_t count,
                         slv_region region, slv_arena *arena, slv_timeline *timeline)
{
    const slv_formulas *pool = description->formulas;
    slv_walk walk;
    if (!slv_walk_create(pool, formulas, count, SLV_ALL_KINDS, &walk)) return false;
    slv_timed_term *terms = SLV_NEW(arena, slv_timed_term, walk.count);
    if (terms) *timeline = (slv_timeline){description, region, terms, terms + walk.count};
    for (size_t n = 0; terms && n < walk.count; n++) {
        terms[n] = (slv_timed_term){.step = walk.steps[n],
                                    .subexpr = slv_subexpr_of(pool, walk.steps[n].formula),
                                    .reads = slv_formula_reads(pool, walk.steps[n].formula)};
        bound_term(timeline, &terms[n]);
    }
    for (size_t k = 0; terms && k < count; k++)
        terms[slv_step_of(&walk, formulas[k])].is_root = true;
    slv_walk_free(&walk);
    return terms;
}

void slv_timeline_bound(slv_timeline *timeline, double from, double to)
{
    timeline->region.time = (slv_interval){from, to, false};
    for (slv_timed_term *term = timeline->terms; term < timeline->end; term++)
        if (term->reads & SLV_KIND(SLV_TIME)) bound_term(timeline, term);
}

void slv_timeline_rebase(slv_timeline *timeline, double time)
{
    slv_timeline_bound(timeline, time, time);
    for (slv_timed_term *term = timeline->terms; term < timeline->end; term++)
        term->base = term->bounds;
}

bool slv_term_may_read(const slv_timed_term *term, int k, slv_interval first)
{
    if (term->step.operation != SLV_IF || k == 0) return true;
    return slv_interval_truth(&first) != (k == 1 ? SLV_NEVER : SLV_ALWAYS);
}

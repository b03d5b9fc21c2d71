/* The functions for what a model has beyond a flux: products, balanced quantities, a floor
 * and hoop terms. */
#include "base/number.h"
#include "case/revolution.h"
#include "jit/writer.h"

/* All axes get this many; one with fewer is padded with zeros. */
static int product_count(const slv_writer *w)
{
    int most = 0;
    for (int axis = 0; axis < w->axes; axis++) most = SLV_MAX(most, w->model->products[axis].count);
    return most;
}

static slv_expr potential_of(const slv_writer *w, int axis, int p)
{
    const slv_products *products = &w->model->products[axis];
    return p < products->count ? products->items[p].potential : SLV_ZERO;
}

static slv_expr coefficient_of(const slv_writer *w, int axis, int p, int k)
{
    const slv_products *products = &w->model->products[axis];
    return p < products->count ? products->items[p].coefficient[k] : SLV_ZERO;
}

static void write_products(slv_writer *w)
{
    int n = w->variables, count = product_count(w);
    int used[SLV_AXES * SLV_MAX_PRODUCTS * SLV_MAX_VARIABLES], *entry = used;
    slv_define(w, "PRODUCTS", count);
    slv_define(w, "COLOURED", slv_colours(w->description) != 0);
    slv_text_add(&w->body, "(void)out;\n");
    for (int axis = 0; axis < w->axes; axis++) {
        slv_begin_case(w, "axis", axis);
        for (int p = 0; p < count; p++)
            slv_assign(w, "out", p, &(slv_expr){potential_of(w, axis, p)}, 1);
        slv_end_case(w);
    }
    slv_end_cases(w, true, "model_potentials(int axis, const vec *u, const place *at, vec *out)");

    slv_text_add(&w->body, "(void)out;\n");
    for (int axis = 0; axis < w->axes; axis++) {
        slv_begin_case(w, "axis", axis);
        for (int k = 0; k < count * n; k++) {
            slv_expr m = coefficient_of(w, axis, k / n, k % n);
            *entry++ = m != SLV_ZERO;
            slv_assign(w, "out", k, &m, 1);
        }
        slv_end_case(w);
    }
    slv_end_cases(w, true, "model_coefficients(int axis, const vec *u, const place *at, vec *out)");
    slv_table(w, "coefficient_used", used, (int)(entry - used));

    slv_text_add(&w->body, "(void)out;\n");
    for (int axis = 0; axis < w->axes; axis++) {
        slv_begin_case(w, "axis", axis);
        for (int p = 0; p < count; p++) {
            slv_jacobian(w->pool, &(slv_expr){potential_of(w, axis, p)}, 1, n, w->scratch[0]);
            slv_assign(w, "out", p * n, w->scratch[0], n);
        }
        slv_end_case(w);
    }
    slv_end_cases(w, false,
                  "model_potential_gradients(int axis, const vec *u, const place *at, vec *out)");
}

static void write_balance(slv_writer *w)
{
    const slv_model *model = w->model;
    int n = w->variables, still[SLV_MAX_VARIABLES] = {0}, own[SLV_MAX_VARIABLES] = {0}, any = 0;
    int used[SLV_MAX_VARIABLES * SLV_MAX_VARIABLES];
    for (int k = 0; k < n; k++) {
        still[k] = slv_is_still(model, k);
        own[k] = model->unbalanced[k] == model->variables.items[k].formula;
        any |= still[k] || !own[k];
    }
    slv_define(w, "BALANCED", any);
    slv_define(w, "BALANCE_READS_POSITION", slv_balance_reads_position(w->description));
    slv_table(w, "is_still", still, n);
    slv_table(w, "balances_itself", own, n);
    slv_assign(w, "out", 0, model->balanced, n);
    slv_end_function(w, true, "model_balanced(const vec *u, const place *at, vec *out)");
    slv_assign(w, "out", 0, model->unbalanced, n);
    slv_end_function(w, true, "model_unbalanced(const vec *u, const place *at, vec *out)");

    slv_jacobian(w->pool, model->unbalanced, (size_t)n, n, w->scratch[0]);
    slv_text_add(&w->body, "(void)out;\n");
    for (int k = 0; k < n * n; k++) {
        used[k] = w->scratch[0][k] != SLV_ZERO && !own[k / n] && !still[k / n] && !still[k % n];
        if (used[k]) slv_assign(w, "out", k, &w->scratch[0][k], 1);
    }
    slv_end_function(w, true, "model_unbalanced_jacobian(const vec *u, const place *at, vec *out)");
    slv_table(w, "unbalanced_entry_used", used, any ? n * n : 0);
}

/* A momentum is the variable that is the flux of the one that may vanish. */
static void write_dry(slv_writer *w)
{
    const slv_model *model = w->model;
    slv_dry dry = model->dry;
    int momentum[SLV_AXES] = {-1, -1, -1}, is_level[SLV_AXES * SLV_MAX_PRODUCTS] = {0};
    int count = product_count(w);
    for (int axis = 0; axis < w->axes && dry.variable >= 0; axis++) {
        for (int k = 0; k < w->variables; k++)
            if (k != dry.variable &&
                model->flux[axis][dry.variable] == model->variables.items[k].formula)
                momentum[axis] = k;
        for (int p = 0; p < count; p++)
            is_level[axis * count + p] = potential_of(w, axis, p) == model->balanced[dry.variable];
    }
    slv_define(w, "DRIES", dry.variable >= 0);
    slv_define(w, "DEPTH", SLV_MAX(dry.variable, 0));
    slv_text_add(w->out, "#define DRY_DEPTH ((double)%s)\n", slv_rounded(dry.threshold, 17).text);
    slv_table(w, "momentum_along", momentum, w->axes);
    slv_table(w, "is_level", is_level, w->axes * count);
    slv_assign(w, "out", 0, &dry.floor, 1);
    slv_end_function(w, true, "model_floor(const vec *u, const place *at, vec *out)");
}

static void write_hoop(slv_writer *w)
{
    int is_radial[SLV_MAX_VARIABLES], has_hoop[SLV_MAX_VARIABLES];
    for (int k = 0; k < w->variables; k++) {
        is_radial[k] = (int)(slv_radial_components(w->description) >> k & 1);
        has_hoop[k] = w->model->hoop[k] != SLV_ZERO;
    }
    slv_define(w, "REVOLVED", w->description->grid.radial_power > 0);
    slv_table(w, "is_radial", is_radial, w->variables);
    slv_table(w, "has_hoop", has_hoop, w->variables);
    slv_assign(w, "out", 0, w->model->hoop, w->variables);
    slv_end_function(w, true, "model_hoop(const vec *u, const place *at, vec *out)");
}

void slv_write_terms(slv_writer *w)
{
    for (int axis = 0; axis < w->axes; axis++) {
        slv_begin_case(w, "axis", axis);
        slv_assign(w, "out", 0, w->model->flux_size[axis], w->variables);
        slv_end_case(w);
    }
    slv_end_cases(w, true, "model_flux_size(int axis, const vec *u, const place *at, vec *out)");
    slv_define(w, "MEDIUM_VARIES", slv_medium_varies(w->description));
    write_products(w);
    write_balance(w);
    write_dry(w);
    write_hoop(w);
}

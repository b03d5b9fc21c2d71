/* The functions that boundary nodes call: waves and conditions. */
#include "formula/invert.h"
#include "jit/writer.h"

static void write_waves(slv_writer *w)
{
    const slv_waves *waves = &w->model->waves;
    int n = w->variables;
    if (waves->speed) {
        slv_assign(w, "speed", 0, waves->speed, n);
        slv_end_function(w, false, "model_wave_speeds(const vec *u, const place *at, vec *speed)");
    }
    if (waves->right) {
        slv_assign(w, "right", 0, waves->right, n * n);
        slv_assign(w, "left", 0, waves->left, n * n);
        slv_end_function(
            w, false, "model_wave_vectors(const vec *u, const place *at, vec *right, vec *left)");
    }
    slv_define(w, "VECTORS", w->model->vector_count);
    slv_define(w, "ALL_COMPONENTS", w->model->all_components);
    slv_text_add(w->out, "static const int vectors[][SLV_AXES] = {");
    for (int v = 0; v < w->model->vector_count; v++) {
        const int *components = w->model->vectors[v];
        slv_text_add(w->out, "{%d, %d, %d}, ", components[0], components[1], components[2]);
    }
    slv_text_add(w->out, "{0}};\n");
}

/* A boundary's B: its equations, or what an unsteady outside state must satisfy. */
static int residuals_of(slv_writer *w, const slv_boundary *boundary, slv_expr *residuals)
{
    const slv_state *outside = &boundary->outside;
    int n = w->variables;
    if (boundary->kind == SLV_EQUATIONS) {
        int count = SLV_MIN(boundary->equation_count, n); /* the solver refuses more */
        for (int k = 0; k < count; k++) residuals[k] = boundary->equations[k];
        return count;
    }
    if (!slv_is_unsteady(w->description, boundary)) return 0;
    bool solved = slv_invert_formulas(w->pool, outside->quantity, outside->value, n, residuals);
    for (int k = 0; k < n; k++)
        residuals[k] =
            solved ? slv_subtract(w->pool, slv_symbol(w->pool, SLV_VARIABLE, k), residuals[k])
                   : slv_subtract(w->pool, outside->quantity[k], outside->value[k]);
    return n;
}

/* Boundaries with the same condition share its code and its number. With diffusion, equations
 * get a function of their own. */
static void write_conditions(slv_writer *w, int *numbers)
{
    const slv_description *description = w->description;
    slv_binding time = {slv_symbol(w->pool, SLV_TIME, 0), SLV_ONE};
    slv_text_add(&w->body, "(void)condition, (void)value, (void)gradient, (void)rate;\n");
    for (int b = 0, number = 0; b < slv_boundary_count(description); b++) {
        slv_expr residuals[SLV_MAX_VARIABLES] = {0}, rates[SLV_MAX_VARIABLES] = {0};
        int twin = slv_first_alike(description, b);
        numbers[b] = twin < b ? numbers[twin] : number;
        int count = twin < b ? 0 : residuals_of(w, &description->boundaries[b], residuals);
        if (!count) continue;
        number++;
        if (w->model->diffuses && description->boundaries[b].kind == SLV_EQUATIONS) continue;
        slv_begin_case(w, "condition", numbers[b]);
        slv_jacobian(w->pool, residuals, (size_t)count, w->variables, w->scratch[0]);
        slv_derive_along(w->pool, &time, 1, residuals, (size_t)count, rates);
        slv_assign(w, "value", 0, residuals, count);
        slv_assign(w, "gradient", 0, w->scratch[0], count * w->variables);
        slv_assign(w, "rate", 0, rates, count);
        slv_end_case(w);
    }
    slv_text_add(&w->body, "__builtin_trap();\n");
    slv_end_function(w, false,
                     "model_condition(int condition, const vec *u, const place *at, vec *value, "
                     "vec *gradient, vec *rate)");
}

void slv_write_boundary(slv_writer *w, int *conditions)
{
    write_waves(w);
    slv_write_rates(w);
    write_conditions(w, conditions);
    if (w->model->diffuses) slv_write_boundary_diffusion(w, conditions);
}

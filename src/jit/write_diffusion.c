/* The functions for a model's diffusion. Their `extra` holds a gradient: a state for each axis. */
#include "interior/kernels/sweep_entry.h"
#include "jit/node_frame.h"
#include "model/diffusion.h"

/* For each axis, a bound on the spectral radius of K, and how far an eigenvalue is surely below 0.
 * Both come from Gershgorin's discs, in a form that units do not change. */
static void write_diffusivity(slv_writer *w)
{
    slv_formulas *pool = w->pool;
    slv_expr bounds[SLV_AXES][2] = {0}, *k = w->scratch[0];
    int n = w->variables;
    for (int axis = 0; axis < w->axes; axis++) {
        slv_diffusion_matrix(w->description, w->model->diffusion[axis], axis, k);
        for (int i = 0; i < n; i++) {
            slv_expr radius = SLV_ZERO, centre = k[i * n + i];
            for (int j = 0; j < n; j++) {
                slv_expr pair = j == i ? SLV_ZERO : slv_multiply(pool, k[i * n + j], k[j * n + i]);
                radius = slv_add(pool, radius,
                                 slv_unary(pool, SLV_SQRT, slv_unary(pool, SLV_ABS, pair)));
            }
            slv_expr top = slv_add(pool, centre, radius);
            slv_expr size = slv_add(pool, slv_unary(pool, SLV_ABS, centre), radius);
            bounds[axis][0] = slv_binary(pool, SLV_GREATEST, bounds[axis][0], size);
            bounds[axis][1] =
                slv_binary(pool, SLV_GREATEST, bounds[axis][1], slv_negate(pool, top));
        }
        slv_assign(w, "out", 2 * axis, bounds[axis], 2);
    }
    unsigned reads = 0;
    for (int axis = 0; axis < w->axes; axis++) reads |= slv_reads_of(pool, bounds[axis], 2);
    slv_define(w, "DIFFUSIVITY_READS_GRADIENT", (reads & SLV_KIND(SLV_EXTRA)) != 0);
    slv_define(w, "DIFFUSIVITY_READS_POSITION", (reads & SLV_KIND(SLV_POSITION)) != 0);
    slv_text_add(&w->body, "(void)extra;\n");
    slv_end_function(
        w, true, "model_diffusivity(const vec *u, const vec *extra, const place *at, vec *out)");
}

void slv_write_diffusion(slv_writer *w)
{
    int diffuses[2 * SLV_MAX_VARIABLES], balances = 0;
    slv_define(w, "DIFFUSES", w->model->diffuses);
    slv_define(w, "CROSS_TERMS", slv_has_cross_terms(w->description));
    if (!w->model->diffuses) return;
    for (int k = 0; k < w->variables; k++) {
        diffuses[k] = slv_diffuses(w->model, k);
        diffuses[w->variables + k] = w->model->hoop_diffusion[k] != SLV_ZERO;
        balances |= w->model->balanced[k] != w->model->variables.items[k].formula;
    }
    slv_table(w, "diffuses", diffuses, 2 * w->variables);
    slv_define(w, "BALANCES", balances);
    write_diffusivity(w);
}

static const char DIFFUSION[] =
    "model_diffusion(int axis, const vec *u, const vec *extra, const place *at, vec *out)";

/* The sweep differences the balanced quantities, so its D is a formula of those. In a body of
 * revolution the hoop stresses follow it. */
void slv_write_interior_diffusion(slv_writer *w)
{
    int n = w->variables, used[SLV_AXES * (SLV_AXES - 1) * SLV_MAX_VARIABLES] = {0}, count = 0;
    int component_of[SLV_MAX_VARIABLES];
    unsigned reads = 0;
    slv_binding balanced[(1 + SLV_AXES) * SLV_MAX_VARIABLES];
    const bool revolved = w->description->grid.radial_power;
    slv_expr formulas[2 * SLV_MAX_VARIABLES] = {0};
    for (int k = 0; k < n; k++) {
        balanced[k] = (slv_binding){w->model->variables.items[k].formula, w->model->unbalanced[k]};
        component_of[k] = -1;
    }
    for (int axis = 0; axis < w->axes; axis++) {
        slv_derive_in_space(w, axis, w->model->unbalanced, n, formulas);
        for (int k = 0; k < n; k++)
            balanced[(1 + axis) * n + k] =
                (slv_binding){slv_symbol(w->pool, SLV_EXTRA, axis * n + k), formulas[k]};
        for (int v = 0; v < w->model->vector_count; v++)
            component_of[w->model->vectors[v][axis]] = axis;
    }
    slv_text_add(&w->body, "(void)extra;\n");
    for (int axis = 0, symbols = (1 + w->axes) * n; axis < w->axes; axis++) {
        slv_substitute(w->pool, balanced, (size_t)symbols, w->model->diffusion[axis], (size_t)n,
                       formulas);
        if (revolved && axis == slv_radial_axis(&w->description->grid))
            slv_substitute(w->pool, balanced, (size_t)symbols, w->model->hoop_diffusion, (size_t)n,
                           formulas + n);
        reads |= slv_reads_of(w->pool, formulas, 2 * n);
        for (int c = 0; c < w->axes - 1; c++)
            for (int k = 0, across = slv_axis_across(w->axes, axis, c); k < n; k++)
                used[count++] = slv_reads_gradient(w->description, formulas, across, k) ||
                                slv_reads_gradient(w->description, formulas + n, across, k);
        slv_begin_case(w, "axis", axis);
        slv_assign(w, "out", 0, formulas, revolved ? 2 * n : n);
        slv_end_case(w);
    }
    slv_end_cases(w, true, DIFFUSION);
    slv_define(w, "DIFFUSION_READS_POSITION", (reads & SLV_KIND(SLV_POSITION)) != 0);
    slv_table(w, "slope_used", used, SLV_MAX(count, n));
    slv_table(w, "component_of", component_of, n);
}

/* B, and its derivatives by the jet: for each equation, a state for the value and each axis. */
static void write_conditions(const slv_node_frame *frame, const int *numbers)
{
    slv_writer *w = frame->w;
    int n = w->variables, width = (1 + w->axes) * n;
    slv_text_add(&w->body, "(void)condition, (void)extra, (void)value, (void)rows;\n");
    for (int b = 0; b < slv_boundary_count(w->description); b++) {
        const slv_boundary *boundary = &w->description->boundaries[b];
        if (boundary->kind != SLV_EQUATIONS || slv_first_alike(w->description, b) < b) continue;
        slv_expr residuals[SLV_MAX_VARIABLES], row[(1 + SLV_AXES) * SLV_MAX_VARIABLES];
        slv_at_node(frame, boundary->equations, boundary->equation_count, residuals);
        slv_begin_case(w, "condition", numbers[b]);
        slv_assign(w, "value", 0, residuals, boundary->equation_count);
        for (int i = 0; i < boundary->equation_count; i++) {
            for (int k = 0; k < width; k++)
                row[k] = slv_derive(w->pool, residuals[i], frame->state[k].symbol);
            slv_assign(w, "rows", i * width, row, width);
        }
        slv_end_case(w);
    }
    slv_text_add(&w->body, "__builtin_trap();\n");
    slv_end_function(w, false,
                     "model_jet_condition(int condition, const vec *u, const vec *extra, "
                     "const place *at, vec *value, vec *rows)");
}

void slv_write_boundary_diffusion(slv_writer *w, const int *conditions)
{
    int n = w->variables;
    slv_expr formulas[SLV_MAX_VARIABLES];
    slv_node_frame frame;
    slv_open_frame(w, &frame);
    slv_text_add(&w->body, "(void)extra;\n");
    for (int axis = 0; axis < w->axes; axis++) {
        slv_at_node(&frame, w->model->diffusion[axis], n, formulas);
        slv_begin_case(w, "axis", axis);
        slv_assign(w, "out", 0, formulas, n);
        slv_end_case(w);
    }
    slv_end_cases(w, false, DIFFUSION);

    slv_normal_diffusion_matrix(w->description, w->scratch[0]);
    slv_at_node(&frame, w->scratch[0], n * n, w->scratch[0]);
    slv_text_add(&w->body, "(void)extra;\n");
    slv_assign(w, "out", 0, w->scratch[0], n * n);
    slv_end_function(
        w, false,
        "model_diffusion_matrix(const vec *u, const vec *extra, const place *at, vec *out)");

    slv_binding rates[SLV_MAX_VARIABLES];
    for (int k = 0; k < n; k++)
        rates[k] = (slv_binding){frame.state[k].symbol, slv_symbol(w->pool, SLV_EXTRA, k)};
    slv_derive_along(w->pool, rates, (size_t)n, w->model->balanced, (size_t)n, formulas);
    slv_assign(w, "out", 0, formulas, n);
    slv_end_function(
        w, true,
        "model_balanced_change(const vec *u, const vec *extra, const place *at, vec *out)");
    write_conditions(&frame, conditions);
}

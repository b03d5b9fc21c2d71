/* The functions that only the sweep calls: the waves along each axis, and the bounds. */
#include "jit/writer.h"
#include "model/bounds.h"

/* A macro that says which entries of the eigenvectors along an axis are not identically 0. */
static void write_pattern(slv_writer *w, const char *side, const slv_expr *vectors)
{
    int count = w->variables * w->variables;
    slv_text_add(w->out, "#define %s_entry_used(axis, entry) ", side);
    if (!vectors) {
        slv_text_add(w->out, "1\n");
        return;
    }
    slv_text_add(w->out, "(%s_pattern[(axis) * %d + (entry)])\n", side, count);
    slv_text_add(w->out, "static const bool %s_pattern[] = {", side);
    for (int axis = 0; axis < w->axes; axis++) {
        slv_along_axis(w, axis, vectors, count, w->scratch[0]);
        for (int k = 0; k < count; k++) slv_text_add(w->out, "%d,", w->scratch[0][k] != SLV_ZERO);
    }
    slv_text_add(w->out, "};\n");
}

static void write_vectors(slv_writer *w)
{
    const slv_waves *waves = &w->model->waves;
    int count = w->variables * w->variables;
    write_pattern(w, "right", waves->right);
    write_pattern(w, "left", waves->left);
    if (!waves->right) return;
    for (int axis = 0; axis < w->axes; axis++) {
        slv_begin_case(w, "axis", axis);
        slv_along_axis(w, axis, waves->right, count, w->scratch[0]);
        slv_along_axis(w, axis, waves->left, count, w->scratch[1]);
        slv_assign(w, "right", 0, w->scratch[0], count);
        slv_assign(w, "left", 0, w->scratch[1], count);
        slv_end_case(w);
    }
    slv_end_cases(
        w, true,
        "model_axis_vectors(int axis, const vec *u, const place *at, vec *right, vec *left)");
}

static const slv_expr *jacobian_along(slv_writer *w, int axis)
{
    slv_axis_jacobian(w->description, axis, w->scratch[0]);
    return w->scratch[0];
}

static bool is_uncoupled(slv_writer *w)
{
    for (int axis = 0, n = w->variables; axis < w->axes; axis++) {
        const slv_expr *jacobian = jacobian_along(w, axis);
        for (int k = 0; k < n * n; k++)
            if (k % (n + 1) && jacobian[k] != SLV_ZERO) return false;
    }
    return true;
}

/* The hybrid flux needs each wave's speed where it knows the waves, and otherwise the Jacobian. */
static void write_hybrid(slv_writer *w)
{
    int n = w->variables;
    bool uncoupled = is_uncoupled(w), closed = !uncoupled && w->model->waves.right;
    slv_define(w, "UNCOUPLED", uncoupled);
    if (closed) write_vectors(w);
    for (int axis = 0; axis < w->axes; axis++) {
        slv_begin_case(w, "axis", axis);
        if (closed) {
            slv_along_axis(w, axis, w->model->waves.speed, n, w->scratch[0]);
            slv_assign(w, "out", 0, w->scratch[0], n);
        } else if (uncoupled) {
            const slv_expr *jacobian = jacobian_along(w, axis);
            for (int k = 0; k < n; k++, jacobian += n + 1) slv_assign(w, "out", k, jacobian, 1);
        } else {
            slv_assign(w, "out", 0, jacobian_along(w, axis), n * n);
        }
        slv_end_case(w);
    }
    slv_end_cases(w, true,
                  closed || uncoupled
                      ? "model_wave_speeds(int axis, const vec *u, const place *at, vec *out)"
                      : "model_axis_jacobian(int axis, const vec *u, const place *at, vec *out)");
}

static void write_bounds(slv_writer *w)
{
    slv_define(w, "BOUNDS", w->model->bound_count);
    slv_text_add(&w->body, "(void)bound, (void)out;\n");
    for (int b = 0; b < w->model->bound_count; b++) {
        slv_bound_rule rule = slv_rule_of_bound(w->description, &w->model->bounds[b]);
        slv_begin_case(w, "bound", b);
        slv_assign(w, "out", 0, (const slv_expr[]){rule.excess, rule.span}, 2);
        slv_end_case(w);
    }
    slv_end_cases(w, true,
                  "model_excess_and_span(int bound, const vec *u, const place *at, vec *out)");
}

/* Comes last, when all lookups are known. */
static void write_stored(slv_writer *w)
{
    w->uniforms->stores = false;
    slv_define(w, "STORED", w->uniforms->stored_count);
    slv_text_add(&w->body, "(void)out;\n");
    for (int k = 0; k < w->uniforms->stored_count; k++) {
        slv_begin_case(w, "number", k);
        slv_assign(w, "out", 0, &w->uniforms->stored[k], 1);
        slv_end_case(w);
    }
    slv_text_add(&w->body, "(void)number;\n");
    slv_end_function(w, false, "model_stored(int number, const vec *u, const place *at, vec *out)");
}

void slv_write_interior(slv_writer *w)
{
    slv_reconstruction kind = w->description->scheme.reconstruction;
    slv_define(w, "CHARACTERISTIC", kind == SLV_CHARACTERISTIC);
    slv_define(w, "HYBRID", kind == SLV_HYBRID);
    if (kind == SLV_CHARACTERISTIC) write_vectors(w);
    if (kind == SLV_HYBRID) write_hybrid(w);
    if (w->model->diffuses) slv_write_interior_diffusion(w);
    write_bounds(w);
    write_stored(w);
}

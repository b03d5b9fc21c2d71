/* The rates of change with which a boundary node advances its value and its gradient. */
#include "case/revolution.h"
#include "jit/node_frame.h"

#include <string.h>

/* In spacings. A node that is nearer to the axis would divide the error of its value by
 * too little. */
static const double BESIDE_AXIS = 0.125;

/* Turns a rate of U, as a formula of V, into that of V. */
static void move_rate(const slv_node_frame *frame, slv_expr *rate)
{
    slv_writer *w = frame->w;
    int n = w->variables;
    slv_expr given[SLV_MAX_VARIABLES], *entry = w->scratch[1];
    slv_jacobian(w->pool, frame->moved, (size_t)n, n, entry);
    slv_in_frame(frame, entry, n * n, entry);
    memcpy(given, rate, (size_t)n * sizeof *given);
    for (int k = 0; k < n; k++) {
        rate[k] = SLV_ZERO;
        for (int j = 0; j < n; j++)
            rate[k] = slv_add(w->pool, rate[k], slv_multiply(w->pool, *entry++, given[j]));
    }
}

static void add_spreading(const slv_node_frame *frame, slv_expr *divergence)
{
    slv_writer *w = frame->w;
    const slv_grid *grid = &w->description->grid;
    for (int k = 0; k < w->variables; k++) {
        slv_expr slope, part = slv_multiply(w->pool, slv_number(w->pool, grid->radial_power),
                                            slv_spreading(w->description, k));
        slv_in_frame(frame, &part, 1, &part);
        slv_derive_in_space(w, slv_radial_axis(grid), &part, 1, &slope);
        if (part == SLV_ZERO) continue;
        divergence[k] = slv_add(w->pool, divergence[k],
                                slv_over_radius(w->description, part, slope, BESIDE_AXIS));
    }
}

/* All of -V_t but the source: div F, the products, and what a floor that moves adds. */
static void find_divergence(const slv_node_frame *frame, slv_expr *divergence)
{
    slv_writer *w = frame->w;
    int n = w->variables;
    slv_expr part[SLV_MAX_VARIABLES] = {0};
    for (int axis = 0; axis < w->axes; axis++) {
        slv_in_frame(frame, w->model->flux[axis], n, part);
        slv_derive_in_space(w, axis, part, n, part);
        for (int k = 0; k < n; k++) divergence[k] = slv_add(w->pool, divergence[k], part[k]);
        for (int p = 0; p < w->model->products[axis].count; p++) {
            const slv_product *product = &w->model->products[axis].items[p];
            slv_expr slope;
            slv_in_frame(frame, &product->potential, 1, &slope);
            slv_derive_in_space(w, axis, &slope, 1, &slope);
            slv_in_frame(frame, product->coefficient, n, part);
            for (int k = 0; k < n; k++)
                divergence[k] =
                    slv_add(w->pool, divergence[k], slv_multiply(w->pool, part[k], slope));
        }
    }
    add_spreading(frame, divergence);
    move_rate(frame, divergence);
    slv_binding time = {slv_symbol(w->pool, SLV_TIME, 0), SLV_ONE};
    slv_derive_along(w->pool, &time, 1, frame->moved, (size_t)n, part);
    slv_in_frame(frame, part, n, part);
    for (int k = 0; k < n; k++) divergence[k] = slv_subtract(w->pool, divergence[k], part[k]);
}

/* That divergence with its gradient, the gradient of U from that of V, and the source with its
 * derivatives by the variables and the position. */
void slv_write_rates(slv_writer *w)
{
    int n = w->variables, count = w->active_count;
    slv_expr divergence[SLV_MAX_VARIABLES] = {0}, part[SLV_MAX_VARIABLES] = {0};
    slv_expr source[SLV_MAX_VARIABLES] = {0};
    slv_node_frame frame;
    slv_open_frame(w, &frame);
    find_divergence(&frame, divergence);
    slv_in_frame(&frame, w->model->source, n, source);
    move_rate(&frame, source);
    for (int k = 0; k < count; k++) source[k] = source[w->active[k]];
    slv_text_add(&w->body, "(void)extra;\n");
    slv_assign_at_node(&frame, "jet", 0, divergence, n);
    for (int axis = 0; axis < w->axes; axis++) {
        slv_derive_in_space(w, axis, divergence, n, part);
        slv_assign_at_node(&frame, "jet", (1 + axis) * n, part, n);
    }
    slv_end_function(w, false,
                     "model_divergence(const vec *u, const vec *extra, const place *at, vec *jet)");

    for (int k = 0; k < w->axes * n; k++)
        slv_assign_at_node(&frame, "out", k, &frame.state[n + k].formula, 1);
    slv_end_function(
        w, false, "model_true_gradient(const vec *u, const vec *extra, const place *at, vec *out)");

    slv_text_add(&w->body, "(void)source, (void)gradient, (void)along;\n");
    slv_assign(w, "source", 0, w->source, count);
    slv_jacobian(w->pool, w->source, (size_t)count, n, w->scratch[0]);
    slv_assign(w, "gradient", 0, w->scratch[0], count * n);
    for (int axis = 0; axis < w->axes; axis++) {
        slv_binding rate = {slv_symbol(w->pool, SLV_POSITION, axis), SLV_ONE};
        slv_derive_along(w->pool, &rate, 1, source, (size_t)count, part);
        slv_assign_at_node(&frame, "along", axis * count, part, count);
    }
    slv_end_function(
        w, false,
        "model_source_gradient(const vec *u, const place *at, vec *source, vec *gradient, "
        "vec *along)");
}

/* The rates of change with which a boundary node advances its value and its gradient. */
#include "jit/writer.h"

#include <string.h>

/* The first extra symbol that no derivative takes. */
enum { FIRST_ANCHOR = 3 * SLV_AXES * SLV_MAX_VARIABLES };

/* The total derivative along an axis. `extra` holds the variables' derivatives: one state for each
 * axis, then xx, xy and yy. */
static void derive_in_space(slv_writer *w, int axis, const slv_expr *formulas, int formula_count,
                            slv_expr *results)
{
    int n = w->variables;
    slv_binding rates[1 + (1 + SLV_AXES) * SLV_MAX_VARIABLES];
    size_t count = 0;
    rates[count++] = (slv_binding){slv_symbol(w->pool, SLV_POSITION, axis), SLV_ONE};
    for (int k = 0; k < n; k++) {
        rates[count++] = (slv_binding){slv_symbol(w->pool, SLV_VARIABLE, k),
                                       slv_symbol(w->pool, SLV_EXTRA, axis * n + k)};
        for (int d = 0; d < w->axes; d++)
            rates[count++] =
                (slv_binding){slv_symbol(w->pool, SLV_EXTRA, d * n + k),
                              slv_symbol(w->pool, SLV_EXTRA, (w->axes + d + axis) * n + k)};
    }
    slv_derive_along(w->pool, rates, count, formulas, (size_t)formula_count, results);
}

/* A node works with V, the state moved to the node's own place x0 with the balanced quantities
 * kept. Derivatives in space hold x0 fixed, so it has symbols of its own until they are taken. */
typedef struct {
    slv_writer *w;
    slv_binding state[SLV_MAX_VARIABLES]; /* U as a formula of V */
    slv_binding here[SLV_AXES];           /* x0 = x */
    slv_expr moved[SLV_MAX_VARIABLES];    /* V as a formula of U */
} node_frame;

/* The variables from the balanced quantities from the variables, with one of the two maps at x0. */
static void compose(slv_writer *w, bool anchors_inner, slv_expr *results)
{
    size_t n = (size_t)w->variables;
    slv_binding anchor[SLV_AXES], inner[SLV_MAX_VARIABLES];
    slv_expr balanced[SLV_MAX_VARIABLES];
    for (int d = 0; d < SLV_AXES; d++)
        anchor[d] = (slv_binding){slv_symbol(w->pool, SLV_POSITION, d),
                                  slv_symbol(w->pool, SLV_EXTRA, FIRST_ANCHOR + d)};
    slv_substitute(w->pool, anchor, anchors_inner ? SLV_AXES : 0, w->model->balanced, n, balanced);
    slv_substitute(w->pool, anchor, anchors_inner ? 0 : SLV_AXES, w->model->unbalanced, n, results);
    for (size_t k = 0; k < n; k++)
        inner[k] = (slv_binding){w->model->variables.items[k].formula, balanced[k]};
    slv_substitute(w->pool, inner, n, results, n, results);
}

static void open_frame(slv_writer *w, node_frame *frame)
{
    slv_expr state[SLV_MAX_VARIABLES];
    frame->w = w;
    for (int k = 0; k < w->variables; k++)
        state[k] = frame->moved[k] = w->model->variables.items[k].formula;
    if (slv_balance_reads_position(w->description)) {
        compose(w, true, state);
        compose(w, false, frame->moved);
    }
    for (int k = 0; k < w->variables; k++)
        frame->state[k] = (slv_binding){w->model->variables.items[k].formula, state[k]};
    for (int d = 0; d < SLV_AXES; d++)
        frame->here[d] = (slv_binding){slv_symbol(w->pool, SLV_EXTRA, FIRST_ANCHOR + d),
                                       slv_symbol(w->pool, SLV_POSITION, d)};
}

static void in_frame(const node_frame *frame, const slv_expr *formulas, int count,
                     slv_expr *results)
{
    slv_substitute(frame->w->pool, frame->state, (size_t)frame->w->variables, formulas,
                   (size_t)count, results);
}

/* Turns a rate of U, as a formula of V, into that of V. */
static void move_rate(const node_frame *frame, slv_expr *rate)
{
    slv_writer *w = frame->w;
    int n = w->variables;
    slv_expr given[SLV_MAX_VARIABLES], *entry = w->scratch[1];
    slv_jacobian(w->pool, frame->moved, (size_t)n, n, entry);
    in_frame(frame, entry, n * n, entry);
    memcpy(given, rate, (size_t)n * sizeof *given);
    for (int k = 0; k < n; k++) {
        rate[k] = SLV_ZERO;
        for (int j = 0; j < n; j++)
            rate[k] = slv_add(w->pool, rate[k], slv_multiply(w->pool, *entry++, given[j]));
    }
}

static void assign_at_node(const node_frame *frame, const char *array, int first,
                           const slv_expr *formulas, int count)
{
    slv_expr here[SLV_MAX_VARIABLES];
    slv_substitute(frame->w->pool, frame->here, SLV_AXES, formulas, (size_t)count, here);
    slv_assign(frame->w, array, first, here, count);
}

/* All of -V_t but the source: div F, the products, and what a floor that moves adds. */
static void find_divergence(const node_frame *frame, slv_expr *divergence)
{
    slv_writer *w = frame->w;
    int n = w->variables;
    slv_expr part[SLV_MAX_VARIABLES] = {0};
    for (int axis = 0; axis < w->axes; axis++) {
        in_frame(frame, w->model->flux[axis], n, part);
        derive_in_space(w, axis, part, n, part);
        for (int k = 0; k < n; k++) divergence[k] = slv_add(w->pool, divergence[k], part[k]);
        for (int p = 0; p < w->model->products[axis].count; p++) {
            const slv_product *product = &w->model->products[axis].items[p];
            slv_expr slope;
            in_frame(frame, &product->potential, 1, &slope);
            derive_in_space(w, axis, &slope, 1, &slope);
            in_frame(frame, product->coefficient, n, part);
            for (int k = 0; k < n; k++)
                divergence[k] =
                    slv_add(w->pool, divergence[k], slv_multiply(w->pool, part[k], slope));
        }
    }
    move_rate(frame, divergence);
    slv_binding time = {slv_symbol(w->pool, SLV_TIME, 0), SLV_ONE};
    slv_derive_along(w->pool, &time, 1, frame->moved, (size_t)n, part);
    in_frame(frame, part, n, part);
    for (int k = 0; k < n; k++) divergence[k] = slv_subtract(w->pool, divergence[k], part[k]);
}

/* That divergence with its gradient, and the source with its derivatives by the variables and the
 * position. */
void slv_write_rates(slv_writer *w)
{
    int n = w->variables, count = w->active_count;
    slv_expr divergence[SLV_MAX_VARIABLES] = {0}, part[SLV_MAX_VARIABLES] = {0};
    slv_expr source[SLV_MAX_VARIABLES] = {0};
    node_frame frame;
    open_frame(w, &frame);
    find_divergence(&frame, divergence);
    in_frame(&frame, w->model->source, n, source);
    move_rate(&frame, source);
    for (int k = 0; k < count; k++) source[k] = source[w->active[k]];
    slv_text_add(&w->body, "(void)extra;\n");
    assign_at_node(&frame, "jet", 0, divergence, n);
    for (int axis = 0; axis < w->axes; axis++) {
        derive_in_space(w, axis, divergence, n, part);
        assign_at_node(&frame, "jet", (1 + axis) * n, part, n);
    }
    slv_end_function(w, false,
                     "model_divergence(const vec *u, const vec *extra, const place *at, vec *jet)");

    slv_text_add(&w->body, "(void)source, (void)gradient, (void)along;\n");
    slv_assign(w, "source", 0, w->source, count);
    slv_jacobian(w->pool, w->source, (size_t)count, n, w->scratch[0]);
    slv_assign(w, "gradient", 0, w->scratch[0], count * n);
    for (int axis = 0; axis < w->axes; axis++) {
        slv_binding rate = {slv_symbol(w->pool, SLV_POSITION, axis), SLV_ONE};
        slv_derive_along(w->pool, &rate, 1, source, (size_t)count, part);
        assign_at_node(&frame, "along", axis * count, part, count);
    }
    slv_end_function(
        w, false,
        "model_source_gradient(const vec *u, const place *at, vec *source, vec *gradient, "
        "vec *along)");
}

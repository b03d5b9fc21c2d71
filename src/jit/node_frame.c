#include "jit/node_frame.h"

/* The first extra symbol that no derivative takes. */
enum { FIRST_ANCHOR = (SLV_AXES + SLV_AXES * (SLV_AXES + 1) / 2) * SLV_MAX_VARIABLES };

/* The number of a second derivative, in the order xx, xy, xz, yy, yz, zz without what the case
 * lacks. */
static int curvature_number(int axes, int one, int other)
{
    int first = SLV_MIN(one, other);
    return first * axes - first * (first + 1) / 2 + SLV_MAX(one, other);
}

void slv_derive_in_space(slv_writer *w, int axis, const slv_expr *formulas, int formula_count,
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
                              slv_symbol(w->pool, SLV_EXTRA,
                                         (w->axes + curvature_number(w->axes, d, axis)) * n + k)};
    }
    slv_derive_along(w->pool, rates, count, formulas, (size_t)formula_count, results);
}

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

void slv_open_frame(slv_writer *w, slv_node_frame *frame)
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
    for (int d = 0; d < w->axes; d++) {
        slv_expr slopes[SLV_MAX_VARIABLES];
        slv_derive_in_space(w, d, state, w->variables, slopes);
        for (int k = 0, first = d * w->variables; k < w->variables; k++)
            frame->state[w->variables + first + k] =
                (slv_binding){slv_symbol(w->pool, SLV_EXTRA, first + k), slopes[k]};
    }
    for (int d = 0; d < SLV_AXES; d++)
        frame->here[d] = (slv_binding){slv_symbol(w->pool, SLV_EXTRA, FIRST_ANCHOR + d),
                                       slv_symbol(w->pool, SLV_POSITION, d)};
}

void slv_in_frame(const slv_node_frame *frame, const slv_expr *formulas, int count,
                  slv_expr *results)
{
    int symbols = (1 + frame->w->axes) * frame->w->variables;
    slv_substitute(frame->w->pool, frame->state, (size_t)symbols, formulas, (size_t)count, results);
}

void slv_assign_at_node(const slv_node_frame *frame, const char *array, int first,
                        const slv_expr *formulas, int count)
{
    slv_expr here[SLV_MAX_VARIABLES];
    slv_substitute(frame->w->pool, frame->here, SLV_AXES, formulas, (size_t)count, here);
    slv_assign(frame->w, array, first, here, count);
}

void slv_at_node(const slv_node_frame *frame, const slv_expr *formulas, int count,
                 slv_expr *results)
{
    slv_in_frame(frame, formulas, count, results);
    slv_substitute(frame->w->pool, frame->here, SLV_AXES, results, (size_t)count, results);
}

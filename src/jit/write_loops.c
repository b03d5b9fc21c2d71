/* The model of the kernels in family/, which loop over the members. */
#include "case/loops.h"
#include "grid/kernels/storage.h"
#include "jit/loop_printer.h"
#include "jit/writer.h"

enum { SPECULAR = -1 }; /* in place of the number of a condition */

static slv_loop_printer printer_for(slv_writer *w, const slv_rolled *rolled)
{
    return (slv_loop_printer){.pool = w->pool,
                              .uniforms = w->uniforms,
                              .rolled = rolled,
                              .functions = w->out,
                              .code = &w->body};
}

#define LOOPS_OF(loop, rolled)                                                                     \
    const slv_loop *loop = (rolled)->loops;                                                        \
    (loop) < (rolled)->loops + (rolled)->loop_count;                                               \
    (loop)++

static slv_expr by_column(const slv_loop_printer *p, const slv_loop *loop, int column)
{
    if (!p->rolled->columns[column].of_variables) return SLV_ZERO;
    return slv_derive(p->pool, loop->pattern, slv_symbol(p->pool, SLV_VARIABLE, column));
}

static void end_function(slv_writer *w, slv_loop_printer *p, const char *name, const char *more)
{
    slv_print_loops(p);
    slv_text_add(w->out, "\nOUTLINE void %s(const vec *all, const place *at, %s)\n{\n%s}\n", name,
                 more, w->body.data ? w->body.data : "");
    w->out->failed |= w->body.failed;
    slv_text_free(&w->body);
    p->calls.kept_count = 0;
}

static void print_sums(slv_loop_printer *p)
{
    slv_text_add(p->code, "(void)sum;\nEACH (a, %d) sum[a] = splat(0);\n", p->rolled->sum_count);
    for (int level = 0; level < p->rolled->sum_count; level++) {
        for (LOOPS_OF(loop, p->rolled))
            if (loop->sum >= 0 && p->rolled->level[loop->sum] == level)
                slv_queue_add(p, loop->count, "sum", loop->sum, NULL, loop->pattern);
        slv_print_loops(p);
    }
}

/* Prints the sums, and queues the results. */
static void queue_results(slv_loop_printer *p, const char *array)
{
    print_sums(p);
    for (LOOPS_OF(loop, p->rolled))
        if (loop->sum < 0)
            slv_queue_set(p, loop->count, array, 0, slv_places_of(p, loop->own), loop->pattern);
}

/* A function that sets one result for each of the formulas. */
static void write_results(slv_writer *w, const slv_rolled *rolled, const char *name)
{
    slv_loop_printer p = printer_for(w, rolled);
    slv_text_add(p.code, "vec sum[%d];\n", rolled->sum_count + 1);
    queue_results(&p, "result");
    end_function(w, &p, name, "vec *result");
    slv_loop_printer_free(&p);
}

static bool reads_variable(const slv_writer *w, slv_expr formula)
{
    return (slv_formula_reads(w->pool, formula) & SLV_KIND(SLV_VARIABLE)) != 0;
}

/* Appends to the uniforms the loop and the turn of each variable, and returns where they start. */
static size_t append_turns(slv_loop_printer *p, int variables)
{
    int *table = SLV_NEW(&p->arena, int, 2 * variables);
    p->code->failed |= !table;
    if (!table) return 0;
    for (LOOPS_OF(loop, p->rolled))
        for (int turn = 0; turn < loop->count; turn++) {
            const int k = slv_column_variable(p->pool, &p->rolled->columns[loop->own], turn);
            table[k] = (int)(loop - p->rolled->loops);
            table[variables + k] = turn;
        }
    return slv_append_whole_numbers(p->pool, p->uniforms, table, 2 * variables);
}

/* Adds the flux of member k to result[0], and its speed to result[1]. */
static void write_flux(slv_writer *w)
{
    const slv_rolled *fluxes = w->model->loops->flux;
    bool is_nonlinear = false, may_inflect = false;
    for (int axis = 0; fluxes && axis < w->axes; axis++) {
        slv_loop_printer p = printer_for(w, &fluxes[axis]);
        p.one_turn = true;
        const size_t table = append_turns(&p, w->variables);
        slv_text_add(p.code,
                     "if (axis == %d) {\nconst int loop = (int)at->uniform[%zu + k], "
                     "turn = (int)at->uniform[%zu + VARIABLES + k];\n(void)turn;\n",
                     axis, table, table);
        for (LOOPS_OF(loop, p.rolled)) {
            const slv_expr own = slv_symbol(w->pool, SLV_VARIABLE, loop->own);
            const slv_expr speed = slv_derive(w->pool, loop->pattern, own);
            const slv_expr curvature = slv_derive(w->pool, speed, own);
            is_nonlinear |= reads_variable(w, speed);
            /* A speed that changes only in steps has no curvature. */
            may_inflect |= reads_variable(w, curvature == SLV_ZERO ? speed : curvature);
            slv_text_add(p.code, "if (loop == %d) {\n", (int)(loop - p.rolled->loops));
            slv_queue_add(&p, loop->count, "result", 0, NULL, loop->pattern);
            slv_queue_add(&p, loop->count, "result", 1, NULL, speed);
            slv_print_loops(&p);
            slv_text_add(p.code, "}\n");
        }
        slv_text_add(p.code, "}\n");
        slv_loop_printer_free(&p);
    }
    slv_loop_printer none = printer_for(w, NULL);
    end_function(w, &none, "model_member_flux", "int axis, int k, vec *result");
    slv_loop_printer_free(&none);
    slv_define(w, "SPEEDS_VARY", fluxes != NULL);
    slv_define(w, "NONLINEAR_FLUX", is_nonlinear);
    slv_define(w, "MAY_INFLECT", may_inflect);
}

/* Entry BAND + j of row r is the derivative by the variable of row r + j. Returns whether the
 * source is linear in the variables while the sums are held. */
static bool queue_band(slv_loop_printer *p, const slv_loops *loops, const slv_loop *loop)
{
    bool is_linear = true;
    const int *own = slv_places_of(p, loop->own), *row_of = loops->row_of;
    for (int c = 0; c < p->rolled->column_count; c++) {
        const slv_expr slope = by_column(p, loop, c);
        if (slope == SLV_ZERO && c != loop->own) continue;
        int *places = slv_places_of(p, c);
        for (int turn = 0; own && places && turn < loop->count; turn++)
            places[turn] = row_of[own[turn]] * 2 * loops->band + row_of[places[turn]];
        slv_queue_set(p, loop->count, "band", loops->band, places, slope);
        is_linear &= !(slv_formula_reads(p->pool, slope) & SLV_KIND(SLV_VARIABLE));
    }
    return is_linear;
}

/* For each sum, the variables from the first whose derivative is not 0 to just past the last. */
typedef struct {
    int from[SLV_MAX_SUMS], to[SLV_MAX_SUMS];
} spans;

/* Queues derivatives that belong to a sum and to the variables of a column. */
static void queue_coupling(slv_loop_printer *p, const char *array, int variables, int sum,
                           int column, slv_expr slope, spans *used)
{
    if (slope == SLV_ZERO) return;
    const int *places = slv_places_of(p, column), count = p->rolled->columns[column].count;
    slv_queue_add(p, count, array, sum * variables, places, slope);
    for (int turn = 0; places && turn < count; turn++) {
        used->from[sum] = used->to[sum] ? SLV_MIN(used->from[sum], places[turn]) : places[turn];
        used->to[sum] = SLV_MAX(used->to[sum], places[turn] + 1);
    }
}

/* The derivatives of the source by the sums, and of the sums by the variables and by each other. */
static void write_couplings(slv_writer *w, slv_loop_printer *p)
{
    const int sums = p->rolled->sum_count;
    spans by = {0}, of = {0};
    for (LOOPS_OF(loop, p->rolled)) {
        for (int a = 0; a < sums; a++) {
            const slv_expr slope =
                slv_derive(p->pool, loop->pattern, slv_symbol(p->pool, SLV_EXTRA, a));
            if (loop->sum >= 0)
                slv_queue_add(p, loop->count, "among_sums", loop->sum * sums + a, NULL, slope);
            else
                queue_coupling(p, "by_sums", w->variables, a, loop->own, slope, &by);
        }
        for (int c = 0; loop->sum >= 0 && c < p->rolled->column_count; c++)
            queue_coupling(p, "of_sums", w->variables, loop->sum, c, by_column(p, loop, c), &of);
    }
    end_function(w, p, "model_couplings",
                 "const vec *sum, vec *by_sums, vec *of_sums, vec *among_sums");
    slv_table(w, "by_from", by.from, sums);
    slv_table(w, "by_to", by.to, sums);
    slv_table(w, "of_from", of.from, sums);
    slv_table(w, "of_to", of.to, sums);
}

static void write_source(slv_writer *w)
{
    const slv_loops *loops = w->model->loops;
    slv_loop_printer p = printer_for(w, &loops->source);
    bool is_linear = true, is_moment[SLV_MAX_SUMS] = {0};
    queue_results(&p, "source");
    for (LOOPS_OF(loop, p.rolled))
        if (loop->sum < 0)
            is_linear &= queue_band(&p, loops, loop);
        else
            is_moment[loop->sum] |= reads_variable(w, loop->pattern);
    end_function(w, &p, "model_source", "vec *sum, vec *source, vec *band");
    slv_define(w, "LINEAR", is_linear);

    for (LOOPS_OF(loop, p.rolled)) {
        if (loop->sum < 0 || !is_moment[loop->sum]) continue;
        slv_queue_add(&p, loop->count, "moment", loop->sum, NULL, loop->pattern);
        slv_queue_add(&p, loop->count, "size", loop->sum, NULL,
                      slv_unary(w->pool, SLV_ABS, loop->pattern));
    }
    end_function(w, &p, "model_moments", "const vec *sum, vec *moment, vec *size");
    int flags[SLV_MAX_SUMS];
    for (int a = 0; a < SLV_MAX_SUMS; a++) flags[a] = is_moment[a];
    slv_table(w, "is_moment", flags, p.rolled->sum_count);

    write_couplings(w, &p);
    slv_loop_printer_free(&p);
}

static void write_sizes(slv_writer *w)
{
    const slv_model *model = w->model;
    int starts[SLV_MAX_VARIABLES + 1];
    for (int f = 0; f < model->family_count; f++) starts[f] = model->families[f].first;
    starts[model->family_count] = w->variables;
    /* Which arguments a function reads depends on the model. */
    slv_text_add(
        w->out,
        "#pragma GCC diagnostic push\n#pragma GCC diagnostic ignored \"-Wunused-parameter\"\n");
    slv_define(w, "VARIABLES", w->variables);
    slv_define(w, "FAMILIES", model->family_count);
    slv_table(w, "family_start", starts, model->family_count + 1);
    slv_define(w, "AXES", w->axes);
    slv_define(w, "REACH", slv_reach(w->description));
    slv_define(w, "HAS_SOURCE", slv_active_count(model) > 0);
    slv_define(w, "POSITIVES", model->positive.count);
    slv_define(w, "SPEEDS", (int)w->uniforms->count);
    for (int axis = 0; !model->loops->flux && axis < w->axes; axis++)
        slv_append_uniforms(w->pool, w->uniforms, model->loops->speed[axis], w->variables);
    slv_append_uniforms(w->pool, w->uniforms, (slv_expr[SLV_GROUP]){0},
                        SLV_GROUP); /* spare lanes */
    slv_define(w, "CARRIER", -1);
    static const char *const absent[] = {"STORED", "DRIES", "DEPTH", "DRY_DEPTH"};
    for (size_t k = 0; k < SLV_COUNT(absent); k++) slv_define(w, absent[k], 0);
}

static void write_lattices(slv_writer *w)
{
    const slv_lattice *lattices = w->model->loops->lattices;
    const int entries = lattices ? w->model->family_count * w->axes : 0;
    int counts[SLV_MAX_VARIABLES * SLV_AXES], strides[SLV_MAX_VARIABLES * SLV_AXES];
    for (int n = 0; n < entries; n++) {
        counts[n] = lattices[n / w->axes].count[n % w->axes];
        strides[n] = lattices[n / w->axes].stride[n % w->axes];
    }
    slv_define(w, "HAS_LATTICES", lattices != NULL);
    slv_define(w, "SPECULAR", SPECULAR);
    slv_table(w, "lattice_count", counts, entries);
    slv_table(w, "lattice_stride", strides, entries);
}

static void write_conditions(slv_writer *w, int *conditions)
{
    const slv_rolled *const *rolled = w->model->loops->conditions;
    for (int b = 0; b < slv_boundary_count(w->description); b++) {
        conditions[b] = 0;
        while (rolled[conditions[b]] != rolled[b]) conditions[b]++;
        if (w->description->boundaries[b].is_specular) conditions[b] = SPECULAR;
        if (!rolled[b] || conditions[b] < b) continue;
        slv_loop_printer p = printer_for(w, rolled[b]);
        slv_text_add(p.code, "if (condition == %d) {\nvec sum[%d];\n", b, p.rolled->sum_count + 1);
        queue_results(&p, "residual");
        for (LOOPS_OF(loop, p.rolled))
            if (loop->sum < 0)
                slv_queue_set(&p, loop->count, "slope", 0, slv_places_of(&p, loop->own),
                              by_column(&p, loop, loop->own));
        slv_print_loops(&p);
        slv_text_add(p.code, "}\n");
        slv_loop_printer_free(&p);
    }
    slv_loop_printer none = printer_for(w, NULL);
    end_function(w, &none, "model_condition", "int condition, vec *residual, vec *slope");
    slv_loop_printer_free(&none);
}

void slv_write_loops(slv_writer *w, slv_generated *generated)
{
    const slv_loops *loops = w->model->loops;
    write_sizes(w);
    write_results(w, &loops->positive, "model_positives");
    write_flux(w);
    slv_text_add_bytes(&generated->boundary, w->out->data, w->out->size);
    slv_define(w, "SUMS", loops->source.sum_count);
    slv_define(w, "BAND", loops->band);
    slv_define(w, "ROWS",
               (int)slv_append_whole_numbers(w->pool, w->uniforms, loops->row_of, w->variables));
    write_source(w);
    w->out = &generated->boundary;
    write_conditions(w, generated->conditions);
    write_lattices(w);
    slv_define(w, "AMOUNTS", loops->amount_count);
    slv_define(w, "AMOUNT_WEIGHTS", (int)w->uniforms->count);
    for (int a = 0; a < loops->amount_count; a++)
        slv_append_uniforms(w->pool, w->uniforms, loops->amounts[a], w->variables);
    write_results(w, &loops->source, "model_rates");
    slv_text_add(&generated->interior, "#pragma GCC diagnostic pop\n");
    slv_text_add(&generated->boundary, "#pragma GCC diagnostic pop\n");
}

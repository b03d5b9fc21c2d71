#include "kernel/generate.h"

#include "formula/invert.h"
#include "kernel/spectrum.h"

#include <stdlib.h>
#include <string.h>

enum {
    INLINE_LIMIT = 16000, /* characters; a longer function gains nothing from being inlined */
    DENSE_LIMIT = 64 /* entries; a larger array is cleared and only its other entries are set */
};

typedef struct {
    slv_description *description;
    slv_formulas *pool;
    const slv_model *model;
    int variables, axes, active_count, active[SLV_MAX_VARIABLES];
    slv_expr source[SLV_MAX_VARIABLES]; /* of the active variables */
    slv_expr *scratch[2];               /* two square matrices */
    slv_uniforms *uniforms;
    slv_text *out, body;
    slv_assignment *pending;
    size_t pending_count, pending_capacity;
} writer;

int slv_active_variables(const slv_model *model, int active[SLV_MAX_VARIABLES])
{
    int count = 0;
    for (int k = 0; k < model->variables.count; k++)
        if (model->source[k] != SLV_ZERO) active[count++] = k;
    return count;
}

void slv_normal_jacobian(slv_description *description, slv_expr *jacobian)
{
    slv_formulas *pool = description->formulas;
    int n = description->model.variables.count;
    slv_expr flux[SLV_MAX_VARIABLES] = {0};
    for (int axis = 0; axis < description->grid.dimension; axis++)
        for (int k = 0; k < n; k++)
            flux[k] = slv_add(pool, flux[k],
                              slv_multiply(pool, slv_symbol(pool, SLV_NORMAL, axis),
                                           description->model.flux[axis][k]));
    slv_jacobian(pool, flux, (size_t)n, n, jacobian);
}

static unsigned reads_of(const slv_formulas *pool, const slv_expr *formulas, int count)
{
    unsigned reads = 0;
    for (int k = 0; k < count; k++) reads |= slv_formula_reads(pool, formulas[k]);
    return reads;
}

bool slv_is_unsteady(const slv_description *description, const slv_boundary *boundary)
{
    const slv_formulas *pool = description->formulas;
    const slv_state *outside = &boundary->outside;
    unsigned reads = 0;
    if (boundary->kind == SLV_EQUATIONS)
        reads = reads_of(pool, boundary->equations, boundary->equation_count);
    if (boundary->kind == SLV_OUTSIDE_STATE)
        reads = reads_of(pool, outside->quantity, outside->count) |
                reads_of(pool, outside->value, outside->count);
    return reads & SLV_KIND(SLV_TIME);
}

/* Queues array[first + k] = formulas[k]. */
static void assign(writer *w, const char *array, int first, const slv_expr *formulas, int count)
{
    if (!slv_reserve(&w->pending, &w->pending_capacity, w->pending_count + (size_t)count,
                     sizeof *w->pending)) {
        w->out->failed = true;
        return;
    }
    bool sparse = count > DENSE_LIMIT;
    if (sparse)
        slv_text_add(&w->body, "memset(%s + %d, 0, %d * sizeof(vec));\n", array, first, count);
    for (int k = 0; k < count; k++)
        if (!sparse || formulas[k] != SLV_ZERO)
            w->pending[w->pending_count++] = (slv_assignment){array, first + k, formulas[k]};
}

/* Prints the queued assignments together, so that they share sub-expressions. */
static void flush(writer *w)
{
    slv_print_c(w->pool, w->pending, w->pending_count, w->uniforms, &w->body);
    w->pending_count = 0;
}

static void begin_case(writer *w, const char *selector, int value)
{
    slv_text_add(&w->body, "if (%s == %d) {\n", selector, value);
}

static void end_case(writer *w)
{
    flush(w);
    slv_text_add(&w->body, "return;\n}\n");
}

static void function(writer *w, bool hot, const char *signature)
{
    flush(w);
    slv_text_add(w->out, "\n%s void %s\n{\n(void)u, (void)at;\n%s}\n",
                 hot && w->body.size < INLINE_LIMIT ? "INLINE" : "OUTLINE", signature,
                 w->body.data ? w->body.data : "");
    w->out->failed |= w->body.failed;
    slv_text_free(&w->body);
}

static void along_axis(writer *w, int axis, const slv_expr *formulas, int count, slv_expr *results)
{
    slv_binding normal[SLV_AXES];
    for (int d = 0; d < SLV_AXES; d++)
        normal[d] =
            (slv_binding){slv_symbol(w->pool, SLV_NORMAL, d), d == axis ? SLV_ONE : SLV_ZERO};
    slv_substitute(w->pool, normal, SLV_AXES, formulas, (size_t)count, results);
}

static void define(writer *w, const char *name, int value)
{
    slv_text_add(w->out, "#define %s %d\n", name, value);
}

/* Ends with a spare entry, since C has no empty arrays. */
static void table(writer *w, const char *name, const int *values, int count)
{
    slv_text_add(w->out, "static const int %s[] __attribute__((unused)) = {", name);
    for (int k = 0; k < count; k++) slv_text_add(w->out, "%d, ", values[k]);
    slv_text_add(w->out, "0};\n");
}

static void write_sizes(writer *w)
{
    const slv_scheme *scheme = &w->description->scheme;
    define(w, "VARIABLES", w->variables);
    define(w, "AXES", w->axes);
    define(w, "REACH", (scheme->order + 1) / 2);
    define(w, "ACTIVE", w->active_count);
    define(w, "POSITIVES", w->model->positive.count);
    define(w, "CLASSIC", scheme->classic_weights);
    define(w, "CLOSED_SPEEDS", w->model->waves.speed != NULL);
    define(w, "CLOSED_VECTORS", w->model->waves.right != NULL);
    table(w, "active", w->active, w->active_count);
}

static void write_equations(writer *w)
{
    int n = w->variables;
    unsigned flux_reads = 0;
    for (int axis = 0; axis < w->axes; axis++) {
        begin_case(w, "axis", axis);
        assign(w, "flux", 0, w->model->flux[axis], n);
        end_case(w);
        flux_reads |= reads_of(w->pool, w->model->flux[axis], n);
    }
    slv_text_add(&w->body, "__builtin_unreachable();\n");
    function(w, true, "model_flux(int axis, const vec *u, const place *at, vec *flux)");
    define(w, "FLUX_READS_POSITION", (flux_reads & SLV_KIND(SLV_POSITION)) != 0);

    slv_normal_jacobian(w->description, w->scratch[0]);
    unsigned varying = SLV_KIND(SLV_VARIABLE) | SLV_KIND(SLV_POSITION) | SLV_KIND(SLV_TIME);
    define(w, "CONSTANT_JACOBIAN", !(reads_of(w->pool, w->scratch[0], n * n) & varying));
    assign(w, "jacobian", 0, w->scratch[0], n * n);
    function(w, false, "model_flux_jacobian(const vec *u, const place *at, vec *jacobian)");

    slv_text_add(&w->body, "(void)positive;\n");
    for (int k = 0; k < w->model->positive.count; k++)
        assign(w, "positive", k, &w->model->positive.items[k].formula, 1);
    function(w, true, "model_positives(const vec *u, const place *at, vec *positive)");
}

/* Sources and their Jacobian, over the active variables alone. */
static void write_source(writer *w)
{
    int count = w->active_count;
    slv_text_add(&w->body, "(void)source;\n");
    assign(w, "source", 0, w->source, count);
    function(w, true, "model_source(const vec *u, const place *at, vec *source)");

    slv_jacobian(w->pool, w->source, (size_t)count, w->variables, w->scratch[0]);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            w->scratch[1][i * count + j] = w->scratch[0][i * w->variables + w->active[j]];
    slv_text_add(&w->body, "(void)source, (void)jacobian;\n");
    assign(w, "source", 0, w->source, count);
    assign(w, "jacobian", 0, w->scratch[1], count * count);
    function(w, true,
             "model_source_jacobian(const vec *u, const place *at, vec *source, vec *jacobian)");
}

/* The speeds along each axis: in closed form, as polynomials, or left to the kernels. */
static void write_speeds(writer *w)
{
    int n = w->variables, blocks = 0;
    int sizes[SLV_AXES * SLV_MAX_VARIABLES], starts[SLV_AXES * SLV_MAX_VARIABLES];
    slv_expr terms[SLV_AXES * SLV_MAX_VARIABLES];
    bool closed = w->model->waves.speed, by_polynomial = !closed;
    for (int axis = 0; axis < w->axes && (closed || by_polynomial); axis++) {
        slv_expr *own = &terms[(ptrdiff_t)axis * n];
        if (closed) {
            along_axis(w, axis, w->model->waves.speed, n, own);
            continue;
        }
        slv_jacobian(w->pool, w->model->flux[axis], (size_t)n, n, w->scratch[0]);
        int found = slv_block_polynomials(w->pool, w->scratch[0], n, sizes + blocks, own);
        by_polynomial = found > 0;
        blocks += found;
    }
    define(w, "SPEEDS_BY_POLYNOMIAL", by_polynomial);
    if (closed || by_polynomial) assign(w, "terms", 0, terms, w->axes * n);
    if (closed) function(w, true, "model_axis_speeds(const vec *u, const place *at, vec *terms)");
    if (!by_polynomial) return;
    function(w, true, "model_speed_polynomials(const vec *u, const place *at, vec *terms)");
    for (int b = 0; b < blocks; b++) starts[b] = b ? starts[b - 1] + sizes[b - 1] : 0;
    define(w, "BLOCKS", blocks);
    table(w, "block_size", sizes, blocks);
    table(w, "block_start", starts, blocks);
}

/* A macro that says which entries of the eigenvectors along an axis are not identically 0. */
static void write_pattern(writer *w, const char *side, const slv_expr *vectors)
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
        along_axis(w, axis, vectors, count, w->scratch[0]);
        for (int k = 0; k < count; k++) slv_text_add(w->out, "%d,", w->scratch[0][k] != SLV_ZERO);
    }
    slv_text_add(w->out, "};\n");
}

static void write_characteristics(writer *w)
{
    const slv_waves *waves = &w->model->waves;
    int count = w->variables * w->variables;
    define(w, "CHARACTERISTIC", w->description->scheme.characteristic);
    if (!w->description->scheme.characteristic) return;
    write_pattern(w, "right", waves->right);
    write_pattern(w, "left", waves->left);
    if (!waves->right) return;
    for (int axis = 0; axis < w->axes; axis++) {
        begin_case(w, "axis", axis);
        along_axis(w, axis, waves->right, count, w->scratch[0]);
        along_axis(w, axis, waves->left, count, w->scratch[1]);
        assign(w, "right", 0, w->scratch[0], count);
        assign(w, "left", 0, w->scratch[1], count);
        end_case(w);
    }
    slv_text_add(&w->body, "__builtin_unreachable();\n");
    function(w, true,
             "model_axis_vectors(int axis, const vec *u, const place *at, vec *right, vec *left)");
}

static void write_waves(writer *w)
{
    const slv_waves *waves = &w->model->waves;
    int n = w->variables;
    if (waves->speed) {
        assign(w, "speed", 0, waves->speed, n);
        function(w, false, "model_wave_speeds(const vec *u, const place *at, vec *speed)");
    }
    if (waves->right) {
        assign(w, "right", 0, waves->right, n * n);
        assign(w, "left", 0, waves->left, n * n);
        function(w, false,
                 "model_wave_vectors(const vec *u, const place *at, vec *right, vec *left)");
    }
    define(w, "VECTORS", w->model->vector_count);
    slv_text_add(w->out, "static const int vectors[][2] = {");
    for (int v = 0; v < w->model->vector_count; v++)
        slv_text_add(w->out, "{%d, %d}, ", w->model->vectors[v][0], w->model->vectors[v][1]);
    slv_text_add(w->out, "{0, 0}};\n");
}

/* The total derivative along an axis. `extra` holds the variables' derivatives: one state for each
 * axis, then xx, xy and yy. */
static void derive_in_space(writer *w, int axis, const slv_expr *formulas, slv_expr *results)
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
    slv_derive_along(w->pool, rates, count, formulas, (size_t)n, results);
}

/* div F with its gradient, and the source with its derivatives by the variables and the position.
 */
static void write_rates(writer *w)
{
    int n = w->variables, count = w->active_count;
    slv_expr divergence[SLV_MAX_VARIABLES] = {0}, part[SLV_MAX_VARIABLES];
    for (int axis = 0; axis < w->axes; axis++) {
        derive_in_space(w, axis, w->model->flux[axis], part);
        for (int k = 0; k < n; k++) divergence[k] = slv_add(w->pool, divergence[k], part[k]);
    }
    slv_text_add(&w->body, "(void)extra;\n");
    assign(w, "jet", 0, divergence, n);
    for (int axis = 0; axis < w->axes; axis++) {
        derive_in_space(w, axis, divergence, part);
        assign(w, "jet", (1 + axis) * n, part, n);
    }
    function(w, false,
             "model_divergence(const vec *u, const vec *extra, const place *at, vec *jet)");

    slv_text_add(&w->body, "(void)source, (void)gradient, (void)along;\n");
    assign(w, "source", 0, w->source, count);
    slv_jacobian(w->pool, w->source, (size_t)count, n, w->scratch[0]);
    assign(w, "gradient", 0, w->scratch[0], count * n);
    for (int axis = 0; axis < w->axes; axis++) {
        slv_binding rate = {slv_symbol(w->pool, SLV_POSITION, axis), SLV_ONE};
        slv_derive_along(w->pool, &rate, 1, w->source, (size_t)count, part);
        assign(w, "along", axis * count, part, count);
    }
    function(w, false,
             "model_source_gradient(const vec *u, const place *at, vec *source, vec *gradient, "
             "vec *along)");
}

/* A boundary's B: its equations, or what an unsteady outside state must satisfy. */
static int residuals_of(writer *w, const slv_boundary *boundary, slv_expr *residuals)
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

static bool same_formulas(const slv_expr *a, const slv_expr *b, int count)
{
    return memcmp(a, b, (size_t)count * sizeof *a) == 0;
}

static bool same_condition(const slv_boundary *a, const slv_boundary *b)
{
    if (a->kind != b->kind) return false;
    if (a->kind == SLV_EQUATIONS)
        return a->equation_count == b->equation_count &&
               same_formulas(a->equations, b->equations, a->equation_count);
    return a->kind != SLV_OUTSIDE_STATE ||
           (same_formulas(a->outside.quantity, b->outside.quantity, a->outside.count) &&
            same_formulas(a->outside.value, b->outside.value, a->outside.count));
}

/* Boundaries with the same condition share its code and its number. */
static void write_conditions(writer *w, int *numbers)
{
    const slv_description *description = w->description;
    slv_binding time = {slv_symbol(w->pool, SLV_TIME, 0), SLV_ONE};
    slv_text_add(&w->body, "(void)condition, (void)value, (void)gradient, (void)rate;\n");
    for (int b = 0, number = 0; b < SLV_SIDES + description->solid_count; b++) {
        slv_expr residuals[SLV_MAX_VARIABLES], rates[SLV_MAX_VARIABLES];
        int twin = 0;
        while (!same_condition(&description->boundaries[twin], &description->boundaries[b])) twin++;
        numbers[b] = twin < b ? numbers[twin] : number;
        int count = twin < b ? 0 : residuals_of(w, &description->boundaries[b], residuals);
        if (!count) continue;
        begin_case(w, "condition", number++);
        slv_jacobian(w->pool, residuals, (size_t)count, w->variables, w->scratch[0]);
        slv_derive_along(w->pool, &time, 1, residuals, (size_t)count, rates);
        assign(w, "value", 0, residuals, count);
        assign(w, "gradient", 0, w->scratch[0], count * w->variables);
        assign(w, "rate", 0, rates, count);
        end_case(w);
    }
    slv_text_add(&w->body, "__builtin_trap();\n");
    function(w, false,
             "model_condition(int condition, const vec *u, const place *at, vec *value, "
             "vec *gradient, vec *rate)");
}

slv_status slv_generate(slv_description *description, slv_generated *generated, slv_error *error)
{
    slv_arena arena = {0};
    writer w = {.description = description,
                .pool = description->formulas,
                .model = &description->model,
                .variables = description->model.variables.count,
                .axes = description->grid.dimension,
                .uniforms = &generated->uniforms,
                .out = &generated->interior};
    w.active_count = slv_active_variables(w.model, w.active);
    for (int k = 0; k < w.active_count; k++) w.source[k] = w.model->source[w.active[k]];
    for (int k = 0; k < 2; k++) w.scratch[k] = SLV_NEW(&arena, slv_expr, w.variables * w.variables);
    generated->conditions = calloc(SLV_SIDES + (size_t)description->solid_count, sizeof(int));
    arena.failed |= !generated->conditions;
    if (!arena.failed) {
        write_sizes(&w);
        write_equations(&w);
        write_source(&w);
        write_speeds(&w);
        slv_text_add_bytes(&generated->boundary, w.out->data, w.out->size);
        write_characteristics(&w);
        w.out = &generated->boundary;
        write_waves(&w);
        write_rates(&w);
        write_conditions(&w, generated->conditions);
    }
    bool failed = arena.failed || generated->interior.failed || generated->boundary.failed;
    slv_arena_free(&arena);
    free(w.pending);
    SLV_TRY(slv_formulas_check(w.pool, w.model->where, error));
    return failed ? slv_no_memory(error) : SLV_OK;
}

void slv_generated_free(slv_generated *generated)
{
    slv_text_free(&generated->interior);
    slv_text_free(&generated->boundary);
    free(generated->uniforms.formulas);
    free(generated->conditions);
    *generated = (slv_generated){0};
}

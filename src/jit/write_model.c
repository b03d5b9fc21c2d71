/* The functions that all kernels call: fluxes, sources and wave speeds. */
#include "jit/writer.h"
#include "model/spectrum.h"

static void write_sizes(slv_writer *w)
{
    const slv_scheme *scheme = &w->description->scheme;
    slv_define(w, "VARIABLES", w->variables);
    slv_define(w, "AXES", w->axes);
    slv_define(w, "REACH", slv_reach(w->description));
    slv_define(w, "ACTIVE", w->active_count);
    slv_define(w, "POSITIVES", w->model->positive.count);
    slv_define(w, "CARRIER", slv_carrier(w->model));
    slv_define(w, "CLASSIC", scheme->weights != SLV_SCALED_WEIGHTS);
    slv_define(w, "LINEAR_WEIGHTS", scheme->weights == SLV_LINEAR_WEIGHTS);
    slv_define(w, "CLOSED_SPEEDS", w->model->waves.speed != NULL);
    slv_define(w, "CLOSED_VECTORS", w->model->waves.right != NULL);
    slv_table(w, "active", w->active, w->active_count);
}

/* Which variables are components of vectors, and for each variable its vector's components. */
static void write_siblings(slv_writer *w)
{
    int siblings[SLV_AXES * SLV_MAX_VARIABLES], in_vector[SLV_MAX_VARIABLES] = {0};
    for (int n = 0; n < w->axes * w->variables; n++) siblings[n] = n / w->axes;
    for (int v = 0; v < w->model->vector_count; v++)
        for (int axis = 0; axis < w->axes; axis++) {
            const int *components = w->model->vectors[v];
            in_vector[components[axis]] = 1;
            for (int d = 0; d < w->axes; d++)
                siblings[components[axis] * w->axes + d] = components[d];
        }
    slv_table(w, "siblings", siblings, w->axes * w->variables);
    slv_table(w, "in_vector", in_vector, w->variables);
}

static void write_equations(slv_writer *w)
{
    int n = w->variables;
    for (int axis = 0; axis < w->axes; axis++) {
        slv_begin_case(w, "axis", axis);
        slv_assign(w, "flux", 0, w->model->flux[axis], n);
        slv_end_case(w);
    }
    slv_end_cases(w, true, "model_flux(int axis, const vec *u, const place *at, vec *flux)");
    slv_define(w, "FLUX_READS_POSITION",
               (slv_flux_reads(w->description) & SLV_KIND(SLV_POSITION)) != 0);

    slv_normal_jacobian(w->description, w->scratch[0]);
    unsigned varying = SLV_KIND(SLV_VARIABLE) | SLV_KIND(SLV_POSITION) | SLV_KIND(SLV_TIME);
    slv_define(w, "CONSTANT_JACOBIAN", !(slv_reads_of(w->pool, w->scratch[0], n * n) & varying));
    slv_assign(w, "jacobian", 0, w->scratch[0], n * n);
    slv_end_function(w, false, "model_flux_jacobian(const vec *u, const place *at, vec *jacobian)");

    slv_text_add(&w->body, "(void)positive;\n");
    for (int k = 0; k < w->model->positive.count; k++)
        slv_assign(w, "positive", k, &w->model->positive.items[k].formula, 1);
    slv_end_function(w, true, "model_positives(const vec *u, const place *at, vec *positive)");
}

/* Sources and their Jacobian, over the active variables alone. */
static void write_source(slv_writer *w)
{
    int count = w->active_count;
    slv_text_add(&w->body, "(void)source;\n");
    slv_assign(w, "source", 0, w->source, count);
    slv_end_function(w, true, "model_source(const vec *u, const place *at, vec *source)");

    slv_jacobian(w->pool, w->source, (size_t)count, w->variables, w->scratch[0]);
    for (int i = 0; i < count; i++)
        for (int j = 0; j < count; j++)
            w->scratch[1][i * count + j] = w->scratch[0][i * w->variables + w->active[j]];
    slv_text_add(&w->body, "(void)source, (void)jacobian;\n");
    slv_assign(w, "source", 0, w->source, count);
    slv_assign(w, "jacobian", 0, w->scratch[1], count * count);
    slv_end_function(
        w, true,
        "model_source_jacobian(const vec *u, const place *at, vec *source, vec *jacobian)");
}

/* The speeds along each axis: in closed form, as polynomials, or left to the kernels. */
static void write_speeds(slv_writer *w)
{
    int n = w->variables, blocks = 0;
    int sizes[SLV_AXES * SLV_MAX_VARIABLES], starts[SLV_AXES * SLV_MAX_VARIABLES];
    slv_expr terms[SLV_AXES * SLV_MAX_VARIABLES] = {0};
    bool closed = w->model->waves.speed, by_polynomial = !closed;
    for (int axis = 0; axis < w->axes && (closed || by_polynomial); axis++) {
        slv_expr *own = &terms[(ptrdiff_t)axis * n];
        if (closed) {
            slv_along_axis(w, axis, w->model->waves.speed, n, own);
            continue;
        }
        slv_axis_jacobian(w->description, axis, w->scratch[0]);
        int found = slv_block_polynomials(w->pool, w->scratch[0], n, sizes + blocks, own);
        by_polynomial = found > 0;
        blocks += found;
    }
    slv_define(w, "SPEEDS_BY_POLYNOMIAL", by_polynomial);
    if (closed || by_polynomial) slv_assign(w, "terms", 0, terms, w->axes * n);
    if (closed)
        slv_end_function(w, true, "model_axis_speeds(const vec *u, const place *at, vec *terms)");
    if (!by_polynomial) return;
    slv_end_function(w, true, "model_speed_polynomials(const vec *u, const place *at, vec *terms)");
    for (int b = 0; b < blocks; b++) starts[b] = b ? starts[b - 1] + sizes[b - 1] : 0;
    slv_define(w, "BLOCKS", blocks);
    slv_table(w, "block_size", sizes, blocks);
    slv_table(w, "block_start", starts, blocks);
}

void slv_write_model(slv_writer *w)
{
    write_sizes(w);
    write_siblings(w);
    write_equations(w);
    slv_write_terms(w);
    slv_write_diffusion(w);
    write_source(w);
    write_speeds(w);
}

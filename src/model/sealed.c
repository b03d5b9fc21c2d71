#include "model/sealed.h"

#include "model/structure.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { TRIALS = 3, ITERATIONS = 80 /* enough for a double root */ };
static const double ROUND_OFF = 1e-9; /* of the flux without the condition */
static const double SETTLED = 1e-14;  /* a step of Newton's method, in states of size 1 */
static const double OBLIQUE[SLV_AXES] = {0.6, 0.8};

/* The equations of a condition; those of `symmetry` say that the vectors have no normal part. */
static int list_equations(slv_description *description, const slv_boundary *boundary,
                          slv_expr *list)
{
    const slv_model *model = &description->model;
    slv_formulas *pool = description->formulas;
    int count = 0;
    for (int v = 0; boundary->kind == SLV_SYMMETRY && v < model->vector_count; v++) {
        slv_expr sum = SLV_ZERO;
        for (int d = 0; d < description->grid.dimension; d++)
            if (model->vectors[v][d] >= 0)
                sum =
                    slv_add(pool, sum,
                            slv_multiply(pool, slv_symbol(pool, SLV_VARIABLE, model->vectors[v][d]),
                                         slv_symbol(pool, SLV_NORMAL, d)));
        if (sum != SLV_ZERO && count < model->variables.count) list[count++] = sum;
    }
    if (boundary->kind != SLV_EQUATIONS || slv_is_unsteady(description, boundary)) return count;
    count = SLV_MIN(boundary->equation_count, model->variables.count);
    memcpy(list, boundary->equations, (size_t)count * sizeof *list);
    return count;
}

/* The program gives the flux along the normal, the equations, and their Jacobian. */
static slv_status prepare(slv_seal_finder *self, slv_description *description,
                          const slv_boundary *boundary, slv_error *error)
{
    self->boundary = boundary;
    slv_formulas *pool = description->formulas;
    int n = description->model.variables.count;
    slv_expr *formulas = SLV_NEW(&self->arena, slv_expr, n * (n + 2));
    self->values = SLV_NEW(&self->arena, double, n *(n + 2));
    self->work = SLV_NEW(&self->arena, double, 2 * n);
    if (self->arena.failed) return slv_no_memory(error);
    int m = self->equations = list_equations(description, boundary, formulas + n);
    if (!m) return SLV_OK;
    for (int k = 0; k < n; k++)
        for (int d = 0; d < description->grid.dimension; d++)
            formulas[k] = slv_add(
                pool, formulas[k],
                slv_multiply(pool, description->model.flux[d][k], slv_symbol(pool, SLV_NORMAL, d)));
    self->reads_position = slv_reads_of(pool, formulas, n + m) & SLV_KIND(SLV_POSITION);
    slv_jacobian(pool, formulas + n, (size_t)m, n, formulas + n + m);
    SLV_TRY(slv_formulas_check(pool, boundary->where, error));
    return slv_program_create(pool, formulas, (size_t)(n + m) + (size_t)m * (size_t)n,
                              &self->program, error);
}

/* Moves a state with nothing special about it onto the condition, by Newton's shortest steps. */
static uint64_t sealed_in_trial(slv_seal_finder *self, const slv_description *description,
                                const double *x, const double *normal, int trial)
{
    int n = description->model.variables.count, m = self->equations;
    double time = 0, u[SLV_MAX_VARIABLES], unbound[SLV_MAX_VARIABLES], step[SLV_MAX_VARIABLES];
    slv_inputs inputs = slv_inputs_at(description, (slv_sample){.u = slv_same(u),
                                                                .x = slv_same(x),
                                                                .normal = slv_same(normal),
                                                                .time = &time});
    for (int k = 0; k < n; k++) u[k] = 1.5 + sin(1 + 2.1 * k + 0.9 * trial);
    slv_program_run(self->program, &inputs, 1, self->values, 1);
    memcpy(unbound, self->values, (size_t)n * sizeof *unbound);
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        double length = 0;
        memcpy(step, self->values + n, (size_t)m * sizeof *step);
        if (LAPACKE_dgels_work(LAPACK_COL_MAJOR, 'T', n, m, 1, self->values + n + m, n, step, n,
                               self->work, 2 * n) != 0)
            break;
        for (int k = 0; k < n; k++) u[k] -= step[k], length += fabs(step[k]);
        slv_program_run(self->program, &inputs, 1, self->values, 1);
        if (!(length > SETTLED)) break;
    }
    uint64_t sealed = 0;
    for (int k = 0; k < n; k++)
        if (fabs(self->values[k]) <= ROUND_OFF * fabs(unbound[k])) sealed |= UINT64_C(1) << k;
    return sealed;
}

/* A product has no total to keep. But in a mixture the colour, and the energies whose products hold
 * it, must be paid along with the rest, or a payment would disturb the pressure. */
static uint64_t accountable(const slv_description *description)
{
    const slv_model *model = &description->model;
    uint64_t left_out = slv_variables_with_products(model), in_vectors = 0;
    for (int v = 0; v < model->vector_count; v++)
        for (int d = 0; d < SLV_AXES; d++)
            if (model->vectors[v][d] >= 0) in_vectors |= UINT64_C(1) << model->vectors[v][d];
    if (slv_colours(description) && model->dry.variable < 0) left_out &= in_vectors;
    return ~left_out;
}

slv_status slv_find_sealed(slv_seal_finder *finder, slv_description *description,
                           const slv_boundary *boundary, const double x[SLV_AXES],
                           const double *normal, uint64_t *sealed, slv_error *error)
{
    if (!finder->boundary) SLV_TRY(prepare(finder, description, boundary, error));
    int way = SLV_SIDES;
    if (!normal) normal = OBLIQUE;
    for (int d = 0; d < SLV_AXES; d++)
        if (normal[1 - d] == 0) way = 2 * d + (normal[d] > 0);
    if (finder->program && (finder->reads_position || !finder->known[way])) {
        if (way == SLV_SIDES && !finder->reads_position) normal = OBLIQUE;
        finder->sealed[way] = accountable(description);
        for (int trial = 0; trial < TRIALS && finder->sealed[way]; trial++)
            finder->sealed[way] &= sealed_in_trial(finder, description, x, normal, trial);
        finder->known[way] = true;
    }
    *sealed = finder->sealed[way];
    return SLV_OK;
}

void slv_seal_finder_free(slv_seal_finder *finder)
{
    slv_program_destroy(finder->program);
    slv_arena_free(&finder->arena);
    *finder = (slv_seal_finder){0};
}

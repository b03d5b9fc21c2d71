#include "model/sealed.h"

#include "base/direction.h"
#include "case/implicit.h"
#include "formula/basis.h"
#include "model/structure.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { TRIALS = 3, ITERATIONS = 80 /* enough for a double root */ };
static const double ROUND_OFF = 1e-9; /* of the flux without the condition */
static const double SETTLED = 1e-14;  /* a step of Newton's method, in states of size 1 */

enum { MOST_UNKNOWNS = (1 + SLV_AXES) * SLV_MAX_VARIABLES };

/* The unknowns are the variables and, with diffusion, their derivatives along each axis. */
static slv_expr unknown(const slv_description *description, int number)
{
    int n = description->model.variables.count;
    return number < n ? slv_symbol(description->formulas, SLV_VARIABLE, number)
                      : slv_symbol(description->formulas, SLV_EXTRA, number - n);
}

/* A variable's derivative in a direction. */
static slv_expr slope_of(const slv_description *description, int variable,
                         const slv_expr direction[SLV_AXES])
{
    slv_expr gradient[SLV_AXES] = {0};
    for (int d = 0; d < description->grid.dimension; d++)
        gradient[d] = unknown(description, (1 + d) * description->model.variables.count + variable);
    return slv_dot_formulas(description->formulas, gradient, direction);
}

/* What a mirror reverses is 0 on it: a vector's normal part, that part's derivatives along the
 * mirror, and all other derivatives across it. */
static int list_symmetries(const slv_description *description, slv_expr *list)
{
    slv_formulas *pool = description->formulas;
    const slv_model *model = &description->model;
    int count = 0, axes = description->grid.dimension, ways = model->diffuses ? axes : 0;
    const slv_formula_basis basis = slv_basis_formulas(pool, axes);
    uint64_t turning = 0;
    for (int v = 0; v < model->vector_count; v++) {
        slv_expr vector[SLV_AXES] = {0}, slopes[SLV_AXES][SLV_AXES] = {0};
        for (int d = 0; d < axes; d++) {
            turning |= UINT64_C(1) << model->vectors[v][d];
            vector[d] = unknown(description, model->vectors[v][d]);
            for (int way = 0; way < ways; way++)
                slopes[way][d] = slope_of(description, model->vectors[v][d], basis.of[way]);
        }
        list[count++] = slv_dot_formulas(pool, vector, basis.of[0]);
        for (int way = 1; way < ways; way++) {
            list[count++] = slv_dot_formulas(pool, slopes[way], basis.of[0]);
            list[count++] = slv_dot_formulas(pool, slopes[0], basis.of[way]);
        }
    }
    for (int k = 0; model->diffuses && k < model->variables.count; k++)
        if (!(turning >> k & 1)) list[count++] = slope_of(description, k, basis.of[0]);
    return count;
}

static int list_equations(const slv_description *description, const slv_boundary *boundary,
                          slv_expr *list)
{
    if (boundary->kind == SLV_SYMMETRY) return list_symmetries(description, list);
    if (boundary->kind != SLV_EQUATIONS) return 0;
    /* With diffusion, a wall's temperature or speed may change while it stays shut. */
    int count = 0;
    for (int k = 0; k < boundary->equation_count; k++)
        if (!(slv_formula_reads(description->formulas, boundary->equations[k]) &
              SLV_KIND(SLV_TIME)))
            list[count++] = boundary->equations[k];
    return count == boundary->equation_count || description->model.diffuses ? count : 0;
}

/* The program gives F and D along the normal, the equations, and their Jacobian. */
static slv_status prepare(slv_seal_finder *self, slv_description *description,
                          const slv_boundary *boundary, slv_error *error)
{
    self->boundary = boundary;
    slv_formulas *pool = description->formulas;
    const slv_model *model = &description->model;
    int n = model->variables.count, fluxes = 2 * n;
    int unknowns = self->unknowns = (1 + model->diffuses * description->grid.dimension) * n;
    slv_expr *formulas = SLV_NEW(&self->arena, slv_expr, unknowns * (unknowns + 3));
    self->values = SLV_NEW(&self->arena, double, unknowns *(unknowns + 3));
    self->work = SLV_NEW(&self->arena, double, 2 * unknowns);
    if (self->arena.failed) return slv_no_memory(error);
    int m = self->equations = list_equations(description, boundary, formulas + fluxes);
    if (!m) return SLV_OK;
    const slv_formula_basis basis = slv_basis_formulas(pool, description->grid.dimension);
    for (int k = 0; k < fluxes; k++) {
        slv_expr flux[SLV_AXES];
        for (int d = 0; d < SLV_AXES; d++)
            flux[d] = (k < n ? model->flux : model->diffusion)[d][k % n];
        formulas[k] = slv_dot_formulas(pool, flux, basis.of[0]);
    }
    self->reads_position = slv_reads_of(pool, formulas, fluxes + m) & SLV_KIND(SLV_POSITION);
    for (int j = 0; j < unknowns; j++) {
        slv_expr column[MOST_UNKNOWNS];
        slv_binding rate = {unknown(description, j), SLV_ONE};
        slv_derive_along(pool, &rate, 1, formulas + fluxes, (size_t)m, column);
        for (int i = 0; i < m; i++) formulas[fluxes + m + i * unknowns + j] = column[i];
    }
    SLV_TRY(slv_formulas_check(pool, boundary->where, error));
    return slv_program_create(pool, formulas, (size_t)(fluxes + m) + (size_t)m * (size_t)unknowns,
                              &self->program, error);
}

/* Moves the unknowns onto the condition by Newton's shortest steps, from where the program has
 * just run. One equation may be left out, or -1 for none. */
static void project_onto_condition(slv_seal_finder *self, int fluxes, int left_out,
                                   const slv_inputs *inputs, double *u)
{
    int m = self->equations, unknowns = self->unknowns;
    double step[MOST_UNKNOWNS], *rows = self->values + fluxes + m;
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        double length = 0;
        memcpy(step, self->values + fluxes, (size_t)m * sizeof *step);
        if (left_out >= 0) {
            step[left_out] = step[m - 1];
            memmove(rows + (ptrdiff_t)left_out * unknowns, rows + (ptrdiff_t)(m - 1) * unknowns,
                    (size_t)unknowns * sizeof *rows);
        }
        if (LAPACKE_dgels_work(LAPACK_COL_MAJOR, 'T', unknowns, m - (left_out >= 0), 1, rows,
                               unknowns, step, unknowns, self->work, 2 * unknowns) != 0)
            break;
        for (int k = 0; k < unknowns; k++) u[k] -= step[k], length += fabs(step[k]);
        slv_program_run(self->program, inputs, 1, self->values, 1);
        if (!(length > SETTLED)) break;
    }
}

static void make_trial(int trial, int from, int to, double *u)
{
    for (int k = from; k < to; k++) u[k] = 1.5 + sin(1 + 2.1 * k + 0.9 * trial);
}

/* Starts from a state with nothing special about it. F and D must cancel, or each must vanish by
 * its own measure, since in the user's units D may be tiny anyway. */
static uint64_t sealed_in_trial(slv_seal_finder *self, const slv_description *description,
                                const double *x, const double *normal, int left_out, int trial)
{
    int n = description->model.variables.count, fluxes = 2 * n;
    double time = 0, u[MOST_UNKNOWNS], unbound[2 * SLV_MAX_VARIABLES], bound[2 * SLV_MAX_VARIABLES];
    slv_inputs inputs = slv_inputs_at(description, (slv_sample){.u = slv_same(u),
                                                                .extra = slv_same(u + n),
                                                                .x = slv_same(x),
                                                                .normal = slv_same(normal),
                                                                .time = &time});
    make_trial(trial, 0, self->unknowns, u);
    slv_give_roots(description, &inputs, u);
    slv_program_run(self->program, &inputs, 1, self->values, 1);
    memcpy(unbound, self->values, (size_t)fluxes * sizeof *unbound);
    project_onto_condition(self, fluxes, left_out, &inputs, u);
    memcpy(bound, self->values, (size_t)fluxes * sizeof *bound);
    /* A viscosity may have had no value before the condition mended the trial's temperature. */
    make_trial(trial, n, self->unknowns, u);
    if (self->unknowns > n) slv_program_run(self->program, &inputs, 1, self->values, 1);
    uint64_t sealed = 0;
    for (int k = 0; k < n; k++) {
        double f = bound[k], d = bound[n + k];
        bool vanish = fabs(f) <= ROUND_OFF * fabs(unbound[k]) &&
                      fabs(d) <= ROUND_OFF * fmax(fabs(unbound[n + k]), fabs(self->values[n + k]));
        if (vanish || fabs(f - d) < ROUND_OFF * fabs(d)) sealed |= UINT64_C(1) << k;
    }
    return sealed;
}

/* A product has no total to keep. But in a mixture the colour, and the energies whose products hold
 * it, must be paid along with the rest, or a payment would disturb the pressure. */
static uint64_t accountable(const slv_description *description)
{
    const slv_model *model = &description->model;
    uint64_t left_out = slv_variables_with_products(model);
    if (slv_colours(description) && model->dry.variable < 0)
        left_out &= slv_vector_components(model);
    return ~left_out;
}

slv_status slv_find_sealed(slv_seal_finder *finder, slv_description *description,
                           const slv_boundary *boundary, const double x[SLV_AXES],
                           const double *normal, uint64_t *sealed, slv_error *error)
{
    if (!finder->boundary) SLV_TRY(prepare(finder, description, boundary, error));
    int way = SLV_SIDES;
    const double *oblique = slv_oblique(description->grid.dimension);
    if (!normal) normal = oblique;
    for (int d = 0; d < SLV_AXES; d++)
        if (normal[(d + 1) % SLV_AXES] == 0 && normal[(d + 2) % SLV_AXES] == 0)
            way = 2 * d + (normal[d] > 0);
    if (finder->program && (finder->reads_position || !finder->known[way])) {
        if (way == SLV_SIDES && !finder->reads_position) normal = oblique;
        /* A wall's temperature may be beyond the reach of a trial, and mass is sealed
         * without it. */
        int spared = description->model.diffuses && finder->equations > 1 ? finder->equations : 0;
        finder->sealed[way] = 0;
        for (int left_out = -1; left_out < spared; left_out++) {
            uint64_t found = accountable(description) & ~finder->sealed[way];
            for (int trial = 0; trial < TRIALS && found; trial++)
                found &= sealed_in_trial(finder, description, x, normal, left_out, trial);
            finder->sealed[way] |= found;
        }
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

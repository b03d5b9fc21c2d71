/* Checks, at a sample of the initial state, that the waves are real and that a model's closed forms
 * belong to its flux. */
#include "solver/checks/checks.h"

#include "model/structure.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    SAMPLE_WORK = 4096, /* samples times the squared number of variables */
    LEAST_SAMPLES = 8,
    MOST_DIRECTIONS = 5,
    NUDGE_HALVINGS = 40
};
/* By dimension: the axes, and an oblique normal for each rule that gives the tangents. */
static const struct {
    int count;
    double normal[MOST_DIRECTIONS][SLV_AXES];
} DIRECTIONS[] = {{1, {{1}}},
                  {3, {{1, 0}, {0, 1}, {0.6, -0.8}}},
                  {5, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0.48, -0.64, 0.6}, {-0.36, 0.48, -0.8}}}};
/* Of the spectrum's size. Round-off splits a triple eigenvalue by 1e-5, and more in a cold gas. */
static const double SPEED_TOLERANCE = 1e-3;
static const double VECTOR_TOLERANCE = 1e-7;
static const double NUDGE = 0.2; /* of each variable's scale */

/* The formulas, in this order: the Jacobian, the flux's size along each axis, and any
 * closed forms. */
typedef struct {
    slv_description *description;
    const slv_block *block;
    size_t n;
    slv_program *program;
    double *jacobian, *flux, *speed, *right, *left, *matrix;
    double real[SLV_MAX_VARIABLES], imaginary[SLV_MAX_VARIABLES], size;
} audit;

static int ascending(const void *a, const void *b)
{
    double x = *(const double *)a, y = *(const double *)b;
    return (x > y) - (x < y);
}

/* Returns false where the Jacobian is not finite. */
static bool find_spectrum(audit *self, const slv_point *point)
{
    slv_inputs inputs = slv_point_inputs(self->description, point);
    slv_program_run(self->program, &inputs, 1, self->jacobian, 1);
    size_t n = self->n;
    double square = 0, work[4 * SLV_MAX_VARIABLES];
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n; j++)
            square += fabs(self->jacobian[i * n + j] * self->jacobian[j * n + i]);
    self->size = sqrt(square);
    if (!isfinite(square)) return false;
    memcpy(self->matrix, self->jacobian, n * n * sizeof(double));
    return LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'N', (int)n, self->matrix, (int)n, self->real,
                              self->imaginary, NULL, 1, NULL, 1, work, SLV_COUNT(work)) == 0;
}

static slv_status check_real(audit *self, const slv_point *point, slv_error *error)
{
    slv_where where = self->description->model.where;
    slv_place_name place = slv_name_place(self->description, point->x);
    if (!find_spectrum(self, point))
        return slv_refuse(error, where,
                          "the flux has no finite derivative at the initial state at %s",
                          place.text);
    for (size_t k = 0; k < self->n; k++)
        if (fabs(self->imaginary[k]) > SPEED_TOLERANCE * self->size)
            return slv_refuse(error, where,
                              "the system is not hyperbolic: at the initial state at %s it has the "
                              "complex wave speed %.4g%+.4gi%s; check the signs in the fluxes",
                              place.text, self->real[k], self->imaginary[k],
                              slv_name_direction(self->description, point->normal).text);
    return SLV_OK;
}

/* The first wave that fails A r = speed r or l . r = 1 or 0, in the variables' scales; or n. */
static size_t first_wrong_vector(const audit *self, const double *scale)
{
    size_t n = self->n;
    for (size_t w = 0; w < n; w++) {
        const double *right = self->right + w * n;
        double length = 0;
        for (size_t k = 0; k < n; k++) length = fmax(length, fabs(right[k]) / scale[k]);
        for (size_t k = 0; k < n; k++) {
            double image = -self->speed[w] * right[k], image_size = self->size * length * scale[k];
            double product = -(k == w), product_size = 0;
            for (size_t j = 0; j < n; j++) {
                image += self->jacobian[k * n + j] * right[j];
                image_size += fabs(self->jacobian[k * n + j] * right[j]);
                product += self->left[k * n + j] * right[j];
                product_size += fabs(self->left[k * n + j]) * scale[j] * length;
            }
            if (!(fabs(image) <= VECTOR_TOLERANCE * image_size) ||
                !(fabs(product) <= VECTOR_TOLERANCE * product_size))
                return w;
        }
    }
    return n;
}

static slv_status check_closed_forms(audit *self, const slv_point *point, const double *scale,
                                     slv_error *error)
{
    const slv_waves *waves = &self->description->model.waves;
    double given[SLV_MAX_VARIABLES];
    memcpy(given, self->speed, self->n * sizeof *given);
    qsort(given, self->n, sizeof *given, ascending);
    qsort(self->real, self->n, sizeof *given, ascending);
    const char *advice = "correct 'waves', or leave it out and selvage finds the waves itself";
    for (size_t k = 0; k < self->n; k++)
        if (!(fabs(given[k] - self->real[k]) <= SPEED_TOLERANCE * self->size))
            return slv_refuse(
                error, waves->where,
                "the closed-form waves disagree with the flux: near the initial state "
                "at %s they give the speed %.6g where the flux has %.6g%s; %s",
                slv_name_place(self->description, point->x).text, given[k], self->real[k],
                slv_name_direction(self->description, point->normal).text, advice);
    size_t wrong = waves->right ? first_wrong_vector(self, scale) : self->n;
    if (wrong == self->n) return SLV_OK;
    return slv_refuse(
        error, waves->where,
        "the closed-form waves disagree with the flux: the right vector of the wave "
        "with speed %.6g%s is no eigenvector, or the left vectors are not its inverse; %s",
        self->speed[wrong], slv_name_direction(self->description, point->normal).text, advice);
}

/* A state at rest hides most mistakes in a closed form, so they are tried at a general
 * one nearby. */
static bool nudge(audit *self, const slv_point *point, slv_point *nearby, double *scale)
{
    double least = INFINITY;
    for (size_t k = 0; k < self->n; k++) {
        double flux = 0;
        for (size_t d = 0; d < SLV_AXES; d++) flux = fmax(flux, self->flux[d * self->n + k]);
        scale[k] = fabs(point->u[k]) + (self->size > 0 ? flux / self->size : 0);
        if (scale[k] > 0) least = fmin(least, scale[k]);
    }
    for (size_t k = 0; k < self->n; k++)
        if (!(scale[k] > 0)) scale[k] = isfinite(least) ? least : 1;
    *nearby = *point;
    for (int halving = 0; halving < NUDGE_HALVINGS; halving++) {
        for (size_t k = 0; k < self->n; k++)
            nearby->u[k] = point->u[k] +
                           ldexp(NUDGE, -halving) * scale[k] * (0.6 + 0.4 * sin(2.1 * (double)k));
        char fault[512];
        if (slv_find_fault(self->description, nearby, fault, sizeof fault) ||
            !find_spectrum(self, nearby))
            continue;
        double imaginary = 0;
        for (size_t k = 0; k < self->n; k++) imaginary = fmax(imaginary, fabs(self->imaginary[k]));
        if (imaginary <= SPEED_TOLERANCE * self->size) return true;
    }
    return false;
}

static slv_status check_point(audit *self, slv_point point, slv_error *error)
{
    int dimension = self->description->grid.dimension;
    for (int d = 0; d < DIRECTIONS[dimension - 1].count; d++) {
        memcpy(point.normal, DIRECTIONS[dimension - 1].normal[d], sizeof point.normal);
        SLV_TRY(check_real(self, &point, error));
        slv_point nearby;
        double scale[SLV_MAX_VARIABLES] = {0};
        if (self->description->model.waves.speed && nudge(self, &point, &nearby, scale))
            SLV_TRY(check_closed_forms(self, &nearby, scale, error));
    }
    return SLV_OK;
}

static slv_status check_samples(audit *self, slv_error *error)
{
    const slv_block *block = self->block;
    slv_index points = slv_range_size(block->mesh.points);
    slv_index samples = SLV_MAX(SAMPLE_WORK / (slv_index)(self->n * self->n), LEAST_SAMPLES);
    slv_point last = {.u = {NAN}};
    for (slv_index s = 0; s < SLV_MIN(samples, points); s++) {
        /* Multiples of the golden ratio spread evenly, and fall in step with no row length. */
        slv_index p = points <= samples
                          ? s
                          : (slv_index)(fmod(0.6180339887498949 * (double)s, 1) * (double)points);
        slv_ijk at = slv_numbered_point(block->mesh.points, p);
        if (!*slv_kind_at(&block->mesh, at)) continue;
        slv_point point = slv_point_at(block, block->fields[0], at, 0);
        slv_dry dry = self->description->model.dry;
        if (dry.variable >= 0 && point.u[dry.variable] <= dry.threshold) continue;
        bool same = s >= LEAST_SAMPLES;
        for (size_t k = 0; k < self->n; k++) same &= point.u[k] == last.u[k];
        if (!same) SLV_TRY(check_point(self, point, error));
        last = point;
    }
    return SLV_OK;
}

static slv_status prepare(audit *self, slv_arena *arena, slv_error *error)
{
    slv_description *description = self->description;
    const slv_model *model = &description->model;
    size_t n = self->n, square = n * n, count = 3 * square + (SLV_AXES + 1) * n;
    slv_expr *formulas = SLV_NEW(arena, slv_expr, count);
    self->jacobian = SLV_NEW(arena, double, count);
    self->matrix = SLV_NEW(arena, double, square);
    if (!formulas || !self->jacobian || !self->matrix) return slv_no_memory(error);
    self->flux = self->jacobian + square;
    self->speed = self->flux + SLV_AXES * n;
    self->right = self->speed + n;
    self->left = self->right + square;
    slv_normal_jacobian(description, formulas);
    const struct {
        const slv_expr *formulas;
        const double *values;
        size_t count;
    } parts[] = {
        {model->flux_size[0], self->flux, n},         {model->flux_size[1], self->flux + n, n},
        {model->flux_size[2], self->flux + 2 * n, n}, {model->waves.speed, self->speed, n},
        {model->waves.right, self->right, square},    {model->waves.left, self->left, square}};
    for (size_t p = 0; p < SLV_COUNT(parts); p++)
        if (parts[p].formulas)
            memcpy(formulas + (parts[p].values - self->jacobian), parts[p].formulas,
                   parts[p].count * sizeof *formulas);
    SLV_TRY(slv_formulas_check(description->formulas, model->where, error));
    return slv_program_create(description->formulas, formulas, count, &self->program, error);
}

slv_status slv_check_waves(slv_description *description, const slv_block *block, slv_error *error)
{
    slv_arena arena = {0};
    audit checker = {.description = description, .block = block, .n = (size_t)block->variables};
    slv_status status = prepare(&checker, &arena, error);
    if (status == SLV_OK) status = check_samples(&checker, error);
    slv_program_destroy(checker.program);
    slv_arena_free(&arena);
    return status;
}

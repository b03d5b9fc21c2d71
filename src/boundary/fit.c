#include "boundary/fit.h"

#include "boundary/kernels/boundary_tuning.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_TERMS = SLV_FIT_TERMS(SLV_AXES, SLV_MAX_REACH),
    MOST_OUTPUTS = SLV_FIT_OUTPUTS(SLV_AXES, SLV_MAX_REACH, 1),
    MOST_JET = SLV_JET(SLV_AXES),
    MOST_POWERS = 4 * SLV_MAX_REACH - 3 /* of a coordinate, in the product of two terms */
};

typedef struct {
    int axes, degree, terms, outputs;
    int power[MOST_TERMS][SLV_AXES];      /* by rising degree: 1, x, y, z, xx, xy, xz, yy, ... */
    bool used[MOST_TERMS];                /* the others have the coefficient 0 */
    double map[MOST_OUTPUTS][MOST_TERMS]; /* from coefficients to outputs */
} polynomial;

typedef double triangle[MOST_TERMS][MOST_TERMS]; /* upper, as [column][row] */

static double monomial(const int power[SLV_AXES], const double z[SLV_AXES])
{
    double product = 1;
    for (int d = 0; d < SLV_AXES; d++)
        for (int k = 0; k < power[d]; k++) product *= z[d];
    return product;
}

static void list_terms(const slv_stencil_draft *draft, polynomial *p)
{
    for (int total = 0; total <= draft->degree; total++)
        for (int in_x = total; in_x >= (p->axes > 1 ? 0 : total); in_x--)
            for (int in_z = 0; in_z <= (p->axes > 2 ? total - in_x : 0); in_z++, p->terms++) {
                int *power = p->power[p->terms];
                power[0] = in_x, power[1] = total - in_x - in_z, power[2] = in_z;
                p->used[p->terms] = true;
                for (int d = 0; d < SLV_AXES; d++)
                    p->used[p->terms] &= power[d] <= draft->highest[d];
            }
}

/* A term's part in each ghost, and in the ghosts' slopes across their line. */
static void map_to_ghosts(const slv_site *site, const slv_spot *spot, int k, polynomial *p)
{
    for (int g = 0, o = SLV_JET(p->axes) + SLV_CURVATURES(p->axes); g < site->reach; g++, o++) {
        double z[SLV_AXES] = {0};
        if (spot->side) z[spot->axis] = spot->side * (g + 1) - spot->offset[spot->axis];
        p->map[o][k] = monomial(p->power[k], z);
        for (int way = 1; site->cross_terms && way < p->axes; way++) {
            int across = (spot->axis + way) % p->axes, lowered[SLV_AXES];
            memcpy(lowered, p->power[k], sizeof lowered);
            if (lowered[across]-- == 1)
                p->map[o + way * site->reach][k] =
                    1 / site->grid->spacing[across] * monomial(lowered, z);
        }
    }
}

static polynomial polynomial_at(const slv_site *site, const slv_spot *spot,
                                const slv_stencil_draft *draft)
{
    int axes = site->grid->dimension, derivatives = SLV_JET(axes) + SLV_CURVATURES(axes);
    polynomial p = {.axes = axes,
                    .degree = draft->degree,
                    .outputs = SLV_FIT_OUTPUTS(axes, site->reach, site->cross_terms)};
    list_terms(draft, &p);
    double per_spacing[SLV_AXES] = {0};
    for (int d = 0; d < axes; d++) per_spacing[d] = 1 / site->grid->spacing[d];
    for (int k = 0; k < p.terms; k++) {
        const int *power = p.power[k];
        bool is_square = power[0] == 2 || power[1] == 2 || power[2] == 2;
        if (k < derivatives) p.map[k][k] = monomial(power, per_spacing) * (is_square ? 2 : 1);
        map_to_ghosts(site, spot, k, &p);
    }
    return p;
}

/* Holding the jet, the best other coefficients move by C[:, jet] C[jet, jet]^-1 times its change,
 * where C = R^-1 R^-T is their covariance. At third order without diffusion they stay, which is
 * stable as it is. */
static void find_response(const polynomial *p, const triangle inverse, bool refits,
                          slv_stencil *stencil)
{
    int jet = SLV_MIN(SLV_JET(p->axes), p->terms);
    double response[MOST_TERMS][MOST_JET] = {0}, corner[MOST_JET][MOST_JET];
    for (int k = 0; k < p->terms; k++)
        for (int l = 0; l < jet; l++) {
            for (int m = 0; refits && m < p->terms; m++)
                response[k][l] += inverse[m][k] * inverse[m][l];
            if (!refits) response[k][l] = k == l;
            if (k >= jet) continue;
            corner[k][l] = response[k][l];
            stencil->covariance[k][l] = p->map[k][k] * corner[k][l] * p->map[l][l];
        }
    LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'U', jet, p->terms, corner[0], MOST_JET, response[0],
                       MOST_JET);
    memset(stencil->response, 0, sizeof stencil->response);
    for (int o = SLV_JET(p->axes); o < p->outputs; o++)
        for (int l = 0; l < jet; l++)
            for (int k = 0; k < p->terms; k++)
                stencil->response[o - SLV_JET(p->axes)][l] +=
                    p->map[o][k] * response[k][l] / p->map[l][l];
}

/* Brings an input's outputs from the polynomial's order into that of slv_stencil. */
static void store_row(const polynomial *p, const slv_stencil *stencil, double *row)
{
    int jet = SLV_JET(p->axes), rest = p->outputs - jet;
    double own[MOST_JET];
    memcpy(own, row, (size_t)jet * sizeof *own);
    for (int o = 0; o < rest; o++) {
        row[o] = row[jet + o];
        for (int l = 0; l < jet; l++) row[o] -= stencil->response[o][l] * own[l];
    }
    memcpy(row + rest, own, (size_t)jet * sizeof *own);
}

/* Turns R, of the weighted monomials' Q R, into its inverse. Fails if they are dependent. */
static bool invert_factor(int terms, triangle factor)
{
    for (int k = 0; k < terms; k++) {
        double square = 0;
        for (int i = 0; i <= k; i++) square += factor[k][i] * factor[k][i];
        if (!(fabs(factor[k][k]) > DEPENDENT_SHARE * sqrt(square))) return false;
    }
    LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', terms, factor[0], MOST_TERMS);
    return true;
}

/* A row ends in its input's components in the orthonormal basis, and its outputs follow
 * from them. */
static void complete_row(const polynomial *p, const triangle inverse, double *row)
{
    const double *share = row + p->outputs;
    for (int k = 0; k < p->terms; k++) {
        double coefficient = 0;
        for (int m = k; m < p->terms; m++) coefficient += inverse[m][k] * share[m];
        for (int o = 0; o < p->outputs; o++) row[o] += p->map[o][k] * coefficient;
    }
}

typedef struct {
    polynomial p;
    slv_stencil_draft *draft;
    int width, last_ghost; /* of a row, and in it */
    triangle inverse;
} fitter;

static void way_to(const slv_stencil *stencil, int n, double z[SLV_AXES])
{
    for (int d = 0; d < SLV_AXES; d++) z[d] = stencil->points[n].of[d] - stencil->offset[d];
}

/* Rows for the points, from Householder's Q R. `basis` is scratch. Returns the amplification. */
static double fit_points(fitter *self, double *basis)
{
    const polynomial *p = &self->p;
    const slv_stencil *stencil = &self->draft->stencil;
    const int count = stencil->count;
    for (int n = 0; n < count; n++) {
        double z[SLV_AXES];
        way_to(stencil, n, z);
        for (int k = 0; k < p->terms; k++)
            basis[k * count + n] = sqrt(stencil->weights[n]) * monomial(p->power[k], z);
    }
    double reflectors[MOST_TERMS], work[MOST_TERMS], amplification = 0;
    LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, count, p->terms, basis, count, reflectors, work,
                        MOST_TERMS);
    for (int k = 0; k < p->terms; k++)
        for (int i = 0; i <= k; i++) self->inverse[k][i] = basis[k * count + i];
    if (!invert_factor(p->terms, self->inverse)) return INFINITY;
    LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, count, p->terms, p->terms, basis, count, reflectors, work,
                        MOST_TERMS);
    for (int n = 0; n < count; n++) {
        double *row = self->draft->rows + (ptrdiff_t)n * self->width;
        for (int k = 0; k < p->terms; k++)
            row[p->outputs + k] = sqrt(stencil->weights[n]) * basis[k * count + n];
        complete_row(p, (const double(*)[MOST_TERMS])self->inverse, row);
        amplification += fabs(row[self->last_ghost]);
    }
    return amplification;
}

static void powers_at(const slv_stencil *stencil, int n, int degree,
                      double powers[SLV_AXES][MOST_POWERS])
{
    double z[SLV_AXES];
    way_to(stencil, n, z);
    for (int d = 0; d < SLV_AXES; d++) {
        powers[d][0] = 1;
        for (int k = 0; k < degree; k++) powers[d][k + 1] = powers[d][k] * z[d];
    }
}

/* The products of the weighted monomials with each other are the weights' own moments. */
static void find_gram_matrix(const polynomial *p, const slv_stencil *stencil, triangle gram)
{
    const int degree = 2 * p->degree;
    double moments[MOST_POWERS][MOST_POWERS][MOST_POWERS] = {0}, powers[SLV_AXES][MOST_POWERS];
    for (int n = 0; n < stencil->count; n++) {
        powers_at(stencil, n, degree, powers);
        for (int i = 0; i <= degree; i++)
            for (int j = 0; i + j <= degree; j++) {
                double factor = stencil->weights[n] * powers[0][i] * powers[1][j];
                for (int l = 0; i + j + l <= degree; l++) moments[i][j][l] += factor * powers[2][l];
            }
    }
    for (int k = 0; k < p->terms; k++)
        for (int m = 0; m <= k; m++) {
            const int *a = p->power[k], *b = p->power[m];
            gram[k][m] =
                p->used[k] && p->used[m] ? moments[a[0] + b[0]][a[1] + b[1]][a[2] + b[2]] : k == m;
        }
}

static bool invert_gram_matrix(int terms, triangle gram)
{
    return LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'U', terms, gram[0], MOST_TERMS) == 0 &&
           invert_factor(terms, gram);
}

/* A jet that is prescribed moves all layers of a prism alike. The cheapest move of all would be a
 * bump in the node's own layer, which a 2D case does not have. */
static bool tie_layers(const polynomial *p, int axis, const triangle gram, triangle inverse)
{
    for (int k = 0; k < p->terms; k++)
        for (int m = 0; m <= k; m++)
            inverse[k][m] = p->power[k][axis] == p->power[m][axis] ? gram[k][m] : 0;
    return invert_gram_matrix(p->terms, inverse);
}

/* Rows for the moments, which need R alone. That is Cholesky's factor of the Gram matrix, and costs
 * a tenth of a Q R. It leaves ten digits of the data's variation. Returns the amplification. */
static double fit_moments(fitter *self)
{
    const polynomial *p = &self->p;
    const slv_stencil *stencil = &self->draft->stencil;
    double *rows = self->draft->rows, amplification = 0;
    triangle gram = {0};
    find_gram_matrix(p, stencil, gram);
    memcpy(self->inverse, gram, sizeof gram);
    if (!invert_gram_matrix(p->terms, self->inverse)) return INFINITY;
    for (int k = 0; k < p->terms; k++) {
        double *row = rows + (ptrdiff_t)k * self->width;
        for (int m = k; p->used[k] && m < p->terms; m++) row[p->outputs + m] = self->inverse[m][k];
        complete_row(p, (const double(*)[MOST_TERMS])self->inverse, row);
    }
    for (int n = 0; n < stencil->count; n++) {
        double powers[SLV_AXES][MOST_POWERS], response = 0;
        powers_at(stencil, n, p->degree, powers);
        for (int k = 0; k < p->terms; k++) {
            const int *power = p->power[k];
            response += rows[k * self->width + self->last_ghost] * powers[0][power[0]] *
                        powers[1][power[1]] * powers[2][power[2]];
        }
        amplification += stencil->weights[n] * fabs(response);
    }
    int axis = self->draft->prism_axis;
    return axis < 0 || tie_layers(p, axis, (const double(*)[MOST_TERMS])gram, self->inverse)
               ? amplification
               : INFINITY;
}

slv_status slv_fit(const slv_site *site, const slv_spot *spot, slv_stencil_draft *draft,
                   double *amplification, slv_error *error)
{
    const int axes = site->grid->dimension, inputs = slv_fit_inputs(site, &draft->stencil);
    fitter self = {.p = polynomial_at(site, spot, draft),
                   .draft = draft,
                   .width = SLV_FIT_WIDTH(axes, site->reach, site->cross_terms),
                   .last_ghost = SLV_FIT_OUTPUTS(axes, site->reach, 0) - 1};
    memcpy(draft->stencil.offset, spot->offset, sizeof spot->offset);
    memset(draft->rows, 0, sizeof *draft->rows * (size_t)inputs * (size_t)self.width);
    if (slv_fits_moments(site)) {
        *amplification = fit_moments(&self);
    } else {
        double *basis = calloc((size_t)inputs * (size_t)self.p.terms + 1, sizeof *basis);
        if (!basis) return slv_no_memory(error);
        *amplification = fit_points(&self, basis);
        free(basis);
    }
    if (!isfinite(*amplification)) return SLV_OK;
    find_response(&self.p, (const double(*)[MOST_TERMS])self.inverse,
                  draft->degree > 2 || site->description->model.diffuses, &draft->stencil);
    for (int n = 0; n < inputs; n++)
        store_row(&self.p, &draft->stencil, draft->rows + (ptrdiff_t)n * self.width);
    return SLV_OK;
}

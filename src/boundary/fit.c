#include "boundary/fit.h"

#include "boundary/kernels/boundary_tuning.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_TERMS = SLV_FIT_TERMS(SLV_AXES, SLV_MAX_REACH),
    MOST_OUTPUTS = SLV_FIT_OUTPUTS(SLV_AXES, SLV_MAX_REACH, 1),
    MOST_JET = SLV_JET(SLV_AXES)
};

typedef struct {
    int axes, terms, outputs;
    int power[MOST_TERMS][SLV_AXES];      /* by rising degree: 1, x, y, xx, xy, yy, ... */
    double map[MOST_OUTPUTS][MOST_TERMS]; /* from coefficients to outputs */
} polynomial;

int slv_fit_terms(int axes, int degree)
{
    return axes == 1 ? degree + 1 : (degree + 1) * (degree + 2) / 2;
}

static double monomial(const int power[SLV_AXES], const double z[SLV_AXES])
{
    double product = 1;
    for (int d = 0; d < SLV_AXES; d++)
        for (int k = 0; k < power[d]; k++) product *= z[d];
    return product;
}

static polynomial polynomial_at(const slv_site *site, const slv_spot *spot, int degree)
{
    int axes = site->grid->dimension, derivatives = SLV_JET(axes) + SLV_CURVATURES(axes);
    polynomial p = {.axes = axes, .outputs = SLV_FIT_OUTPUTS(axes, site->reach, site->cross_terms)};
    for (int total = 0; total <= degree; total++)
        for (int in_y = 0; in_y <= (axes == 2 ? total : 0); in_y++) {
            p.power[p.terms][0] = total - in_y;
            p.power[p.terms++][1] = in_y;
        }
    double per_spacing[SLV_AXES] = {0};
    for (int d = 0; d < axes; d++) per_spacing[d] = 1 / site->grid->spacing[d];
    for (int k = 0; k < p.terms; k++) {
        if (k < derivatives)
            p.map[k][k] = monomial(p.power[k], per_spacing) *
                          (p.power[k][0] == 2 || p.power[k][1] == 2 ? 2 : 1);
        for (int g = 0; g < site->reach; g++) {
            double z[SLV_AXES] = {0};
            if (spot->side) z[spot->axis] = spot->side * (g + 1) - spot->offset[spot->axis];
            p.map[derivatives + g][k] = monomial(p.power[k], z);
            int across = 1 - spot->axis, lowered[SLV_AXES] = {0};
            lowered[spot->axis] = p.power[k][spot->axis];
            if (site->cross_terms && p.power[k][across] == 1)
                p.map[derivatives + site->reach + g][k] =
                    per_spacing[across] * monomial(lowered, z);
        }
    }
    return p;
}

/* Holding the jet, the best other coefficients move by C[:, jet] C[jet, jet]^-1 times its change,
 * where C = R^-1 R^-T is their covariance. At third order without diffusion they stay, which is
 * stable as it is. */
static void find_response(const polynomial *p, const double inverse[MOST_TERMS][MOST_TERMS],
                          bool refits, slv_stencil *stencil)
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

/* Brings a point's outputs from the polynomial's order into that of slv_stencil. */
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

/* Replaces `basis`, column by column the weighted monomials, by an orthonormal one, Q of QR.
 * inverse[column][row] is R^-1. */
static bool orthonormalise(double *basis, int count, int terms,
                           double inverse[MOST_TERMS][MOST_TERMS])
{
    double reflectors[MOST_TERMS], work[MOST_TERMS];
    LAPACKE_dgeqrf_work(LAPACK_COL_MAJOR, count, terms, basis, count, reflectors, work, MOST_TERMS);
    for (int k = 0; k < terms; k++) {
        double square = 0;
        for (int i = 0; i <= k; i++) {
            inverse[k][i] = basis[k * count + i];
            square += inverse[k][i] * inverse[k][i];
        }
        if (!(fabs(inverse[k][k]) > DEPENDENT_SHARE * sqrt(square))) return false;
    }
    LAPACKE_dtrtri_work(LAPACK_COL_MAJOR, 'U', 'N', terms, inverse[0], MOST_TERMS);
    LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, count, terms, terms, basis, count, reflectors, work,
                        MOST_TERMS);
    return true;
}

slv_status slv_fit(const slv_site *site, const slv_spot *spot, int degree, slv_stencil *stencil,
                   double *rows, bool *sound, slv_error *error)
{
    polynomial p = polynomial_at(site, spot, degree);
    int count = stencil->count, width = SLV_FIT_WIDTH(p.axes, site->reach, site->cross_terms);
    double *basis = calloc((size_t)count, sizeof(double[MOST_TERMS]));
    if (!basis) return slv_no_memory(error);
    for (int n = 0; n < count; n++) {
        double z[SLV_AXES] = {(double)stencil->points[n].of[0] - spot->offset[0],
                              (double)stencil->points[n].of[1] - spot->offset[1]};
        for (int k = 0; k < p.terms; k++)
            basis[k * count + n] = sqrt(stencil->weights[n]) * monomial(p.power[k], z);
    }
    double inverse[MOST_TERMS][MOST_TERMS] = {0}, amplification = 0;
    *sound = orthonormalise(basis, count, p.terms, inverse);
    memset(rows, 0, sizeof *rows * (size_t)count * (size_t)width);
    for (int n = 0; *sound && n < count; n++) {
        double *row = rows + (ptrdiff_t)n * width, *share = row + p.outputs;
        for (int k = 0; k < p.terms; k++)
            share[k] = sqrt(stencil->weights[n]) * basis[k * count + n];
        for (int k = 0; k < p.terms; k++) {
            double coefficient = 0;
            for (int m = k; m < p.terms; m++) coefficient += inverse[m][k] * share[m];
            for (int o = 0; o < p.outputs; o++) row[o] += p.map[o][k] * coefficient;
        }
        amplification += fabs(row[SLV_FIT_OUTPUTS(p.axes, site->reach, 0) - 1]);
    }
    free(basis);
    *sound &= amplification <= MOST_AMPLIFICATION[degree];
    if (!*sound) return SLV_OK;
    find_response(&p, (const double(*)[MOST_TERMS])inverse,
                  degree > 2 || site->description->model.diffuses, stencil);
    for (int n = 0; n < count; n++) store_row(&p, stencil, rows + (ptrdiff_t)n * width);
    return SLV_OK;
}

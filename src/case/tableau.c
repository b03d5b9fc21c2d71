/* Order and stability from a tableau's coefficients. */
#include "case/tableau.h"

#include "base/number.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

enum {
    TREES = 1 + 2 + 7 + 26 + 107 + 458, /* of 1 to SLV_HIGHEST_ORDER vertices */
    WAVES = 256,                        /* wave numbers tried between 0 and pi */
    BISECTIONS = 20,
    SHOWN_DIGITS = 10
};

/* Coefficients typed with eight digits pass both. A missed order leaves an error above 1e-4. */
static const double SUM_TOLERANCE = 1e-7, ORDER_TOLERANCE = 1e-5;
/* The search for instability goes up in steps too small to skip a band of it. */
static const double CFL_STRIDE = 1.0 / 32;

/* A rooted tree in which each vertex but the root has the colour of one half. Its order conditions
 * are b . weight = 1 / density, for the b of either half. */
typedef struct {
    double weight[SLV_MAX_STAGES], density;
    int order;
    int last_branch; /* 2 tree + colour; branches are added in rising order, so each tree is made
                        once */
} tree;

static const struct slv_butcher *half_of(const slv_tableau *tableau, int colour)
{
    return colour ? &tableau->source : &tableau->flux;
}

static double dot(const double *a, const double *b, int count)
{
    double sum = 0;
    for (int k = 0; k < count; k++) sum += a[k] * b[k];
    return sum;
}

static tree graft(const slv_tableau *tableau, const tree *trees, int trunk, int branch)
{
    const tree *child = &trees[branch / 2];
    const struct slv_butcher *half = half_of(tableau, branch % 2);
    tree grown = trees[trunk];
    grown.order += child->order;
    grown.density = grown.density / trees[trunk].order * grown.order * child->density;
    grown.last_branch = branch;
    for (int i = 0; i < tableau->stages; i++)
        grown.weight[i] *= dot(half->a[i], child->weight, tableau->stages);
    return grown;
}

bool slv_tableau_defects(const slv_tableau *tableau, double defects[SLV_HIGHEST_ORDER])
{
    tree *trees = calloc(TREES, sizeof *trees);
    if (!trees) return false;
    trees[0] = (tree){.density = 1, .order = 1};
    for (int i = 0; i < tableau->stages; i++) trees[0].weight[i] = 1;
    int count = 1;
    for (int order = 2; order <= SLV_HIGHEST_ORDER; order++)
        for (int trunk = 0, smaller = count; trunk < smaller; trunk++)
            for (int branch = trees[trunk].last_branch; branch < 2 * smaller; branch++)
                if (trees[trunk].order + trees[branch / 2].order == order)
                    trees[count++] = graft(tableau, trees, trunk, branch);

    for (int k = 0; k < SLV_HIGHEST_ORDER; k++) defects[k] = 0;
    for (int k = 0; k < 2 * count; k++) {
        const tree *t = &trees[k / 2];
        const double defect =
            fabs(dot(half_of(tableau, k % 2)->b, t->weight, tableau->stages) - 1 / t->density);
        defects[t->order - 1] = fmax(defects[t->order - 1], isnan(defect) ? INFINITY : defect);
    }
    free(trees);
    return true;
}

static slv_status check_half(const slv_tableau *tableau, bool implicit, slv_where where,
                             slv_error *error)
{
    const struct slv_butcher *half = half_of(tableau, implicit);
    const char *name = implicit ? "implicit" : "explicit";
    double sum = 0, size = 0;
    for (int i = 0; i < tableau->stages; i++) {
        for (int j = 0; j < tableau->stages; j++) {
            const double entry = half->a[i][j];
            const char *demand = NULL;
            if (!isfinite(entry))
                demand = "be finite";
            else if (entry != 0 && j >= i + implicit)
                demand = implicit
                             ? "be lower triangular, with 0 above the diagonal"
                             : "be strictly lower triangular, with 0 on and above the diagonal";
            else if (entry < 0 && j == i)
                demand = "have no negative diagonal entry, which lets a stiff source blow up";
            if (demand)
                return slv_refuse(error, where,
                                  "the %s tableau must %s, but row %d, column %d is %s", name,
                                  demand, i + 1, j + 1, slv_rounded(entry, SHOWN_DIGITS).text);
        }
        sum += half->b[i];
        size += fabs(half->b[i]);
    }
    if (isfinite(sum) && fabs(sum - 1) <= SUM_TOLERANCE * size && fabs(sum - 1) <= ORDER_TOLERANCE)
        return SLV_OK;
    return slv_refuse(error, where,
                      "the %s tableau is inconsistent: its weights b sum to %s instead of 1; check "
                      "them, and write fractions such as 1/3 or at least 8 digits",
                      name, slv_rounded(sum, SHOWN_DIGITS).text);
}

slv_status slv_tableau_check(slv_tableau *tableau, slv_where where, slv_error *error)
{
    if (tableau->stages < 1 || tableau->stages > SLV_MAX_STAGES)
        return slv_refuse(error, where, "a tableau needs 1 to %d stages, but this one has %d",
                          SLV_MAX_STAGES, tableau->stages);
    SLV_TRY(check_half(tableau, false, where, error));
    SLV_TRY(check_half(tableau, true, where, error));
    double defects[SLV_HIGHEST_ORDER];
    if (!slv_tableau_defects(tableau, defects)) return slv_no_memory(error);
    tableau->order = 1;
    while (tableau->order < SLV_HIGHEST_ORDER && defects[tableau->order] <= ORDER_TOLERANCE)
        tableau->order++;
    return SLV_OK;
}

bool slv_tableau_is_explicit(const slv_tableau *tableau)
{
    for (int i = 0; i < tableau->stages; i++)
        if (tableau->source.a[i][i] != 0) return false;
    return true;
}

/* The rate of the wave exp(i angle j) under upwinding, at unit speed and spacing. */
static double complex upwind_rate(int order, double angle)
{
    static const double third[] = {0, -1.0 / 6, 5.0 / 6, 1.0 / 3, 0};
    static const double fifth[] = {1.0 / 30, -13.0 / 60, 47.0 / 60, 9.0 / 20, -1.0 / 20};
    const double complex shift = cexp(I * angle);
    double complex face = 0;
    for (int j = (int)SLV_COUNT(fifth) - 1; j >= 0; j--)
        face = face * shift + (order == 3 ? third : fifth)[j];
    return face / (shift * shift) * (conj(shift) - 1);
}

static bool is_stable(const slv_tableau *tableau, const double complex rates[WAVES], double cfl,
                      double growth)
{
    for (int k = 0; k < WAVES; k++) {
        double complex change[SLV_MAX_STAGES], factor = 1;
        for (int i = 0; i < tableau->stages; i++) {
            double complex stage = 1;
            for (int j = 0; j < i; j++) stage += tableau->flux.a[i][j] * change[j];
            change[i] = cfl * rates[k] * stage;
            factor += tableau->flux.b[i] * change[i];
        }
        if (!(creal(factor * conj(factor)) <= (1 + growth) * (1 + growth))) return false;
    }
    return true;
}

static double longest_stable(const slv_tableau *tableau, const double complex rates[WAVES],
                             double growth)
{
    /* Beyond the last stride a wave outruns the stencils of all the stages. */
    const double farthest = 3.0 * tableau->stages;
    double cfl = 0, stride = CFL_STRIDE;
    while (cfl < farthest && is_stable(tableau, rates, cfl + stride, growth)) cfl += stride;
    for (int k = 0; k < BISECTIONS; k++) {
        stride /= 2;
        if (is_stable(tableau, rates, cfl + stride, growth)) cfl += stride;
    }
    return cfl;
}

double slv_tableau_stable_cfl(const slv_tableau *tableau, int order, double upwinding,
                              double growth)
{
    double complex rates[WAVES];
    for (int k = 0; k < WAVES; k++) {
        rates[k] = upwind_rate(order, SLV_PI * (k + 1) / WAVES);
        rates[k] -= (1 - upwinding) * creal(rates[k]);
    }
    return longest_stable(tableau, rates, growth);
}

double slv_tableau_stable_decay(const slv_tableau *tableau)
{
    double complex rates[WAVES];
    for (int k = 0; k < WAVES; k++) rates[k] = -(k + 1.0) / WAVES;
    return longest_stable(tableau, rates, 0);
}

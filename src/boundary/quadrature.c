#include "boundary/quadrature.h"

#include "base/sort.h"
#include "boundary/kernels/boundary_tuning.h"
#include "model/sealed.h"
#include "model/structure.h"

#include <lapacke.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_MOMENTS = 4 };
/* Distances are rounded to this many binary places, so that a wall's nodes get the same weights. */
enum { DISTANCE_BITS = 30 };

/* By Euler and Maclaurin, the points eta + i integrate x^k exactly if the changes e_i of their
 * weights have sum_i e_i (eta + i)^k = B_{k+1}(eta)/(k + 1), with Bernoulli's polynomials B. Takes
 * the least such changes, in a norm that favours the nearest points. */
static void spread_excess(double eta, int count, int moments, double *excess)
{
    double z = eta - 0.5, gram[MOST_MOMENTS][MOST_MOMENTS] = {0};
    double sides[MOST_MOMENTS] = {z, z * z / 2 - 1.0 / 24, z * (z * z / 3 - 1.0 / 12),
                                  z * z * (z * z / 4 - 1.0 / 8) + 7.0 / 960};
    for (int i = 0; i < count; i++) {
        excess[i] = exp(-i * i / (RULE_WIDTH * RULE_WIDTH));
        for (int k = 0; k < moments; k++)
            for (int l = 0; l < moments; l++) gram[k][l] += excess[i] * pow(eta + i, k + l);
    }
    LAPACKE_dposv_work(LAPACK_COL_MAJOR, 'U', moments, 1, gram[0], MOST_MOMENTS, sides,
                       MOST_MOMENTS);
    for (int i = 0; i < count; i++) {
        double sum = 0;
        for (int k = 0; k < moments; k++) sum += sides[k] * pow(eta + i, k);
        excess[i] *= sum;
    }
}

/* The last result of that, which the next crossing of a flat wall needs again. */
typedef struct {
    double eta, excess[SLV_RULE_POINTS];
    int count;
} spread_rule;

/* Completes a rule whose seals are known. */
static void find_weights(const slv_site *site, const slv_quadrature *quadrature,
                         const slv_crossing *crossing, bool has_source, spread_rule *last,
                         slv_end_rule *rule)
{
    rule->length = rule->count = 1;
    while (rule->length < SLV_LINE_PAYERS &&
           !slv_crossing_at(quadrature, slv_behind(crossing, rule->length - 1), crossing->axis,
                            -crossing->side))
        rule->length++;
    double along = crossing->normal[crossing->axis];
    double eta = ldexp(round(ldexp(crossing->distance, DISTANCE_BITS)), -DISTANCE_BITS);
    rule->aligned = slv_is_aligned(crossing->normal, crossing->axis);
    if (rule->aligned && rule->length == 1) return; /* in a slit, a point must keep some weight */
    rule->excess[0] = (rule->aligned ? 1 : along * along) * (eta - 0.5);
    /* A mirror keeps this rule. Its solution is even, and at offset 1/2 conserves as it is. */
    slv_condition_kind kind = site->description->boundaries[crossing->boundary].kind;
    if (!rule->aligned || (kind != SLV_EQUATIONS && kind != SLV_OUTSIDE_STATE)) return;
    rule->keeps_all = has_source && !rule->sealed;
    int reach = has_source || rule->sealed ? site->reach : 1;
    while (reach > 1 && rule->length < OPEN_DEPTH[reach]) reach--;
    if (reach == 1) return;
    rule->count = RULE_POINTS[reach];
    if (last->eta != eta || last->count != rule->count) {
        last->eta = eta, last->count = rule->count;
        spread_excess(eta, rule->count, 2 * reach - 2, last->excess);
    }
    memcpy(rule->excess, last->excess, (size_t)rule->count * sizeof *rule->excess);
}

/* Also hands the crossing to the part of its boundary that it lies on. */
static slv_status find_seals(slv_site *site, slv_seal_finder *finders, slv_crossing *crossing,
                             slv_end_rule *rule, slv_error *error)
{
    slv_spot spot = slv_spot_of(crossing);
    double x[SLV_AXES];
    slv_site_position(site, &spot, spot.offset, x);
    SLV_TRY(slv_find_part(site->description, x, crossing->normal, &crossing->boundary, error));
    if (site->description->model.loops) return SLV_OK;
    int twin = slv_first_alike(site->description, crossing->boundary);
    const slv_boundary *boundary = &site->description->boundaries[twin];
    uint64_t turned;
    SLV_TRY(slv_find_sealed(&finders[twin], site->description, boundary, x, crossing->normal,
                            &rule->sealed, error));
    SLV_TRY(slv_find_sealed(&finders[twin], site->description, boundary, x, NULL, &turned, error));
    rule->always_sealed = turned ? rule->sealed & turned : rule->sealed;
    return SLV_OK;
}

static slv_status flag_changes(slv_site *site, slv_quadrature *quadrature, slv_error *error)
{
    const slv_range range =
        slv_range_widen(quadrature->index.range, site->grid->dimension, SLV_RULE_POINTS);
    unsigned char *changed = SLV_NEW(&site->scratch, unsigned char, slv_range_size(range));
    if (!changed) return slv_no_memory(error);
    for (size_t n = 0; n < quadrature->crossings.count; n++) {
        const slv_crossing *crossing = &quadrature->crossings.items[n];
        for (int depth = 0; depth < quadrature->rules[n].count; depth++)
            changed[slv_point_number(range, slv_behind(crossing, depth))] |=
                1U << (2 * crossing->axis + (crossing->side > 0));
    }
    quadrature->around = range, quadrature->changed = changed;
    return SLV_OK;
}

slv_status slv_quadrature_create(slv_site *site, slv_quadrature *quadrature, slv_error *error)
{
    slv_crossings *all = &quadrature->crossings;
    if (slv_range_size(site->own))
        SLV_TRY(slv_geometry_crossings(
            site->geometry, slv_range_widen(site->own, site->grid->dimension, SLV_LEDGER_MARGIN),
            &all->items, &all->count, error));
    quadrature->index = slv_index_crossings(*all, &site->scratch);
    quadrature->rules = SLV_NEW(&site->scratch, slv_end_rule, all->count);
    slv_seal_finder *finders =
        SLV_NEW(&site->scratch, slv_seal_finder, slv_boundary_count(site->description));
    if (site->scratch.failed) return slv_no_memory(error);
    /* The ledger keeps a source's thin layers right, and diffusion gives layers a width. What
     * cannot pass a kinetic wall is a sum of members, so with loops it keeps them all. */
    const slv_model *model = &site->description->model;
    bool has_source = model->loops || (!model->diffuses && slv_active_count(model));
    slv_status status = SLV_OK;
    spread_rule last[SLV_SIDES] = {0};
    for (size_t n = 0; n < all->count && status == SLV_OK; n++) {
        slv_crossing *crossing = &all->items[n];
        status = find_seals(site, finders, crossing, &quadrature->rules[n], error);
        find_weights(site, quadrature, crossing, has_source,
                     &last[2 * crossing->axis + (crossing->side > 0)], &quadrature->rules[n]);
    }
    if (status == SLV_OK) status = flag_changes(site, quadrature, error);
    for (int b = 0; b < slv_boundary_count(site->description); b++)
        slv_seal_finder_free(&finders[b]);
    return status;
}

slv_excess slv_sum_excess(const slv_quadrature *quadrature, slv_ijk point, int axis, unsigned sides)
{
    slv_excess sum = {0};
    for (int side = -1; side <= 1; side += 2)
        for (slv_index depth = 0; sides >> (side > 0) & 1 && depth < SLV_RULE_POINTS; depth++) {
            const slv_crossing *end =
                slv_crossing_at(quadrature, slv_moved(point, axis, side * depth), axis, side);
            if (!end) continue;
            const slv_end_rule *rule = slv_rule_of(quadrature, end);
            *(rule->aligned ? &sum.aligned : &sum.oblique) += rule->excess[depth];
            break;
        }
    return sum;
}

double slv_weight_at(const slv_quadrature *quadrature, slv_ijk point)
{
    double aligned = 1, oblique = 0;
    for (int axis = 0; axis < SLV_AXES; axis++) {
        slv_excess excess = slv_excess_along(quadrature, point, axis);
        aligned *= 1 + excess.aligned, oblique += excess.oblique;
    }
    return aligned + oblique;
}

slv_status slv_list_weights(const slv_site *site, const slv_quadrature *quadrature,
                            slv_weighted_point **points, size_t *count, slv_error *error)
{
    const slv_crossings *all = &quadrature->crossings;
    size_t found = 0;
    for (size_t n = 0; n < all->count; n++) found += (size_t)quadrature->rules[n].count;
    uint64_t *numbers = calloc(found + 1, sizeof *numbers);
    if (!numbers) return slv_no_memory(error);
    found = *count = 0;
    for (size_t n = 0; n < all->count; n++)
        for (int depth = 0; depth < quadrature->rules[n].count; depth++) {
            slv_ijk at = slv_behind(&all->items[n], depth);
            if (slv_range_holds(site->own, at))
                numbers[found++] = (uint64_t)slv_point_number(site->own, at);
        }
    *points =
        slv_sort_keys(numbers, found) ? SLV_NEW(site->arena, slv_weighted_point, found) : NULL;
    for (size_t n = 0; *points && n < found; n++) {
        if (n && numbers[n] == numbers[n - 1]) continue;
        slv_ijk at = slv_numbered_point(site->own, (slv_index)numbers[n]);
        (*points)[(*count)++] = (slv_weighted_point){at, slv_weight_at(quadrature, at)};
    }
    free(numbers);
    return *points ? SLV_OK : slv_no_memory(error);
}

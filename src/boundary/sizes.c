#include "boundary/sizes.h"

#include "boundary/account.h"
#include "boundary/fit.h"
#include "boundary/kernels/boundary_tuning.h"

#include <math.h>
#include <stdlib.h>

/* A fit at a flat wall, whose points fill half an ellipsoid. */
static double fit_bytes(const slv_site *site)
{
    const double half_ball[] = {1, SLV_PI / 2, 2 * SLV_PI / 3};
    int axes = site->grid->dimension;
    double points = half_ball[axes - 1] * pow(STENCIL_RADIUS[site->reach], axes) /
                    pow(TANGENT_STRETCH, axes - 1);
    int inputs = slv_fit_inputs(site, &(slv_stencil){.count = (int)points});
    int width = SLV_FIT_WIDTH(axes, site->reach, site->cross_terms);
    double weights = slv_fits_moments(site) ? 2 * points : points; /* strips are half empty */
    return sizeof(slv_stencil) + sizeof(double) * (inputs * width + weights) +
           2 * sizeof(slv_shift) * points;
}

/* Spots with the same offset and normal mostly share a fit, as along a flat wall or a prism. So the
 * fits are counted by the different hashes of those. */
typedef struct {
    uint64_t *hashes;
    size_t count;
} census;

static void count_spot(census *spots, const slv_spot *spot)
{
    const double resolution = 1 << 20;
    const uint64_t prime = 0x100000001B3U; /* of FNV */
    uint64_t hash = (uint64_t)spot->axis;
    for (int d = 0; d < SLV_AXES; d++) {
        hash = (hash ^ (uint64_t)llround(spot->offset[d] * resolution)) * prime;
        hash = (hash ^ (uint64_t)llround(spot->normal[d] * resolution)) * prime;
    }
    if (spots->hashes) spots->hashes[spots->count] = hash;
    spots->count++;
}

static int compare_hashes(const void *first, const void *second)
{
    uint64_t a = *(const uint64_t *)first, b = *(const uint64_t *)second;
    return (a > b) - (a < b);
}

/* Frees the census. Without memory for one, no fit counts as shared. */
static double count_fits(census spots)
{
    size_t fits = spots.count;
    if (spots.hashes) qsort(spots.hashes, spots.count, sizeof *spots.hashes, compare_hashes);
    for (size_t n = 1; spots.hashes && n < spots.count; n++)
        fits -= spots.hashes[n] == spots.hashes[n - 1];
    free(spots.hashes);
    return (double)fits;
}

/* The nodes are sorted through a copy. */
enum {
    NODE_BYTES =
        2 * sizeof(slv_boundary_node) + sizeof(slv_node_report) + sizeof(struct slv_node_label)
};

double slv_seeds_bytes(const slv_site *site, const slv_node_seed *seeds, size_t count)
{
    census spots = {calloc(count + 1, sizeof *spots.hashes), 0};
    for (size_t n = 0; n < count; n++) count_spot(&spots, &seeds[n].spot);
    return (double)count * NODE_BYTES + count_fits(spots) * fit_bytes(site);
}

double slv_line_ends_bytes(const slv_site *site, const slv_quadrature *quadrature)
{
    const slv_crossings *all = &quadrature->crossings;
    census spots = {calloc(all->count + 1, sizeof *spots.hashes), 0};
    double nodes = 0, images = 0;
    for (size_t n = 0; n < all->count; n++) {
        const slv_crossing *at = &all->items[n];
        if (!slv_range_holds(site->own, at->point)) continue;
        slv_condition_kind kind = site->description->boundaries[at->boundary].kind;
        slv_spot spot = slv_spot_of(at);
        nodes++;
        const slv_end_rule *rule = slv_rule_of(quadrature, at);
        if (!rule->aligned && (kind == SLV_SYMMETRY || rule->sealed)) images += site->reach;
        if (kind != SLV_COPY && kind != SLV_SYMMETRY) count_spot(&spots, &spot);
    }
    double results = (site->reach + 2.0) * site->description->model.variables.count;
    return nodes * (NODE_BYTES + sizeof(slv_node_seed) + sizeof(slv_crossing) +
                    results * sizeof(double)) +
           images * sizeof(slv_image) + count_fits(spots) * fit_bytes(site);
}

double slv_faces_and_accounts_bytes(const slv_site *site, const slv_quadrature *quadrature)
{
    enum { SAMPLES = 512 }; /* of the accounts, which differ in size */
    const double state = (double)sizeof(double) * site->description->model.variables.count;
    const double face = sizeof(slv_face) + sizeof(uint64_t) + sizeof(size_t) +
                        (slv_face_views(site->description) + 1) * state + sizeof(slv_placed_patch) +
                        sizeof(slv_patch);
    const slv_crossings *all = &quadrature->crossings;
    const size_t stride = all->count / SAMPLES | 1;
    double bytes = 0;
    for (size_t n = 0; n < all->count; n++) {
        const slv_end_rule *rule = &quadrature->rules[n];
        if (!slv_range_holds(site->own, all->items[n].point)) continue;
        bytes += SLV_MAX(site->reach, rule->count) * face;
        if (n % stride || !(rule->keeps_all || rule->sealed) ||
            site->description->scheme.weights != SLV_SCALED_WEIGHTS)
            continue;
        slv_account_draft draft;
        slv_draft_account(site, quadrature, &all->items[n], &draft);
        double form = (double)(draft.count * sizeof(slv_account_term) +
                               draft.payer_count * sizeof(slv_payer));
        bytes +=
            (double)stride * (sizeof(slv_account) + (draft.straight ? 0 : form) +
                              (double)(draft.count * sizeof(uint32_t)) +
                              draft.payer_count * (sizeof(uint32_t) + sizeof(slv_patch) + state));
    }
    return bytes;
}

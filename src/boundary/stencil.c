#include "boundary/stencil.h"

#include "base/vectors.h"
#include "boundary/fit.h"
#include "boundary/kernels/boundary_tuning.h"
#include "boundary/strips.h"
#include "boundary/view.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef slv_view_of_spot view;

typedef struct {
    const slv_site *site;
    const slv_spot *spot;
    const view *seen;
    slv_stencil_draft draft;
    double *distances; /* of the view's points */
    double width;      /* of the Gaussian weights */
} chooser;

static void select_points(chooser *self, double widening)
{
    const view *seen = self->seen;
    slv_stencil_draft *out = &self->draft;
    /* A line gets its few extra points without a wider Gaussian. */
    self->width = STENCIL_WIDTH[seen->reach] * (self->site->grid->dimension == 1 ? 1 : widening);
    double total = 0;
    int count = 0;
    for (int n = 0; n < seen->count; n++) {
        double distance = self->distances[n];
        if (distance > STENCIL_RADIUS[seen->reach] * widening + SLV_TIE) continue;
        out->points[count] = seen->points[n];
        total += out->weights[count++] = exp(-distance * distance / (self->width * self->width));
    }
    for (int n = 0; n < count; n++) out->weights[n] /= total;
    out->stencil = (slv_stencil){.count = count, .points = out->points, .weights = out->weights};
}

/* Widens the stencil until its fit is sound, and failing that lowers the degree. */
static slv_status search(chooser *self, bool *sound, slv_error *error)
{
    const view *seen = self->seen;
    slv_stencil_draft *out = &self->draft;
    const int axes = slv_view_axes(self->site, seen);
    bool confined = seen->room != SLV_OPEN;
    int full_degree = seen->room >= SLV_CORNER ? SLV_MIN(2 * seen->reach - 2, CONFINED_DEGREE)
                                               : 2 * seen->reach - 2;
    for (int n = 0; n < seen->count; n++)
        self->distances[n] = slv_view_distance(self->site, seen, seen->points[n]);
    *sound = false;
    for (int degree = full_degree; degree >= (seen->wide ? 0 : full_degree); degree--) {
        double per_term = confined ? CONFINED_POINTS_PER_TERM[degree > 2] : POINTS_PER_TERM;
        int terms = SLV_TERMS(axes, degree);
        double needed = degree ? per_term * terms : 1, amplification;
        out->degree = degree;
        for (int d = 0; d < SLV_AXES; d++) out->highest[d] = d == seen->prism_axis ? 0 : degree;
        for (int step = 0, tried = 0; pow(WIDENING, step) <= (seen->wide ? MOST_WIDENING[axes] : 1);
             step++) {
            select_points(self, pow(WIDENING, step));
            if (out->stencil.count < needed || out->stencil.count == tried) continue;
            tried = out->stencil.count;
            SLV_TRY(slv_fit(self->site, self->spot, out, &amplification, error));
            out->stencil.trusted = (degree >= 2 || !seen->side) && seen->room != SLV_CRAMPED;
            out->stencil.noise_sensitivity = confined ? 1 / NOISE_SHARE[degree > 2] : 0;
            *sound = amplification <= MOST_AMPLIFICATION[degree];
            if (*sound) return SLV_OK;
        }
    }
    return SLV_OK;
}

/* The weight of a prism's layer, counted from its first. */
static double layer_weight(const chooser *self, int layer)
{
    const view *seen = self->seen;
    double way = TANGENT_STRETCH * (seen->first_layer + layer - seen->offset[seen->prism_axis]) /
                 self->width;
    return exp(-way * way);
}

/* Repeats the points in each layer of a prism. The weights are products, so data that are the same
 * in all layers get the fit that they would have in one. */
static slv_status extrude(chooser *self, bool *sound, slv_error *error)
{
    const view *seen = self->seen;
    slv_stencil_draft *out = &self->draft;
    const int axis = seen->prism_axis, count = out->stencil.count;
    const int layers = seen->last_layer - seen->first_layer + 1;
    double total = 0, amplification;
    for (int l = 0; l < layers; l++) total += layer_weight(self, l);
    for (int l = layers - 1; l >= 0; l--) {
        const double share = layer_weight(self, l) / total;
        for (int n = 0; n < count; n++) {
            out->points[l * count + n] = out->points[n];
            out->points[l * count + n].of[axis] = (int8_t)(seen->first_layer + l);
            out->weights[l * count + n] = out->weights[n] * share;
        }
    }
    out->stencil.count *= layers;
    out->highest[axis] = layers - 1;
    out->prism_axis = axis;
    SLV_TRY(slv_fit(self->site, self->spot, out, &amplification, error));
    *sound = isfinite(amplification);
    return SLV_OK;
}

static const void *kept(slv_arena *arena, const void *items, size_t count, size_t size)
{
    void *copy = slv_arena_take(arena, count, size);
    return copy ? memcpy(copy, items, count * size) : NULL;
}

static const slv_stencil *keep(const slv_site *site, const slv_stencil_draft *draft, size_t width)
{
    slv_stencil stencil = draft->stencil;
    size_t count = (size_t)stencil.count, inputs = (size_t)slv_fit_inputs(site, &stencil);
    stencil.number = site->fits.count;
    stencil.hull = slv_site_cube(site, 0);
    for (size_t n = 0; n < count; n++)
        stencil.hull =
            slv_range_including(stencil.hull, slv_shifted((slv_ijk){0}, draft->points[n]));
    if (slv_fits_moments(site))
        slv_pack_strips(&stencil, draft->weights, site->arena);
    else
        stencil.weights = kept(site->arena, draft->weights, count, sizeof *draft->weights);
    stencil.points = kept(site->arena, draft->points, count, sizeof *draft->points);
    stencil.rows = kept(site->arena, draft->rows, inputs * width, sizeof *draft->rows);
    return kept(site->arena, &stencil, 1, sizeof stencil);
}

static slv_status build(slv_site *site, const slv_spot *spot, const view *seen,
                        const slv_stencil **result, slv_error *error)
{
    size_t width = SLV_FIT_WIDTH((size_t)site->grid->dimension, (size_t)site->reach,
                                 (size_t)site->cross_terms);
    int most = seen->count * (seen->last_layer - seen->first_layer + 1);
    size_t inputs = (size_t)slv_fit_inputs(site, &(slv_stencil){.count = most});
    slv_arena scratch = {0};
    chooser self = {.site = site,
                    .spot = spot,
                    .seen = seen,
                    .distances = SLV_NEW(&scratch, double, seen->count),
                    .draft = {.prism_axis = -1,
                              .points = SLV_NEW(&scratch, slv_shift, most),
                              .weights = SLV_NEW(&scratch, double, most),
                              .rows = SLV_NEW(&scratch, double, inputs *width)}};
    bool sound = false;
    slv_status status = scratch.failed ? slv_no_memory(error) : search(&self, &sound, error);
    if (status == SLV_OK && sound && seen->prism_axis >= 0) status = extrude(&self, &sound, error);
    *result = status == SLV_OK && sound ? keep(site, &self.draft, width) : NULL;
    slv_arena_free(&scratch);
    return site->arena->failed ? slv_no_memory(error) : status;
}

/* The stencil is null if the view is too narrow. */
static slv_status recall(slv_site *site, const slv_spot *spot, const view *seen,
                         const slv_stencil **stencil, slv_error *error)
{
    const size_t known = site->fits.count;
    slv_known *fit = slv_recall(
        &site->fits, seen, offsetof(view, points) + (size_t)seen->count * sizeof *seen->points);
    if (!fit) return slv_no_memory(error);
    *stencil = fit->value;
    if (site->fits.count == known) return SLV_OK;
    SLV_TRY(build(site, spot, seen, stencil, error));
    fit->value = *stencil;
    return SLV_OK;
}

/* Where no solid is near, a narrow view depends only on the spot and on how far the domain's sides
 * are. Gives the entry for all such spots, or NULL. */
static slv_known *recall_outlook(slv_site *site, const slv_spot *spot)
{
    const slv_grid *grid = site->grid;
    const slv_index range = (slv_index)OPEN_DEPTH[site->reach] + BESIDE_NORMAL + 1;
    double x[SLV_AXES], reach[SLV_AXES];
    slv_site_position(site, spot, (double[SLV_AXES]){0}, x);
    slv_scale(grid->spacing, (double)range, reach);
    if (!slv_geometry_is_clear(site->geometry, x, reach)) return NULL;
    struct {
        slv_spot spot;
        slv_range around;
    } key = {*spot, slv_site_cube(site, range)};
    key.spot.point = (slv_ijk){0};
    for (int d = 0; d < grid->dimension; d++) {
        if (grid->periodic[d]) continue;
        key.around.from[d] = SLV_MAX(key.around.from[d], -spot->point.of[d]);
        key.around.to[d] = SLV_MIN(key.around.to[d], grid->points[d] - spot->point.of[d]);
    }
    return slv_recall(&site->outlooks, &key, sizeof key);
}

slv_status slv_stencil_at(slv_site *site, const slv_spot *spot, const slv_stencil **stencil,
                          slv_error *error)
{
    slv_known *alike = spot->side ? recall_outlook(site, spot) : NULL;
    *stencil = alike ? alike->value : NULL;
    for (int wide = 0; wide < 2 && !*stencil; wide++) {
        const view *seen = slv_look(site, spot, wide);
        if (!seen) return slv_no_memory(error);
        SLV_TRY(recall(site, spot, seen, stencil, error));
        if (alike && !wide) alike->value = *stencil;
    }
    if (!*stencil) return slv_fail(error, "a boundary node sees no fluid point");
    slv_range hull = (*stencil)->hull;
    slv_site_reads(site, spot, slv_range_first(hull));
    slv_site_reads(site, spot, slv_numbered_point(hull, slv_range_size(hull) - 1));
    return SLV_OK;
}

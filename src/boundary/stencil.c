#include "boundary/stencil.h"

#include "boundary/fit.h"
#include "boundary/kernels/boundary_tuning.h"
#include "boundary/room.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_POINTS = (2 * SLV_FARTHEST + 1) * (2 * SLV_FARTHEST + 1), BUCKETS = 1 << 14 };

/* All that a stencil depends on. Only the first `count` points are part of it. */
typedef struct {
    double offset[SLV_AXES], normal[SLV_AXES];
    int32_t axis, side, wide, reach, room, count;
    slv_ijk points[MOST_POINTS];
} view;

struct slv_known_fit {
    struct slv_known_fit *next;
    const slv_stencil *stencil; /* null if the view is too narrow */
    size_t size;
    unsigned char key[];
};

static double distance_to(const slv_site *site, const slv_spot *spot, slv_ijk shift)
{
    slv_bearing to = slv_site_bearing(site, spot, shift);
    return sqrt(to.depth * to.depth + TANGENT_STRETCH * TANGENT_STRETCH * to.along * to.along);
}

static void look(const slv_site *site, const slv_spot *spot, bool wide, view *seen)
{
    double eye[SLV_AXES];
    slv_site_eye(site, spot, eye);
    memcpy(seen->offset, spot->offset, sizeof seen->offset);
    memcpy(seen->normal, spot->normal, sizeof seen->normal);
    seen->axis = spot->axis, seen->side = spot->side, seen->wide = wide, seen->count = 0;
    seen->room = slv_room_at(site, spot, eye);
    seen->reach = seen->room >= SLV_GAP ? 2 : site->reach;
    double radius = STENCIL_RADIUS[seen->reach] * (wide ? MOST_WIDENING : 1);
    slv_range cube = slv_site_cube(site, (slv_index)radius + 2);
    SLV_POINTS (shift, cube)
        if (slv_site_is_fluid(site, spot, shift) &&
            distance_to(site, spot, shift) <= radius + SLV_TIE &&
            slv_site_sees(site, spot, eye, shift))
            seen->points[seen->count++] = shift;
}

/* A stencil under construction, with room for all of a view's points. */
typedef struct {
    slv_stencil stencil;
    slv_ijk *points;
    double *weights, *rows;
} draft;

static void select_points(const slv_site *site, const slv_spot *spot, const view *seen,
                          double widening, draft *out)
{
    /* A line gets its few extra points without a wider Gaussian. */
    double width = STENCIL_WIDTH[seen->reach] * (site->grid->dimension == 1 ? 1 : widening),
           total = 0;
    int count = 0;
    for (int n = 0; n < seen->count; n++) {
        double distance = distance_to(site, spot, seen->points[n]);
        if (distance > STENCIL_RADIUS[seen->reach] * widening + SLV_TIE) continue;
        out->points[count] = seen->points[n];
        total += out->weights[count++] = exp(-distance * distance / (width * width));
    }
    for (int n = 0; n < count; n++) out->weights[n] /= total;
    out->stencil = (slv_stencil){
        .count = count, .points = out->points, .weights = out->weights, .rows = out->rows};
}

/* Widens the stencil until its fit is sound, and failing that lowers the degree. */
static slv_status search(const slv_site *site, const slv_spot *spot, const view *seen, draft *out,
                         bool *sound, slv_error *error)
{
    bool confined = seen->room != SLV_OPEN;
    int full_degree =
        confined ? SLV_MIN(2 * seen->reach - 2, CONFINED_DEGREE) : 2 * seen->reach - 2;
    *sound = false;
    for (int degree = full_degree; degree >= (seen->wide ? 0 : full_degree); degree--) {
        double per_term = confined ? CONFINED_POINTS_PER_TERM[degree > 2] : POINTS_PER_TERM;
        double needed = degree ? per_term * slv_fit_terms(site->grid->dimension, degree) : 1;
        for (int step = 0, tried = 0; pow(WIDENING, step) <= (seen->wide ? MOST_WIDENING : 1);
             step++) {
            select_points(site, spot, seen, pow(WIDENING, step), out);
            if (out->stencil.count < needed || out->stencil.count == tried) continue;
            tried = out->stencil.count;
            SLV_TRY(slv_fit(site, spot, degree, &out->stencil, out->rows, sound, error));
            out->stencil.trusted = (degree >= 2 || !spot->side) && seen->room != SLV_CRAMPED;
            out->stencil.noise_sensitivity = confined ? 1 / NOISE_SHARE[degree > 2] : 0;
            if (*sound) return SLV_OK;
        }
    }
    return SLV_OK;
}

static const void *kept(slv_arena *arena, const void *items, size_t count, size_t size)
{
    void *copy = slv_arena_take(arena, count, size);
    return copy ? memcpy(copy, items, count * size) : NULL;
}

static slv_status build(slv_site *site, const slv_spot *spot, const view *seen,
                        const slv_stencil **result, slv_error *error)
{
    size_t width = SLV_FIT_WIDTH((size_t)site->grid->dimension, (size_t)site->reach,
                                 (size_t)site->cross_terms);
    slv_arena scratch = {0};
    draft out = {.points = SLV_NEW(&scratch, slv_ijk, seen->count),
                 .weights = SLV_NEW(&scratch, double, seen->count),
                 .rows = SLV_NEW(&scratch, double, (size_t)seen->count *width)};
    bool sound = false;
    slv_status status =
        scratch.failed ? slv_no_memory(error) : search(site, spot, seen, &out, &sound, error);
    *result = NULL;
    if (status == SLV_OK && sound) {
        size_t count = (size_t)out.stencil.count;
        out.stencil.points = kept(site->arena, out.points, count, sizeof *out.points);
        out.stencil.weights = kept(site->arena, out.weights, count, sizeof *out.weights);
        out.stencil.rows = kept(site->arena, out.rows, count * width, sizeof *out.rows);
        *result = kept(site->arena, &out.stencil, 1, sizeof out.stencil);
        if (site->arena->failed) status = slv_no_memory(error);
    }
    slv_arena_free(&scratch);
    return status;
}

static slv_status recall(slv_site *site, const slv_spot *spot, const view *seen,
                         const slv_stencil **stencil, slv_error *error)
{
    if (!site->known_fits)
        site->known_fits = SLV_NEW(&site->scratch, struct slv_known_fit *, BUCKETS);
    if (!site->known_fits) return slv_no_memory(error);
    const unsigned char *key = (const unsigned char *)seen;
    size_t size = offsetof(view, points) + (size_t)seen->count * sizeof *seen->points;
    uint32_t hash = 2166136261U; /* FNV-1a */
    for (size_t k = 0; k < size; k++) hash = (hash ^ key[k]) * 16777619U;
    struct slv_known_fit **bucket = &site->known_fits[(hash >> 8) % BUCKETS], *fit = *bucket;
    while (fit && (fit->size != size || memcmp(fit->key, key, size) != 0)) fit = fit->next;
    if (!fit) {
        fit = slv_arena_take(&site->scratch, 1, sizeof *fit + size);
        if (!fit) return slv_no_memory(error);
        SLV_TRY(build(site, spot, seen, &fit->stencil, error));
        memcpy(fit->key, key, size);
        fit->size = size;
        fit->next = *bucket;
        *bucket = fit;
    }
    *stencil = fit->stencil;
    return SLV_OK;
}

slv_status slv_stencil_at(slv_site *site, const slv_spot *spot, const slv_stencil **stencil,
                          slv_error *error)
{
    view seen;
    *stencil = NULL;
    for (int wide = 0; wide < 2 && !*stencil; wide++) {
        look(site, spot, wide, &seen);
        SLV_TRY(recall(site, spot, &seen, stencil, error));
    }
    if (!*stencil) return slv_fail(error, "a boundary node sees no fluid point");
    for (int n = 0; n < (*stencil)->count; n++) slv_site_reads(site, spot, (*stencil)->points[n]);
    return SLV_OK;
}

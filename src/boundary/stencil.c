#include "boundary/stencil.h"

#include "boundary/fit.h"
#include "boundary/room.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* By reach: the radius of a stencil and the width of its Gaussian weights, in spacings. Narrower
 * ones are unstable at some offsets, and wider ones less accurate. */
static const double RADIUS[] = {0, 0, 3.2, 5.4}, WIDTH[] = {0, 0, 1.5, 2.5};
static const double TANGENT_STRETCH = 1.3; /* extrapolation runs along the normal: favour it */
static const double POINTS_PER_TERM = 1.5; /* enough to smooth, and to leave a residual */
static const double WIDENING = 1.1, MOST_WIDENING = 3; /* where points are scarce, as in corners */
/* Between walls the degree is at most 3, with more points a term, and a fit is half trusted when
 * its residual is a share of the data's variation. Each pair is for degrees up to 2, and for 3. */
enum { HEMMED_DEGREE = 3 };
static const double HEMMED_POINTS_PER_TERM[] = {4, 3}, NOISE_SHARE[] = {0.1, 0.03};

enum { MOST_POINTS = (2 * SLV_FARTHEST + 1) * (2 * SLV_FARTHEST + 1), BUCKETS = 1 << 14 };

/* All that a stencil depends on. Only the first `count` points are part of it. */
typedef struct {
    double offset[SLV_AXES], normal[SLV_AXES];
    int32_t axis, side, wide, reach, room, count;
    slv_shift points[MOST_POINTS];
} view;

struct slv_known_fit {
    struct slv_known_fit *next;
    const slv_stencil *stencil; /* null if the view is too narrow */
    size_t size;
    unsigned char key[];
};

static double distance_to(const slv_site *site, const slv_spot *spot, slv_shift shift)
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
    double radius = RADIUS[seen->reach] * (wide ? MOST_WIDENING : 1);
    int extent = (int)radius + 2, rows = site->grid->dimension == 2 ? extent : 0;
    for (int j = -rows; j <= rows; j++)
        for (int i = -extent; i <= extent; i++) {
            slv_shift shift = {i, j};
            if (slv_site_is_fluid(site, spot, shift) &&
                distance_to(site, spot, shift) <= radius + SLV_TIE &&
                slv_site_sees(site, spot, eye, shift))
                seen->points[seen->count++] = shift;
        }
}

/* A stencil under construction, with room for all of a view's points. */
typedef struct {
    slv_stencil stencil;
    slv_shift *points;
    double *weights, *rows;
} draft;

static void select_points(const slv_site *site, const slv_spot *spot, const view *seen,
                          double widening, draft *out)
{
    /* A line gets its few extra points without a wider Gaussian. */
    double width = WIDTH[seen->reach] * (site->grid->dimension == 1 ? 1 : widening), total = 0;
    int count = 0;
    for (int n = 0; n < seen->count; n++) {
        double distance = distance_to(site, spot, seen->points[n]);
        if (distance > RADIUS[seen->reach] * widening + SLV_TIE) continue;
        out->points[count] = seen->points[n];
        total += out->weights[count++] = exp(-distance * distance / (width * width));
    }
    for (int n = 0; n < count; n++) out->weights[n] /= total;
    out->stencil = (slv_stencil){count, out->points, out->weights, out->rows, {{0}}, false, 0};
}

/* Widens the stencil until its fit is sound, and failing that lowers the degree. */
static slv_status search(const slv_site *site, const slv_spot *spot, const view *seen, draft *out,
                         bool *sound, slv_error *error)
{
    bool hemmed = seen->room != SLV_OPEN;
    int full_degree = hemmed ? SLV_MIN(2 * seen->reach - 2, HEMMED_DEGREE) : 2 * seen->reach - 2;
    *sound = false;
    for (int degree = full_degree; degree >= (seen->wide ? 0 : full_degree); degree--) {
        double per_term = hemmed ? HEMMED_POINTS_PER_TERM[degree > 2] : POINTS_PER_TERM;
        double needed = degree ? per_term * slv_fit_terms(site->grid->dimension, degree) : 1;
        for (int step = 0, tried = 0; pow(WIDENING, step) <= (seen->wide ? MOST_WIDENING : 1);
             step++) {
            select_points(site, spot, seen, pow(WIDENING, step), out);
            if (out->stencil.count < needed || out->stencil.count == tried) continue;
            tried = out->stencil.count;
            SLV_TRY(slv_fit(site, spot, degree, &out->stencil, out->rows, sound, error));
            out->stencil.trusted = (degree >= 2 || !spot->side) && seen->room != SLV_CRAMPED;
            out->stencil.strictness = hemmed ? 1 / NOISE_SHARE[degree > 2] : 0;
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
    size_t width = SLV_FIT_WIDTH((size_t)site->grid->dimension, (size_t)site->reach);
    slv_arena scratch = {0};
    draft out = {.points = SLV_NEW(&scratch, slv_shift, seen->count),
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

/* Bilinear over the corners in sight of the cell that holds `z`; with none, the nearest point. */
static slv_image interpolate(slv_site *site, const slv_spot *spot, const double eye[SLV_AXES],
                             const double z[SLV_AXES])
{
    slv_image image = {0};
    double total = 0;
    bool in_range = fmax(fabs(z[0]), fabs(z[1])) < SLV_FARTHEST;
    for (int corner = 0; in_range && corner < 4; corner++) {
        slv_shift shift = {(int32_t)floor(z[0]) + corner % 2, (int32_t)floor(z[1]) + corner / 2};
        double weight = (1 - fabs(z[0] - shift.i)) * (1 - fabs(z[1] - shift.j));
        if (weight < SLV_TIE || !slv_site_sees(site, spot, eye, shift)) continue;
        slv_site_reads(site, spot, shift);
        image.points[image.count] = shift;
        total += image.weights[image.count++] = weight;
    }
    for (int n = 0; n < image.count; n++) image.weights[n] /= total;
    return image;
}

void slv_images_at(slv_site *site, const slv_spot *spot, slv_image images[SLV_MAX_REACH])
{
    const double *spacing = site->grid->spacing;
    double eye[SLV_AXES];
    slv_site_eye(site, spot, eye);
    for (int g = 0; g < site->reach; g++) {
        double z[SLV_AXES] = {0};
        z[spot->axis] = spot->side * (g + 1);
        double depth = (z[spot->axis] - spot->offset[spot->axis]) * spacing[spot->axis] *
                       spot->normal[spot->axis];
        for (int d = 0; d < site->grid->dimension; d++)
            z[d] -= 2 * depth * spot->normal[d] / spacing[d];
        images[g] = interpolate(site, spot, eye, z);
    }
}

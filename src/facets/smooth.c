/* Tells the edges of a body from those that only its facets have, and gives each corner of a facet
 * the normal of the smooth surface there.
 *
 * Facets in one plane form a panel. The edge between two panels is smooth if
 * - they meet at a small angle,
 * - the arc that this angle suggests would stay close to both, as the grid sees it,
 * - neither is a flat face, far wider than the strip of a fillet beside it, and
 * - the bend goes on: one of them meets a third panel at a small angle too. */
#include "base/vectors.h"
#include "facets/steps.h"

static const double CREASE_COSINE = 0.86; /* a little over 30 degrees, for a prism of 12 sides */
static const double MOST_SAG = 0.15;      /* in spacings */
static const double FAR_WIDER = 4;

typedef struct {
    double middle[SLV_AXES], size; /* its centroid, and twice its area */
    uint32_t facets, neighbour;    /* the first that it meets at a small angle, plus 1 */
    bool bends_on;                 /* it meets another */
} panel;

typedef struct {
    slv_facets *facets;
    double (*normals)[SLV_AXES], *sizes;
    panel *panels;
    double sag;
} smoother;

static double cosine_across(const smoother *s, size_t facet, int edge)
{
    uint32_t next = s->facets->items[facet].beside[edge];
    return next == SLV_NO_FACET ? -1 : slv_dot(s->normals[facet], s->normals[next]);
}

static bool is_level(const smoother *s, size_t facet, int edge)
{
    if (cosine_across(s, facet, edge) < CREASE_COSINE) return false;
    const slv_facets *facets = s->facets;
    uint32_t next = facets->items[facet].beside[edge];
    double length =
        slv_distance(slv_corner(facets, facet, edge), slv_corner(facets, facet, edge + 1));
    double height = fmin(s->sizes[facet], s->sizes[next]) / length;
    return slv_distance(s->normals[facet], s->normals[next]) * height <= facets->fine_error;
}

static void measure_panels(const smoother *s)
{
    const slv_facets *facets = s->facets;
    for (size_t f = 0; f < facets->count; f++) {
        const slv_facet *facet = &facets->items[f];
        panel *own = &s->panels[facet->face];
        own->facets++;
        own->size += s->sizes[f];
        for (int k = 0; k < 3; k++) {
            slv_add_scaled(own->middle, s->sizes[f] / 3, slv_corner(facets, f, k), own->middle);
            if (cosine_across(s, f, k) < CREASE_COSINE) continue;
            uint32_t other = facets->items[facet->beside[k]].face;
            if (other == facet->face) continue;
            if (!own->neighbour) own->neighbour = other + 1;
            own->bends_on |= own->neighbour != other + 1;
        }
    }
}

/* Twice the distance of a panel's centroid from a facet's edge. */
static double width_of(const smoother *s, const panel *panel, size_t facet, int edge)
{
    double middle[SLV_AXES], normal[SLV_AXES];
    const double *a = slv_corner(s->facets, facet, edge),
                 *b = slv_corner(s->facets, facet, edge + 1);
    slv_scale(panel->middle, 1 / panel->size, middle);
    return 2 * slv_triangle_normal(a, b, middle, normal) / slv_distance(a, b);
}

static bool is_smooth(const smoother *s, size_t facet, int edge)
{
    if (cosine_across(s, facet, edge) < CREASE_COSINE) return false;
    const slv_facet *items = s->facets->items;
    uint32_t next = items[facet].beside[edge];
    const panel *a = &s->panels[items[facet].face], *b = &s->panels[items[next].face];
    if (a == b) return true;
    double widths[2] = {width_of(s, a, facet, edge), width_of(s, b, facet, edge)};
    double wider = fmax(widths[0], widths[1]);
    bool flat =
        wider > FAR_WIDER * fmin(widths[0], widths[1]) && (widths[0] == wider ? a : b)->facets > 1;
    return !flat && (a->bends_on || b->bends_on) &&
           slv_distance(s->normals[facet], s->normals[next]) * wider / 8 <= s->sag;
}

/* Marks the edges that fail a test as creases, on both sides, and groups the facets by them. */
static size_t group_by(const smoother *s, bool (*joins)(const smoother *, size_t, int))
{
    slv_facet *items = s->facets->items;
    for (size_t f = 0; f < s->facets->count; f++) items[f].creases = 7;
    for (size_t f = 0; f < s->facets->count; f++)
        for (int edge = 0; edge < 3; edge++) {
            if (items[f].beside[edge] < f || !joins(s, f, edge)) continue;
            items[f].creases &= ~(1U << (unsigned)edge);
            items[items[f].beside[edge]].creases &=
                ~(1U << (unsigned)slv_same_edge(s->facets, f, edge));
        }
    return slv_group_facets(s->facets);
}

/* A corner is 3 facet + its number there. Gives the next around its vertex, one way or the other,
 * or SLV_NO_FACET at a crease. */
static uint32_t next_around(const slv_facets *facets, uint32_t corner, bool back)
{
    const slv_facet *facet = &facets->items[corner / 3];
    int edge = (int)(corner + (back ? 2 : 0)) % 3;
    if (slv_is_crease(facet, edge)) return SLV_NO_FACET;
    return 3 * facet->beside[edge] +
           (uint32_t)(slv_same_edge(facets, corner / 3, edge) + !back) % 3;
}

static void edges_at(const slv_facets *facets, uint32_t corner, double edges[2][SLV_AXES])
{
    for (int k = 0; k < 2; k++)
        slv_way(slv_corner(facets, corner / 3, (int)corner % 3),
                slv_corner(facets, corner / 3, (int)corner % 3 + 1 + k), edges[k]);
}

/* Lists the corners around a vertex that smooth edges join to one of them. */
static size_t gather_fan(const slv_facets *facets, uint32_t first, bool *done, uint32_t *fan)
{
    size_t size = 1;
    fan[0] = first;
    done[first] = true;
    for (int back = 0; back < 2; back++)
        for (uint32_t corner = first;
             (corner = next_around(facets, corner, back)) != SLV_NO_FACET && !done[corner];) {
            done[corner] = true;
            fan[size++] = corner;
        }
    return size;
}

/* The normals are weighted by their facets' angles, which no choice of diagonals changes. At the
 * tip of a cone their mean suits none of the facets, and each keeps its own. */
static void bend_fan(const smoother *s, const uint32_t *fan, size_t size)
{
    double mean[SLV_AXES] = {0}, edges[2][SLV_AXES];
    for (size_t k = 0; k < size; k++) {
        edges_at(s->facets, fan[k], edges);
        double angle = atan2(s->sizes[fan[k] / 3], slv_dot(edges[0], edges[1]));
        slv_add_scaled(mean, angle, s->normals[fan[k] / 3], mean);
    }
    slv_normalize(mean);
    for (size_t k = 0; k < size; k++) {
        const double *own = s->normals[fan[k] / 3];
        edges_at(s->facets, fan[k], edges);
        double sag = fmax(fabs(slv_dot(mean, edges[0])), fabs(slv_dot(mean, edges[1]))) / 4;
        if (slv_dot(mean, own) < CREASE_COSINE || sag > 2 * s->sag) continue;
        for (int d = 0; d < SLV_AXES; d++)
            s->facets->bends[fan[k] / 3][fan[k] % 3][d] = (float)(mean[d] - own[d]);
    }
}

static bool smooth(smoother *s, slv_arena *scratch)
{
    slv_facets *facets = s->facets;
    facets->bends = slv_arena_take(&facets->arena, facets->count, sizeof *facets->bends);
    s->normals = slv_arena_take(scratch, facets->count, sizeof *s->normals);
    s->sizes = SLV_NEW(scratch, double, facets->count);
    bool *done = SLV_NEW(scratch, bool, 3 * facets->count);
    uint32_t *fan = SLV_NEW(scratch, uint32_t, 3 * facets->count);
    if (!facets->bends || scratch->failed) return false;
    for (size_t f = 0; f < facets->count; f++)
        s->sizes[f] = slv_facet_normal(facets, f, s->normals[f]);
    size_t panels = group_by(s, is_level);
    s->panels = SLV_NEW(scratch, panel, panels);
    if (!panels || !s->panels) return false;
    measure_panels(s);
    if (!group_by(s, is_smooth)) return false;
    for (uint32_t corner = 0; corner < 3 * facets->count; corner++)
        if (!done[corner]) bend_fan(s, fan, gather_fan(facets, corner, done, fan));
    return true;
}

bool slv_smooth_facets(slv_facets *facets, double spacing)
{
    slv_arena scratch = {0};
    bool good = smooth(&(smoother){.facets = facets, .sag = MOST_SAG * spacing}, &scratch);
    slv_arena_free(&scratch);
    return good;
}

void slv_smooth_normal(const slv_facets *facets, size_t facet, const double weights[3],
                       double normal[SLV_AXES])
{
    slv_facet_normal(facets, facet, normal);
    for (int k = 0; k < 3; k++)
        for (int d = 0; d < SLV_AXES; d++) normal[d] += weights[k] * facets->bends[facet][k][d];
    slv_normalize(normal);
}

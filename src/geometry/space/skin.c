/* A boundary as triangles about a spacing across. The corners of the wet pieces are gathered in
 * clusters, one for each corner of a cell, face, and way of facing. One of its members stands for
 * each cluster, and the triangles that join three clusters remain. */
#include "base/catalog.h"
#include "base/vectors.h"
#include "facets/facets.h"
#include "geometry/space/survey.h"

#include <stdlib.h>

/* Not quite half, so that no face along the grid lies on the border between clusters. */
static const double ROUNDING = 0.48710339;
/* Normals further apart than this, as on the two sides of a thin wing, are in different
 * clusters. */
static const double LEAST_COSINE = 0.7;
/* How much nearness to the cell's corner counts, against nearness to the rims. */
static const double CENTERING = 1e-3;

typedef struct {
    double node[SLV_AXES], facing[SLV_AXES];
    /* The squared distance from its rims is y . (form y - 2 pull) and a constant, with y = x -
     * node. */
    double form[SLV_AXES][SLV_AXES], pull[SLV_AXES];
    slv_surface_point chosen; /* with its cost for a weight */
    bool on_rim;
    size_t vertex; /* its number in the skin plus 1, or 0 */
} cluster;

typedef struct {
    size_t cluster;
    slv_surface_point point;
} member;

typedef struct {
    slv_geometry *geometry;
    slv_catalog cluster_keys, triangle_keys;
    cluster *clusters;
    member *rim; /* members on a rim */
    int *turns;  /* per triangle: how often its clusters came in rising order, less in falling */
    size_t cluster_capacity, rim_count, rim_capacity, turn_capacity;
} weaver;

/* The key's number. If it is new, there is room for it in an array. */
static bool look_up(weaver *w, slv_catalog *keys, slv_key key, void *array, size_t *capacity,
                    size_t size, size_t *number)
{
    if (!slv_geometry_reserve(w->geometry, array, capacity, keys->count, size)) return false;
    if (slv_catalog_number(keys, key, number)) return true;
    (void)slv_no_memory(&w->geometry->failure);
    return false;
}

static bool join_cluster(weaver *w, size_t face, member *member)
{
    const slv_grid *grid = w->geometry->grid;
    const slv_surface_point *point = &member->point;
    cluster fresh = {.chosen.weight = INFINITY};
    uint64_t node[SLV_AXES];
    for (int d = 0; d < SLV_AXES; d++) {
        node[d] = (uint64_t)fmax((point->x[d] - grid->lo[d]) / grid->spacing[d] + ROUNDING, 0);
        fresh.node[d] = grid->lo[d] + (double)node[d] * grid->spacing[d];
        fresh.facing[d] = point->normal[d];
    }
    for (uint64_t way = 0;; way++) {
        size_t count = w->cluster_keys.count;
        slv_key key = {{node[0] | node[1] << 32U, node[2] | way << 32U, face}};
        if (!look_up(w, &w->cluster_keys, key, &w->clusters, &w->cluster_capacity, sizeof fresh,
                     &member->cluster))
            return false;
        if (member->cluster == count) w->clusters[count] = fresh;
        if (member->cluster == count ||
            slv_dot(w->clusters[member->cluster].facing, point->normal) > LEAST_COSINE)
            return true;
    }
}

static void consider(const weaver *w, member member, bool on_rim)
{
    cluster *own = &w->clusters[member.cluster];
    double y[SLV_AXES];
    slv_way(own->node, member.point.x, y);
    member.point.weight = CENTERING * w->geometry->spacing * slv_dot(y, y);
    for (int d = 0; on_rim && d < SLV_AXES; d++)
        member.point.weight += y[d] * (slv_dot(own->form[d], y) - 2 * own->pull[d]);
    if (on_rim == own->on_rim && member.point.weight >= own->chosen.weight) return;
    own->chosen = member.point;
    own->on_rim = on_rim;
}

/* A cluster on the rim of its face stays there, and one at a corner of the rim stays at
 * the corner. */
static void note_rim(weaver *w, const member *own, const double other_end[SLV_AXES])
{
    cluster *cluster = &w->clusters[own->cluster];
    double along[SLV_AXES], y[SLV_AXES];
    slv_way(own->point.x, other_end, along);
    slv_way(cluster->node, own->point.x, y);
    double length = slv_normalize(along);
    for (int i = 0; i < SLV_AXES; i++)
        for (int j = 0; j < SLV_AXES; j++) {
            double entry = length * ((i == j) - along[i] * along[j]);
            cluster->form[i][j] += entry;
            cluster->pull[i] += entry * y[j];
        }
    if (slv_geometry_reserve(w->geometry, &w->rim, &w->rim_capacity, w->rim_count, sizeof *own))
        w->rim[w->rim_count++] = *own;
}

static void add_triangle(weaver *w, size_t a, size_t b, size_t c, int turn)
{
    size_t number, count = w->triangle_keys.count;
    if (a == b || b == c || c == a ||
        !look_up(w, &w->triangle_keys, slv_key_of_set(a, b, c), &w->turns, &w->turn_capacity,
                 sizeof(int), &number))
        return;
    if (number == count) w->turns[number] = 0;
    w->turns[number] += (a < b) + (b < c) + (c < a) == 2 ? turn : -turn;
}

/* A corner may lie just off an inequality's surface, and then takes its side from the middle. */
static slv_surface_point corner_of(const slv_survey *survey, const double x[SLV_AXES],
                                   const slv_surface_point *middle)
{
    slv_surface_point point = slv_lift(survey, x, false);
    if (!isfinite(slv_length(point.x) + slv_length(point.normal)) ||
        slv_distance(point.x, middle->x) > 4 * slv_largest(survey->geometry->grid->spacing))
        return *middle;
    if (survey->face.level && slv_dot(point.normal, middle->normal) < 0)
        slv_scale(point.normal, -1, point.normal);
    const slv_solid *solid = survey->body ? survey->body->solid : NULL;
    if (!solid || !solid->facets || survey->face.on_periodic_side) return point;
    double weights[3];
    slv_facet_weights(solid->facets, survey->face.facet, x, weights);
    slv_smooth_normal(solid->facets, survey->face.facet, weights, point.normal);
    slv_scale(point.normal, solid->vessel ? 1 : -1, point.normal);
    return point;
}

static void add_piece(const slv_survey *survey, const slv_flat *piece)
{
    weaver *w = survey->context;
    member corners[SLV_MOST_CORNERS];
    double x[SLV_AXES], area = 0;
    slv_flat_middle(piece, x);
    slv_surface_point middle = slv_lift(survey, x, false);
    if (isnan(middle.weight)) return;
    for (int k = 0; k < piece->count; k++) {
        corners[k].point = corner_of(survey, piece->x[k], &middle);
        if (!join_cluster(w, survey->face.number, &corners[k])) return;
        consider(w, corners[k], false);
    }
    for (int k = 0; k < piece->count; k++) {
        int next = (k + 1) % piece->count;
        double normal[SLV_AXES], size = slv_triangle_normal(x, piece->x[k], piece->x[next], normal);
        area += size * slv_dot(normal, middle.normal);
        if (!slv_is_rim(piece, k)) continue;
        note_rim(w, &corners[k], corners[next].point.x);
        note_rim(w, &corners[next], corners[k].point.x);
    }
    for (int k = 2; k < piece->count; k++)
        add_triangle(w, corners[0].cluster, corners[k - 1].cluster, corners[k].cluster,
                     area < 0 ? 1 : -1);
}

static bool collect(const weaver *w, slv_skin *skin)
{
    for (size_t k = 0; k < w->rim_count; k++) consider(w, w->rim[k], true);
    skin->vertices = calloc(w->cluster_keys.count + 1, sizeof *skin->vertices);
    skin->triangles = calloc(w->triangle_keys.count + 1, sizeof *skin->triangles);
    if (!skin->vertices || !skin->triangles) return false;
    for (size_t t = 0; t < w->triangle_keys.count; t++) {
        for (int k = 0; w->turns[t] && k < 3; k++) {
            cluster *own = &w->clusters[w->triangle_keys.keys[t].of[w->turns[t] > 0 ? k : 2 - k]];
            if (!own->vertex) {
                own->chosen.weight = 0;
                skin->vertices[skin->vertex_count++] = own->chosen;
                own->vertex = skin->vertex_count;
            }
            skin->triangles[skin->triangle_count][k] = own->vertex - 1;
        }
        skin->triangle_count += w->turns[t] != 0;
    }
    return true;
}

slv_status slv_geometry_skin(slv_geometry *geometry, int boundary, slv_skin *skin, slv_error *error)
{
    weaver w = {.geometry = geometry};
    *skin = (slv_skin){0};
    /* Pieces that were halved would not join up with their neighbours. */
    slv_survey_boundary(&(slv_survey){geometry, boundary, INFINITY, add_piece, .context = &w});
    slv_status status = slv_geometry_check(geometry, error);
    if (status == SLV_OK && !collect(&w, skin)) status = slv_no_memory(error);
    if (status != SLV_OK) slv_skin_free(skin);
    slv_catalog_free(&w.cluster_keys);
    slv_catalog_free(&w.triangle_keys);
    free(w.clusters);
    free(w.rim);
    free(w.turns);
    return status;
}

void slv_skin_free(slv_skin *skin)
{
    free(skin->vertices);
    free(skin->triangles);
    *skin = (slv_skin){0};
}

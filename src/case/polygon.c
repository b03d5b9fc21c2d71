/* Whether a polygon is simple, by the sweep of Shamos and Hoey: a line moves from left to right
 * and holds the edges that it cuts in order. The first two edges to meet are neighbours on the line
 * before they do, so only neighbours are tested. */
#include "case/polygon.h"

#include "base/memory.h"
#include "base/number.h"

#include <math.h>
#include <stdlib.h>

static const double same_point = 1e-13; /* of the extent: sin(2 pi) closes an outline to this */
static const double most_size = 1e150;  /* of a coordinate, so that products stay finite */

slv_status slv_polygon_add(slv_polygon *polygon, slv_vertex vertex, slv_error *error)
{
    if (polygon->count == SLV_MAX_VERTICES)
        return slv_refuse(error, vertex.where, "the polygon has more vertices than the limit of %d",
                          SLV_MAX_VERTICES);
    if (!(fabs(vertex.at[0]) < most_size && fabs(vertex.at[1]) < most_size))
        return slv_refuse(error, vertex.where, "a coordinate is beyond the limit of 1e150");
    if (!slv_reserve(&polygon->vertices, &polygon->capacity, polygon->count + 1, sizeof vertex))
        return slv_no_memory(error);
    polygon->vertices[polygon->count++] = vertex;
    return SLV_OK;
}

void slv_polygon_free(slv_polygon *polygon)
{
    free(polygon->vertices);
    *polygon = (slv_polygon){0};
}

void slv_polygon_reverse(slv_polygon *polygon, size_t first, size_t end)
{
    for (; first + 1 < end; first++, end--) {
        slv_vertex kept = polygon->vertices[first];
        polygon->vertices[first] = polygon->vertices[end - 1];
        polygon->vertices[end - 1] = kept;
    }
}

static double distance(const slv_vertex *a, const slv_vertex *b)
{
    return fmax(fabs(a->at[0] - b->at[0]), fabs(a->at[1] - b->at[1]));
}

static void drop_repeats(slv_polygon *polygon)
{
    slv_vertex *vertices = polygon->vertices;
    double extent = 0;
    for (size_t k = 0; k < polygon->count; k++)
        extent = fmax(extent, distance(&vertices[0], &vertices[k]));
    size_t kept = 0;
    for (size_t k = 0; k < polygon->count; k++)
        if (kept == 0 || distance(&vertices[kept - 1], &vertices[k]) > same_point * extent)
            vertices[kept++] = vertices[k];
    while (kept > 1 && distance(&vertices[kept - 1], &vertices[0]) <= same_point * extent) kept--;
    polygon->count = kept;
}

/* 1 if c is to the left of the line from a to b, -1 if to the right, and 0 if on it. */
static int side(const slv_vertex *a, const slv_vertex *b, const slv_vertex *c)
{
    double ux = b->at[0] - a->at[0], uy = b->at[1] - a->at[1];
    double vx = c->at[0] - a->at[0], vy = c->at[1] - a->at[1];
    double product = uy * vx, cross = fma(ux, vy, -product) - fma(uy, vx, -product);
    return (cross > 0) - (cross < 0);
}

/* The order of the sweep. Breaking ties by y tilts the line, so no edge is parallel to it. */
static int sweep_order(const slv_vertex *a, const slv_vertex *b)
{
    int axis = a->at[0] == b->at[0];
    return (a->at[axis] > b->at[axis]) - (a->at[axis] < b->at[axis]);
}

static int by_sweep_order(const void *a, const void *b)
{
    return sweep_order(*(const slv_vertex *const *)a, *(const slv_vertex *const *)b);
}

/* The edges on the line form a skip list; 12 levels of 4 each cover the largest polygon. */
enum { LEVELS = 12 };

typedef struct {
    const slv_vertex *start, *end; /* in the order of the sweep */
    int levels;
    int below[LEVELS], above[LEVELS];
} edge;

typedef struct {
    edge *edges; /* edge k follows vertex k; one more is the head of the circular list */
    int head;
    uint64_t seed;
    const slv_vertex *fault[2];
} sweep;

static bool meet(const edge *a, const edge *b)
{
    /* Edges with a common vertex meet elsewhere only by folding back, which insertion sees. */
    if (a->start == b->start || a->start == b->end || a->end == b->start || a->end == b->end)
        return false;
    /* Both are on the line, so edges in one straight line overlap. */
    return side(a->start, a->end, b->start) * side(a->start, a->end, b->end) <= 0 &&
           side(b->start, b->end, a->start) * side(b->start, b->end, a->end) <= 0;
}

static void test(sweep *line, int a, int b)
{
    if (a == line->head || b == line->head || !meet(&line->edges[a], &line->edges[b])) return;
    line->fault[0] = line->edges[a].start;
    line->fault[1] = line->edges[b].start;
}

static void insert(sweep *line, int k)
{
    edge *edges = line->edges, *new = &edges[k];
    line->seed = line->seed * 6364136223846793005U + 1442695040888963407U;
    new->levels = 1;
    for (uint64_t bits = line->seed >> 32U; new->levels < LEVELS &&bits % 4 == 0; bits /= 4)
        new->levels++;
    int below = line->head;
    for (int level = LEVELS - 1; level >= 0; level--) {
        for (int next; (next = edges[below].above[level]) != line->head; below = next) {
            const edge *old = &edges[next];
            int order =
                side(old->start, old->end, old->start == new->start ? new->end : new->start);
            if (order == 0) {
                line->fault[0] = new->start;
                line->fault[1] = old->start;
            }
            if (order <= 0) break;
        }
        if (level >= new->levels) continue;
        new->below[level] = below;
        new->above[level] = edges[below].above[level];
        edges[new->above[level]].below[level] = edges[below].above[level] = k;
    }
    test(line, k, new->below[0]);
    test(line, k, new->above[0]);
}

static void withdraw(sweep *line, int k)
{
    edge *edges = line->edges, *old = &edges[k];
    for (int level = 0; level < old->levels; level++) {
        edges[old->below[level]].above[level] = old->above[level];
        edges[old->above[level]].below[level] = old->below[level];
    }
    test(line, old->below[0], old->above[0]);
}

static void run_sweep(sweep *line, const slv_vertex *vertices, const slv_vertex **sorted)
{
    int n = line->head;
    for (int level = 0; level < LEVELS; level++)
        line->edges[n].below[level] = line->edges[n].above[level] = n;
    for (int k = 0; k < n; k++) {
        const slv_vertex *a = &vertices[k], *b = &vertices[(k + 1) % n];
        bool forward = sweep_order(a, b) < 0;
        line->edges[k] = (edge){.start = forward ? a : b, .end = forward ? b : a};
        sorted[k] = a;
    }
    qsort((void *)sorted, (size_t)n, sizeof(slv_vertex *), by_sweep_order);
    for (int k = 0; k < n && !line->fault[0]; k++) {
        if (k + 1 < n && sweep_order(sorted[k], sorted[k + 1]) == 0) {
            line->fault[0] = sorted[k];
            line->fault[1] = sorted[k + 1];
            return;
        }
        int after = (int)(sorted[k] - vertices), both[2] = {(after + n - 1) % n, after};
        for (int j = 0; j < 2; j++)
            if (line->edges[both[j]].end == sorted[k]) withdraw(line, both[j]);
        for (int j = 0; j < 2; j++)
            if (line->edges[both[j]].start == sorted[k]) insert(line, both[j]);
    }
}

static slv_status refuse_crossing(const slv_vertex *a, const slv_vertex *b, slv_error *error)
{
    return slv_refuse(error, SLV_MAX(a, b)->where,
                      "the polygon crosses or touches itself: an edge at (%s, %s) meets one at "
                      "(%s, %s); list the vertices in order around the outline",
                      slv_rounded(a->at[0], 8).text, slv_rounded(a->at[1], 8).text,
                      slv_rounded(b->at[0], 8).text, slv_rounded(b->at[1], 8).text);
}

slv_status slv_polygon_check(slv_polygon *polygon, slv_where where, slv_error *error)
{
    drop_repeats(polygon);
    const slv_vertex *vertices = polygon->vertices;
    size_t n = polygon->count;
    if (n < 3)
        return slv_refuse(error, where,
                          "a polygon needs at least 3 different vertices, and this one has %zu", n);
    sweep line = {.edges = calloc(n + 1, sizeof(edge)), .head = (int)n};
    const slv_vertex **sorted = (const slv_vertex **)calloc(n, sizeof(slv_vertex *));
    bool allocated = line.edges && sorted;
    if (allocated) run_sweep(&line, vertices, sorted);
    size_t first = allocated ? (size_t)(sorted[0] - vertices) : 0;
    free(line.edges);
    free((void *)sorted);
    if (!allocated) return slv_no_memory(error);
    if (line.fault[0]) return refuse_crossing(line.fault[0], line.fault[1], error);
    /* The leftmost vertex is convex, so the turn there is the turn of the whole. */
    if (side(&vertices[first], &vertices[(first + 1) % n], &vertices[(first + n - 1) % n]) < 0)
        slv_polygon_reverse(polygon, 0, n);
    return SLV_OK;
}

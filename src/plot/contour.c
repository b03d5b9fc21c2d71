/* Marching squares. A contour is followed from cell to cell with the higher values on its left, so
 * that it becomes one path: dashes then run on, and vector files stay small.
 *
 * A cell's corners are numbered anticlockwise from its lower left, and edge e leaves corner e. */
#include "plot/plane.h"

#include <string.h>

static const int corner_at[4][2] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
static const int across_edge[4][2] = {{0, -1}, {1, 0}, {0, 1}, {-1, 0}};

typedef struct {
    const slv_plane *plane;
    double level;
    unsigned char *seen; /* per cell, a bit for each edge by which a contour has entered */
    void (*reach)(void *data, double x, double y, bool draw);
    void *data;
} tracer;

typedef struct {
    slv_index i, j;
    double excess[4]; /* of each corner over the level */
} cell;

/* False if the cell lies outside or lacks a value. */
static bool load(const tracer *t, slv_index i, slv_index j, cell *c)
{
    const slv_index *count = t->plane->lattice.count;
    if (i < 0 || j < 0 || i + 1 >= count[0] || j + 1 >= count[1]) return false;
    *c = (cell){.i = i, .j = j};
    for (int k = 0; k < 4; k++) {
        slv_index at = (j + corner_at[k][1]) * count[0] + i + corner_at[k][0];
        c->excess[k] = t->plane->values[at] - t->level;
        if (!isfinite(c->excess[k])) return false;
    }
    return true;
}

static bool enters(const cell *c, int edge)
{
    return c->excess[edge] > 0 && c->excess[(edge + 1) % 4] <= 0;
}

static bool leaves(const cell *c, int edge)
{
    return c->excess[edge] <= 0 && c->excess[(edge + 1) % 4] > 0;
}

/* In a saddle, the value in the middle decides which corners are joined. */
static int way_out(const cell *c, int entry)
{
    int turn = c->excess[0] + c->excess[1] + c->excess[2] + c->excess[3] > 0 ? 1 : 3;
    int edge = (entry + turn) % 4;
    while (!leaves(c, edge)) edge = (edge + turn) % 4;
    return edge;
}

static void reach_edge(const tracer *t, const cell *c, int edge, bool draw)
{
    const int *from = corner_at[edge], *to = corner_at[(edge + 1) % 4];
    double share = c->excess[edge] / (c->excess[edge] - c->excess[(edge + 1) % 4]);
    const slv_lattice *lattice = &t->plane->lattice;
    t->reach(t->data,
             slv_lattice_position(lattice, 0, (double)c->i + from[0] + share * (to[0] - from[0])),
             slv_lattice_position(lattice, 1, (double)c->j + from[1] + share * (to[1] - from[1])),
             draw);
}

static unsigned char *marks(const tracer *t, const cell *c)
{
    return &t->seen[c->j * t->plane->lattice.count[0] + c->i];
}

static bool step_across(const tracer *t, const cell *from, int edge, cell *to)
{
    return load(t, from->i + across_edge[edge][0], from->j + across_edge[edge][1], to);
}

static void follow(const tracer *t, cell c, int entry)
{
    reach_edge(t, &c, entry, false);
    while (!(*marks(t, &c) >> entry & 1)) {
        *marks(t, &c) |= (unsigned char)(1U << entry);
        int edge = way_out(&c, entry);
        reach_edge(t, &c, edge, true);
        if (!step_across(t, &c, edge, &c)) return;
        entry = (edge + 2) % 4;
    }
}

static void start_contours(const tracer *t, bool open)
{
    const slv_index *count = t->plane->lattice.count;
    for (slv_index j = 0; j + 1 < count[1]; j++) {
        const double *below = t->plane->values + j * count[0], *above = below + count[0];
        for (slv_index i = 0; i + 1 < count[0]; i++) {
            int high = (below[i] > t->level) + (below[i + 1] > t->level) + (above[i] > t->level) +
                       (above[i + 1] > t->level);
            cell c, before;
            if (high % 4 == 0 || !load(t, i, j, &c)) continue;
            for (int edge = 0; edge < 4; edge++)
                if (enters(&c, edge) && !(*marks(t, &c) >> edge & 1) &&
                    !(open && step_across(t, &c, edge, &before)))
                    follow(t, c, edge);
        }
    }
}

void slv_trace_contours(const slv_plane *plane, double level, unsigned char *seen,
                        void (*reach)(void *data, double x, double y, bool draw), void *data)
{
    memset(seen, 0, (size_t)slv_lattice_size(&plane->lattice));
    tracer t = {plane, level, seen, reach, data};
    /* Contours with ends go first, each from its start; those that remain are loops. */
    start_contours(&t, true);
    start_contours(&t, false);
}

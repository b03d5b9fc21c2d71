/* An exact distance transform, one axis after another. Seen from a line, a site at the position p
 * along it and the distance h from it is the parabola (i - p)^2 + h^2, and the nearest site is the
 * lowest of them. In each plane, the sites of one x make an envelope along y. The lowest pieces of
 * those at a row's y make the envelope along that row. */
#include "output/nearest.h"

#include <math.h>
#include <stdlib.h>

typedef struct {
    size_t site;
    slv_index at;  /* p */
    double square; /* h^2 */
    double from;   /* the i past which it is the lowest */
} piece;

/* The pieces of an envelope that have not been passed yet. */
typedef struct {
    piece *first, *end;
} envelope;

struct slv_nearest {
    const slv_ijk *sites;
    size_t count;
    slv_index plane;   /* that the columns are for */
    envelope *columns; /* one for each x that has a site */
    size_t column_count;
    piece *column_pieces, *row_pieces;
};

static int compare_sites(const void *first, const void *second)
{
    const slv_ijk *a = first, *b = second;
    for (int axis = 0; axis < SLV_INDICES; axis++)
        if (a->of[axis] != b->of[axis]) return a->of[axis] < b->of[axis] ? -1 : 1;
    return 0;
}

static bool starts_column(const slv_ijk *sites, size_t n)
{
    return n == 0 || sites[n].of[0] != sites[n - 1].of[0];
}

slv_nearest *slv_nearest_create(slv_ijk *sites, size_t count, slv_arena *arena)
{
    qsort(sites, count, sizeof *sites, compare_sites);
    size_t columns = 0;
    for (size_t n = 0; n < count; n++) columns += starts_column(sites, n);
    const slv_nearest made = {.sites = sites,
                              .count = count,
                              .plane = INT64_MIN,
                              .columns = SLV_NEW(arena, envelope, columns),
                              .column_count = columns,
                              .column_pieces = SLV_NEW(arena, piece, count),
                              .row_pieces = SLV_NEW(arena, piece, columns)};
    slv_nearest *nearest = SLV_NEW(arena, slv_nearest, 1);
    if (!nearest || arena->failed) return NULL;
    *nearest = made;
    return nearest;
}

static double square_of(slv_index distance)
{
    return (double)distance * (double)distance;
}

/* Positions must not fall. The parabolas of a < b meet at (a + b + (h_b^2 - h_a^2) / (b -
 * a)) / 2. */
static void add_parabola(envelope *lowest, size_t site, slv_index at, double square)
{
    piece next = {site, at, square, -INFINITY};
    for (; lowest->end > lowest->first; lowest->end--) {
        const piece *last = lowest->end - 1;
        if (last->at == at && last->square <= square) return;
        if (last->at == at) continue;
        double shift = (square - last->square) / (double)(at - last->at);
        next.from = ((double)(last->at + at) + shift) / 2;
        if (next.from > last->from) break;
    }
    *lowest->end++ = next;
}

/* Places must not fall. */
static const piece *lowest_at(envelope *lowest, slv_index i)
{
    while (lowest->first + 1 < lowest->end && lowest->first[1].from < (double)i) lowest->first++;
    return lowest->first;
}

static void turn_to_plane(slv_nearest *self, slv_index plane)
{
    size_t columns = 0;
    for (size_t n = 0; n < self->count; n++) {
        if (starts_column(self->sites, n))
            self->columns[columns++] = (envelope){self->column_pieces + n, self->column_pieces + n};
        add_parabola(&self->columns[columns - 1], n, self->sites[n].of[1],
                     square_of(self->sites[n].of[2] - plane));
    }
    self->plane = plane;
}

void slv_nearest_in_row(slv_nearest *nearest, slv_ijk first, size_t count, size_t *site)
{
    if (first.of[2] != nearest->plane) turn_to_plane(nearest, first.of[2]);
    envelope row = {nearest->row_pieces, nearest->row_pieces};
    for (size_t c = 0; c < nearest->column_count; c++) {
        const piece *best = lowest_at(&nearest->columns[c], first.of[1]);
        add_parabola(&row, best->site, nearest->sites[best->site].of[0],
                     best->square + square_of(best->at - first.of[1]));
    }
    for (size_t i = 0; i < count; i++) site[i] = lowest_at(&row, first.of[0] + (slv_index)i)->site;
}

#include "interior/sweeper.h"

#include <math.h>
#include <omp.h>
#include <string.h>

_Static_assert((int)SLV_TALLIED == (int)SLV_MAX_VARIABLES, "the maxima must hold every variable");

enum {
    MAXIMA = sizeof(slv_maxima) / sizeof(double),
    TILES_PER_THREAD = 10, /* so that a thread that is held up, or meets a flame, gets fewer */
    LEAST_DEPTH = 20,      /* along the last axis; each tile repeats the work of about one slice */
    MOST_FACES = 64 * SLV_GROUP /* listed ones, handed to a thread at a time */
};

static slv_index pieces_of(slv_index length, slv_index most)
{
    return (length + most - 1) / most;
}

/* Into how many tiles a block is cut along each axis. Its columns are given in groups. */
static slv_ijk count_tiles(const slv_sweep_entry *kernels, int dimension, slv_ijk extent,
                           slv_index team)
{
    slv_ijk count = {{pieces_of(extent.of[0] * SLV_GROUP, kernels->strip), 1, 1}};
    if (dimension == 1 || !count.of[0]) return count;
    slv_index layers = team;
    if (dimension == 3) {
        count.of[1] = pieces_of(extent.of[1], kernels->band);
        layers = pieces_of(team, count.of[0] * count.of[1]);
    }
    slv_index depth = extent.of[dimension - 1];
    slv_index wanted = pieces_of(TILES_PER_THREAD * team, layers * count.of[0] * count.of[1]);
    slv_index rounds = SLV_MAX(SLV_MIN(wanted, depth / (layers * LEAST_DEPTH)), 1);
    if (team > 1) count.of[dimension - 1] = SLV_MIN(rounds * layers, depth);
    return count;
}

slv_status slv_sweeper_create(slv_sweeper *sweeper, const slv_sweep_entry *kernels,
                              const slv_mesh *mesh, const slv_ranks *ranks, int threads,
                              slv_arena *arena, slv_error *error)
{
    const slv_index *to = mesh->points.to;
    slv_ijk extent = {{pieces_of(to[0], SLV_GROUP), to[1], to[2]}};
    slv_ijk count = count_tiles(kernels, mesh->dimension, extent, threads);
    slv_range all = {.to = {count.of[0], count.of[1], count.of[2]}};
    *sweeper = (slv_sweeper){.kernels = kernels,
                             .mesh = mesh,
                             .ranks = ranks,
                             .threads = threads,
                             .tiles = SLV_NEW(arena, slv_range, slv_range_size(all)),
                             .taken = SLV_NEW(arena, bool, slv_range_size(all)),
                             .work = slv_arena_take(arena, (size_t)threads, kernels->work_bytes)};
    if (arena->failed) return slv_no_memory(error);
    SLV_POINTS (at, all) {
        slv_range *tile = &sweeper->tiles[sweeper->tile_count++];
        for (int d = 0; d < SLV_INDICES; d++) {
            slv_index unit = d ? 1 : SLV_GROUP;
            tile->from[d] = extent.of[d] * at.of[d] / count.of[d] * unit;
            tile->to[d] = extent.of[d] * (at.of[d] + 1) / count.of[d] * unit;
        }
    }
    return SLV_OK;
}

void slv_sweeper_reset(const slv_sweeper *sweeper)
{
    memset(sweeper->taken, 0, sweeper->tile_count * sizeof *sweeper->taken);
}

static void merge(const slv_maxima *own, slv_maxima *all)
{
    const double *from = (const double *)own;
    double *to = (double *)all;
#pragma omp critical(slv_maxima)
    for (int n = 0; n < MAXIMA; n++) to[n] = SLV_MAX(to[n], from[n]);
}

void slv_sweep_faces(const slv_sweeper *sweeper, const slv_face_set *faces, const slv_pass *pass)
{
    for (const slv_face_list *list = faces->lists; list < faces->lists + SLV_AXES; list++) {
#pragma omp for schedule(dynamic) nowait
        for (size_t f = 0; f < list->count; f += MOST_FACES)
            sweeper->kernels->faces(sweeper->mesh, pass, list, f,
                                    SLV_MIN(f + MOST_FACES, list->count));
    }
#pragma omp barrier
}

void slv_sweep_tiles(const slv_sweeper *sweeper, slv_tile_job *kernel, const void *job,
                     slv_maxima *maxima)
{
    slv_maxima found = {0};
    size_t count = sweeper->tile_count, threads = (size_t)omp_get_num_threads();
    size_t thread = (size_t)omp_get_thread_num();
    char *work = sweeper->work + thread * sweeper->kernels->work_bytes;
    /* A thread takes the same tiles in every pass, which its cache may still hold. Then it helps
     * the others, from the far ends of their shares. */
    size_t first = count * thread / threads, own = count * (thread + 1) / threads - first;
    for (size_t n = 0; n < count; n++) {
        size_t t = n < own ? first + n : (first + count - 1 - (n - own)) % count;
        bool taken;
#pragma omp atomic capture
        {
            taken = sweeper->taken[t];
            sweeper->taken[t] = true;
        }
        if (!taken) kernel(sweeper->mesh, job, sweeper->tiles[t], &found, work);
    }
    merge(&found, maxima);
}

slv_maxima slv_sweep(const slv_sweeper *sweeper, slv_tile_job *kernel, const void *job)
{
    slv_maxima maxima = {0};
    slv_sweeper_reset(sweeper);
#pragma omp parallel num_threads(sweeper->threads)
    slv_sweep_tiles(sweeper, kernel, job, &maxima);
    slv_ranks_max(sweeper->ranks, (double *)&maxima, MAXIMA);
    return maxima;
}

static double speed_in(const slv_sweeper *sweeper, const slv_survey *survey, int axis,
                       slv_range tile)
{
    slv_maxima found = {0};
    sweeper->kernels->survey(sweeper->mesh, survey, tile, &found, sweeper->work);
    return found.speed[axis];
}

bool slv_find_speed(const slv_sweeper *sweeper, const slv_survey *survey, int axis, double speed,
                    slv_ijk *point)
{
    for (size_t t = 0; t < sweeper->tile_count; t++) {
        slv_range tile = sweeper->tiles[t];
        if (speed_in(sweeper, survey, axis, tile) < speed) continue;
        for (int d = SLV_INDICES - 1; d >= 0; d--)
            for (slv_index unit = d ? 1 : SLV_GROUP; slv_range_extent(tile, d) > unit;) {
                slv_range half = tile;
                half.to[d] = tile.from[d] + slv_range_extent(tile, d) / unit / 2 * unit;
                bool within = speed_in(sweeper, survey, axis, half) >= speed;
                *(within ? &tile.to[d] : &tile.from[d]) = half.to[d];
            }
        *point = slv_range_first(tile);
        point->of[0] = SLV_MIN(tile.from[0] + SLV_GROUP / 2, sweeper->mesh->points.to[0] - 1);
        return true;
    }
    return false;
}

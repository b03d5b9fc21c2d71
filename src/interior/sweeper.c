#include "interior/sweeper.h"

#include <math.h>
#include <omp.h>
#include <string.h>

_Static_assert((int)SLV_TALLIED == (int)SLV_MAX_VARIABLES, "the maxima must hold every variable");

enum {
    MAXIMA = sizeof(slv_maxima) / sizeof(double),
    BANDS_PER_THREAD = 10, /* so that a thread that is held up, or meets a flame, gets fewer */
    LEAST_BAND = 20,       /* rows; each band repeats the work of about one */
    GROUPS_AT_A_TIME = 16  /* of listed faces, handed to a thread */
};

slv_status slv_sweeper_create(slv_sweeper *sweeper, const slv_sweep_entry *kernels,
                              const slv_mesh *mesh, const slv_ranks *ranks, int threads,
                              slv_arena *arena, slv_error *error)
{
    slv_index rows = slv_range_extent(mesh->points, 1), team = threads;
    slv_index groups = (slv_range_extent(mesh->points, 0) + SLV_GROUP - 1) / SLV_GROUP;
    slv_index strips = (groups * SLV_GROUP + SLV_STRIP - 1) / SLV_STRIP;
    slv_index rounds = SLV_MIN(BANDS_PER_THREAD, SLV_MAX(rows / (team * LEAST_BAND), 1));
    slv_index bands = SLV_MIN(team > 1 ? rounds * team : 1, rows), count = bands * strips;
    *sweeper = (slv_sweeper){.kernels = kernels,
                             .mesh = mesh,
                             .ranks = ranks,
                             .threads = threads,
                             .tiles = SLV_NEW(arena, slv_range, count),
                             .taken = SLV_NEW(arena, bool, count),
                             .work = slv_arena_take(arena, (size_t)threads, kernels->work_bytes)};
    if (arena->failed) return slv_no_memory(error);
    for (slv_index b = 0; b < bands; b++)
        for (slv_index s = 0; s < strips; s++)
            sweeper->tiles[sweeper->tile_count++] =
                (slv_range){{groups * s / strips * SLV_GROUP, rows * b / bands, 0},
                            {groups * (s + 1) / strips * SLV_GROUP, rows * (b + 1) / bands,
                             mesh->points.to[2]}};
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
#pragma omp for schedule(dynamic, GROUPS_AT_A_TIME)
    for (size_t f = 0; f < faces->patches.stride; f += SLV_GROUP) {
        const slv_face_list *list = &faces->lists[SLV_AXES - 1];
        while (list->flux > faces->patches.flux + f) list--;
        sweeper->kernels->faces(sweeper->mesh, pass, list,
                                (size_t)(faces->patches.flux + f - list->flux));
    }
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

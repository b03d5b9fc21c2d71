#include "interior/sweeper.h"

#include <math.h>
#include <omp.h>
#include <string.h>

enum {
    BANDS_PER_THREAD = 10, /* so that a thread that is held up, or meets a flame, gets fewer */
    LEAST_BAND = 20,       /* rows; each band repeats the work of about one */
    GROUPS_AT_A_TIME = 16  /* of listed faces, handed to a thread */
};

slv_status slv_sweeper_create(slv_sweeper *sweeper, const slv_sweep_entry *kernels,
                              const slv_mesh *mesh, int variables, int threads, slv_arena *arena,
                              slv_error *error)
{
    slv_index rows = slv_range_extent(mesh->points, 1), team = threads;
    slv_index groups = (slv_range_extent(mesh->points, 0) + SLV_GROUP - 1) / SLV_GROUP;
    slv_index strips = (groups * SLV_GROUP + SLV_STRIP - 1) / SLV_STRIP;
    slv_index rounds = SLV_MIN(BANDS_PER_THREAD, SLV_MAX(rows / (team * LEAST_BAND), 1));
    slv_index bands = SLV_MIN(team > 1 ? rounds * team : 1, rows), count = bands * strips;
    *sweeper = (slv_sweeper){.kernels = kernels,
                             .mesh = mesh,
                             .variables = variables,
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

void slv_sweeper_reset(slv_sweeper *sweeper)
{
    memset(sweeper->taken, 0, sweeper->tile_count * sizeof *sweeper->taken);
}

static void merge(const slv_sweeper *sweeper, const slv_survey *survey, size_t failed,
                  slv_maxima *all)
{
#pragma omp critical(slv_maxima)
    {
        all->failed += (double)failed;
        all->stiffness = fmax(all->stiffness, survey->stiffness);
        for (int d = 0; d < SLV_AXES; d++) all->speed[d] = fmax(all->speed[d], survey->speed[d]);
        for (int k = 0; k < sweeper->variables; k++)
            all->scale[k] = fmax(all->scale[k], survey->scale[k]);
    }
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

void slv_sweep_tiles(const slv_sweeper *sweeper, const slv_pass *pass, slv_findings findings,
                     slv_maxima *maxima)
{
    double scale[SLV_MAX_VARIABLES] = {0};
    slv_survey survey = {.scale = scale, .wants_stiffness = findings == SLV_FIND_STIFFNESS_TOO};
    size_t count = sweeper->tile_count, threads = (size_t)omp_get_num_threads();
    size_t thread = (size_t)omp_get_thread_num(), failed = 0;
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
        if (!taken)
            failed += sweeper->kernels->pass(sweeper->mesh, pass, sweeper->tiles[t],
                                             findings ? &survey : NULL, work);
    }
    if (findings || failed) merge(sweeper, &survey, failed, maxima);
}

void slv_sweep_survey(const slv_sweeper *sweeper, const double *field, double time,
                      slv_maxima *maxima)
{
    double scale[SLV_MAX_VARIABLES] = {0};
    slv_survey survey = {.scale = scale, .wants_stiffness = true};
    size_t failed = 0;
#pragma omp for schedule(dynamic) nowait
    for (size_t t = 0; t < sweeper->tile_count; t++)
        failed += sweeper->kernels->survey(sweeper->mesh, field, time, sweeper->tiles[t], &survey);
    merge(sweeper, &survey, failed, maxima);
}

static double speed_in(const slv_sweeper *sweeper, const double *field, double time, int axis,
                       slv_range tile)
{
    double scale[SLV_MAX_VARIABLES] = {0};
    slv_survey survey = {.scale = scale};
    sweeper->kernels->survey(sweeper->mesh, field, time, tile, &survey);
    return survey.speed[axis];
}

bool slv_find_speed(const slv_sweeper *sweeper, const double *field, double time, int axis,
                    double speed, slv_ijk *point)
{
    for (size_t t = 0; t < sweeper->tile_count; t++) {
        slv_range tile = sweeper->tiles[t];
        if (speed_in(sweeper, field, time, axis, tile) < speed) continue;
        for (int d = SLV_INDICES - 1; d >= 0; d--)
            for (slv_index unit = d ? 1 : SLV_GROUP; slv_range_extent(tile, d) > unit;) {
                slv_range half = tile;
                half.to[d] = tile.from[d] + slv_range_extent(tile, d) / unit / 2 * unit;
                bool within = speed_in(sweeper, field, time, axis, half) >= speed;
                *(within ? &tile.to[d] : &tile.from[d]) = half.to[d];
            }
        *point = slv_range_first(tile);
        point->of[0] = SLV_MIN(tile.from[0] + SLV_GROUP / 2, sweeper->mesh->points.to[0] - 1);
        return true;
    }
    return false;
}

#include "grid/mesh.h"

#include <string.h>
#include <sys/mman.h>

enum {
    HUGE_PAGE = 2 << 20,
    PAGE = 4096,
    STAGGER = 17 * SLV_GROUP /* values between fields, so that they fall on different cache sets */
};

static slv_index whole_groups(slv_index count)
{
    return (count + SLV_GROUP - 1) / SLV_GROUP * SLV_GROUP;
}

slv_layout slv_layout_of(const slv_grid *grid, slv_range own, slv_index halo)
{
    slv_index padding = whole_groups(SLV_MAX(halo, 1));
    slv_index pitch = 2 * padding + whole_groups(slv_range_extent(own, 0));
    /* An odd number of cache lines keeps the rows of a stencil in different cache sets. */
    if (pitch / SLV_GROUP % 2 == 0) pitch += SLV_GROUP;
    slv_range stored =
        slv_range_widen(slv_range_from(own, slv_range_first(own)), grid->dimension, halo);
    stored.from[0] = -padding;
    stored.to[0] = pitch - padding;
    return (slv_layout){stored, halo, pitch, slv_range_extent(stored, 1)};
}

static size_t values_in(const slv_layout *layout, int components)
{
    return (size_t)(slv_range_size(layout->stored) * components) + SLV_GROUP;
}

unsigned char *slv_new_flags(const slv_layout *layout, slv_arena *arena)
{
    unsigned char *flags = SLV_NEW(arena, unsigned char, values_in(layout, 1));
    return flags ? flags - slv_offset(layout, 1, slv_range_first(layout->stored)) : NULL;
}

double *slv_new_field(const slv_layout *layout, int components, int number, int threads,
                      slv_arena *arena)
{
    size_t stagger = (size_t)number * STAGGER;
    size_t bytes = (values_in(layout, components) + stagger) * sizeof(double);
    char *memory = slv_arena_take(arena, bytes, 1);
    if (!memory) return NULL;
#ifdef MADV_HUGEPAGE
    size_t skipped = -(uintptr_t)memory % HUGE_PAGE;
    if (bytes > skipped + HUGE_PAGE)
        madvise(memory + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
        /* Touched now, and by the threads that will use it, which places it in their memory. */
#pragma omp parallel for num_threads(threads) schedule(static)
    for (size_t at = 0; at < bytes; at += PAGE) ((volatile char *)memory)[at] = 0;
    return (double *)memory + stagger -
           slv_offset(layout, components, slv_range_first(layout->stored));
}

static const double *new_coordinates(const slv_mesh *mesh, const slv_grid *grid, int axis,
                                     slv_arena *arena)
{
    slv_index margin = mesh->layout.halo + (slv_index)3 * SLV_GROUP; /* for loops that run ahead */
    slv_index count = slv_range_extent(mesh->points, axis) + 2 * margin;
    double *x = SLV_NEW(arena, double, count);
    for (slv_index i = 0; x && i < count; i++)
        x[i] = slv_coordinate(grid, axis, mesh->first.of[axis] - margin + i);
    return x ? x + margin : NULL;
}

/* Returns the number of a row's spans, and writes them unless `spans` is null. */
static size_t row_spans(const slv_mesh *mesh, slv_ijk row, slv_span *spans)
{
    const unsigned char *kind = slv_kind_at(mesh, row);
    size_t count = 0;
    for (int32_t i = 0, end = -1; i < mesh->points.to[0]; i += SLV_GROUP) {
        if (!memchr(kind + i, SLV_IS_FLUID, SLV_GROUP)) continue;
        if (i != end) count++;
        if (spans && i != end) spans[count - 1].from = i;
        end = i + SLV_GROUP;
        if (spans) spans[count - 1].to = end;
    }
    return count;
}

static void find_spans(slv_mesh *mesh, slv_arena *arena)
{
    size_t *first = SLV_NEW(arena, size_t, slv_range_rows(mesh->points) + 1), total = 0;
    if (!first) return;
    SLV_ROWS (row, mesh->points)
        first[slv_row_number(mesh->points, row) + 1] = total += row_spans(mesh, row, NULL);
    slv_span *spans = SLV_NEW(arena, slv_span, total);
    if (!spans) return;
    SLV_ROWS (row, mesh->points)
        row_spans(mesh, row, spans + first[slv_row_number(mesh->points, row)]);
    mesh->spans = spans;
    mesh->first_span = first;
}

slv_status slv_mesh_unroll(slv_mesh *mesh, const slv_grid *grid, int axis, slv_arena *arena,
                           slv_error *error)
{
    slv_grid open = *grid;
    open.periodic[axis] = false;
    mesh->x[axis] = new_coordinates(mesh, &open, axis, arena);
    return mesh->x[axis] ? SLV_OK : slv_no_memory(error);
}

slv_status slv_mesh_create(const slv_partition *partition, slv_geometry *geometry, slv_index halo,
                           slv_arena *arena, slv_mesh *mesh, slv_error *error)
{
    const slv_grid *grid = partition->grid;
    slv_range own = partition->own;
    *mesh = (slv_mesh){.dimension = grid->dimension,
                       .first = slv_range_first(own),
                       .layout = slv_layout_of(grid, own, halo)};
    if (slv_range_size(own)) mesh->points = slv_range_from(own, mesh->first);
    for (int axis = 0; axis < SLV_AXES; axis++) {
        mesh->spacing[axis] = grid->spacing[axis];
        mesh->x[axis] = new_coordinates(mesh, grid, axis, arena);
    }
    mesh->kind = slv_new_flags(&mesh->layout, arena);
    if (arena->failed) return slv_no_memory(error);
    for (slv_range plane = own; plane.from[2] < own.to[2]; plane.from[2]++) {
        plane.to[2] = plane.from[2] + 1;
        unsigned char *kind = slv_kind_at(mesh, slv_minus(slv_range_first(plane), mesh->first));
        SLV_TRY(slv_geometry_classify(geometry, plane, kind, mesh->layout.pitch, error));
    }
    find_spans(mesh, arena);
    return arena->failed ? slv_no_memory(error) : SLV_OK;
}

/* A rank's points as the kernels see them: kinds, coordinates, spans of fluid, tiles and fields. */
#include "solver/stepper.h"

#include <string.h>
#include <sys/mman.h>

enum {
    BANDS_PER_THREAD = 10, /* so that a thread that is held up, or meets a flame, gets fewer */
    LEAST_BAND = 20,       /* rows; each band repeats the work of about one */
    HUGE_PAGE = 2 << 20,
    STAGGER = 17 * SLV_GROUP /* values between fields, so that they fall on different cache sets */
};

/* Where the block's first point is in a field of this many components. */
static ptrdiff_t origin(const slv_stepper *self, int components)
{
    slv_layout layout = self->layout;
    layout.components = components;
    return slv_layout_offset(&layout, self->partition.own.from[0], self->partition.own.from[1]);
}

void slv_fill_halo(slv_stepper *self, double *field)
{
    slv_halo_fill(self->halo, field - origin(self, self->variables));
}

static double *take_field(slv_stepper *self, int components, int number)
{
    size_t size =
        slv_layout_of(self->grid, self->partition.own, self->layout.halo, components).size;
    size_t stagger = (size_t)number * STAGGER, bytes = (size + stagger) * sizeof(double);
    char *memory = slv_arena_take(&self->arena, bytes, 1);
    if (!memory) return NULL;
#ifdef MADV_HUGEPAGE
    size_t skipped = -(uintptr_t)memory % HUGE_PAGE;
    if (bytes > skipped + HUGE_PAGE)
        madvise(memory + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
#endif
        /* Touched now, and by the threads that will use it, which places it in their memory. */
#pragma omp parallel for num_threads(self->threads) schedule(static)
    for (size_t at = 0; at < bytes; at += 4096) ((volatile char *)memory)[at] = 0;
    return (double *)memory + stagger + origin(self, components);
}

static unsigned char *take_kinds(slv_stepper *self, const slv_site *site, slv_block covered)
{
    size_t size = slv_layout_of(self->grid, self->partition.own, self->layout.halo, 1).size;
    unsigned char *kinds = SLV_NEW(&self->arena, unsigned char, size);
    if (!kinds) return NULL;
    slv_block stored = self->layout.stored, window = site->window;
    covered = slv_block_overlap(slv_block_overlap(covered, window), stored);
    for (slv_index j = covered.from[1]; j < covered.to[1]; j++)
        memcpy(kinds + (j - stored.from[1]) * self->layout.pitch + covered.from[0] - stored.from[0],
               site->fluid + (j - window.from[1]) * slv_block_extent(window, 0) + covered.from[0] -
                   window.from[0],
               (size_t)slv_block_extent(covered, 0));
    return kinds + origin(self, 1);
}

static const double *take_coordinates(slv_stepper *self, int axis)
{
    slv_index margin = self->layout.halo + (slv_index)3 * SLV_GROUP;
    slv_index count = slv_own_extent(self, axis) + 2 * margin;
    double *x = SLV_NEW(&self->arena, double, count);
    for (slv_index i = 0; x && i < count; i++)
        x[i] = slv_coordinate(self->grid, axis, self->partition.own.from[axis] - margin + i);
    return x ? x + margin : NULL;
}

/* Returns the number of row j's spans, and writes them unless `spans` is null. */
static size_t row_spans(const slv_stepper *self, slv_index j, slv_span *spans)
{
    const unsigned char *kind = self->mesh.kind + j * self->mesh.pitch;
    size_t count = 0;
    for (int32_t i = 0, end = -1; i < slv_own_extent(self, 0); i += SLV_GROUP) {
        if (!memchr(kind + i, SLV_IS_FLUID, SLV_GROUP)) continue;
        if (i != end) count++;
        if (spans && i != end) spans[count - 1].from = i;
        end = i + SLV_GROUP;
        if (spans) spans[count - 1].to = end;
    }
    return count;
}

static void find_spans(slv_stepper *self)
{
    slv_index rows = slv_own_extent(self, 1);
    size_t *first = SLV_NEW(&self->arena, size_t, rows + 1);
    if (!first) return;
    for (slv_index j = 0; j < rows; j++) first[j + 1] = first[j] + row_spans(self, j, NULL);
    slv_span *spans = SLV_NEW(&self->arena, slv_span, first[rows]);
    for (slv_index j = 0; spans && j < rows; j++) row_spans(self, j, spans + first[j]);
    self->mesh.spans = spans;
    self->mesh.first_span = first;
}

static void cut_tiles(slv_stepper *self)
{
    slv_index rows = slv_own_extent(self, 1), threads = self->threads;
    slv_index groups = (slv_own_extent(self, 0) + SLV_GROUP - 1) / SLV_GROUP;
    slv_index strips = (groups * SLV_GROUP + SLV_STRIP - 1) / SLV_STRIP;
    slv_index rounds = SLV_MIN(BANDS_PER_THREAD, SLV_MAX(rows / (threads * LEAST_BAND), 1));
    slv_index bands = SLV_MIN(threads > 1 ? rounds * threads : 1, rows);
    self->tiles = SLV_NEW(&self->arena, slv_tile, bands * strips);
    self->tile_taken = SLV_NEW(&self->arena, bool, bands *strips);
    for (slv_index b = 0; self->tiles && b < bands; b++)
        for (slv_index s = 0; s < strips; s++)
            self->tiles[self->tile_count++] = (slv_tile){
                {(int32_t)(groups * s / strips * SLV_GROUP), (int32_t)(rows * b / bands)},
                {(int32_t)(groups * (s + 1) / strips * SLV_GROUP),
                 (int32_t)(rows * (b + 1) / bands)}};
}

slv_status slv_mesh_create(slv_stepper *self, const slv_site *site, slv_index halo,
                           slv_error *error)
{
    slv_block own = self->partition.own;
    self->layout = slv_layout_of(self->grid, own, halo, self->variables);
    self->mesh.pitch = self->layout.pitch;
    for (int axis = 0; axis < SLV_AXES; axis++) {
        self->mesh.spacing[axis] = self->grid->spacing[axis];
        self->mesh.x[axis] = take_coordinates(self, axis);
    }
    self->mesh.kind = take_kinds(self, site, own);
    self->around = take_kinds(self, site, slv_block_widen(self->grid, own, self->reach));
    if (self->arena.failed) return slv_no_memory(error);
    find_spans(self);
    cut_tiles(self);
    for (int f = 0; f < self->plan.fields; f++)
        self->fields[f] = take_field(self, self->variables, f);
    for (int f = 0; f < self->plan.source_fields; f++)
        self->source_fields[f] = take_field(self, self->active_count, self->plan.fields + f);
    self->cut_rows = SLV_NEW(&self->arena, unsigned char, slv_block_extent(own, 1));
    self->marked_rows = SLV_NEW(&self->arena, unsigned char, slv_block_extent(own, 1));
    self->ghosts =
        SLV_NEW(&self->arena, double,
                self->edges.count *(size_t)SLV_NODE_VALUES(self->reach, self->variables));
    self->warned_of_boundary = SLV_NEW(&self->arena, bool, self->boundary_count);
    self->boundary_facts = SLV_NEW(&self->arena, slv_boundary_facts, self->boundary_count);
    return self->arena.failed ? slv_no_memory(error) : SLV_OK;
}

/* The interior kernels: one pass over a tile takes a whole stage.
 *
 * The pass knows nothing of boundaries. It computes every face from the rows as they are, solids
 * included, and then takes the fluxes of the faces that it got wrong from a list. */
#include "interior/kernels/listed.h"
#include "interior/kernels/shore.h"
#include "interior/kernels/source_error.h"
#include "interior/kernels/update.h"

/* Kernels name a row by its point in column 0. */
INLINE slv_range rows_of(slv_range tile)
{
    tile.from[0] = 0;
    return tile;
}

/* Gives the next of a row's spans within the tile; *cursor starts at 0. */
INLINE bool next_span(const slv_mesh *mesh, slv_range tile, slv_ijk row, size_t *cursor,
                      slv_span *span)
{
    const size_t *first = mesh->first_span + slv_row_number(mesh->points, row);
    while (first[0] + *cursor < first[1]) {
        *span = mesh->spans[first[0] + (*cursor)++];
        if (span->from < tile.from[0]) span->from = (int32_t)tile.from[0];
        if (span->to > tile.to[0]) span->to = (int32_t)tile.to[0];
        if (span->from < span->to) return true;
    }
    return false;
}

typedef void row_work(const sweep *self, int axis, slv_ijk row, slv_span span);

/* Runs `work` on the spans of a row within a part of the tile. A row outside that may lie in the
 * halo, and goes whole. */
INLINE void over_part(row_work *work, const sweep *self, int axis, slv_ijk row, slv_range part)
{
    const bool outside = axis && (row.of[axis] < part.from[axis] || row.of[axis] >= part.to[axis]);
    slv_span span = {(int32_t)part.from[0], (int32_t)part.to[0]};
    if (outside) work(self, axis, row, span);
    for (size_t cursor = 0; !outside && next_span(self->mesh, part, row, &cursor, &span);)
        work(self, axis, row, span);
}

INLINE void over_row(row_work *work, const sweep *self, int axis, slv_ijk row)
{
    over_part(work, self, axis, row, self->tile);
}

/* If a row begins a run along y or z, finds the faces above the run's rows. The tile's first row
 * that way starts the trail, with the fluxes around it and the faces below it. */
INLINE void move_across(const sweep *self, int axis, slv_ijk row)
{
    const slv_range tile = self->tile;
    const int done = (int)(row.of[axis] - tile.from[axis]);
    if (done % run_along(axis)) return;
    const int count = (int)SLV_MIN(run_along(axis), tile.to[axis] - row.of[axis]);
    for (slv_range part = tile; part.from[0] < tile.to[0]; part.from[0] = part.to[0]) {
        part.to[0] = SLV_MIN(part.from[0] + PIECE, tile.to[0]);
        for (int s = done ? 0 : -STENCIL; s < count; s++) {
            over_part(fluxes_across, self, axis, slv_moved(row, axis, s + REACH), part);
            if (s >= -1) over_part(faces_across, self, axis, slv_moved(row, axis, s), part);
        }
    }
}

#if DIFFUSES
/* The same for diffusion, which needs D at three faces. */
static void start_diffusion(const sweep *self, int axis, slv_ijk first)
{
    for (int s = -REACH; s < REACH; s++) {
        if (CROSS_TERMS) over_row(slopes_across, self, axis, slv_moved(first, axis, s));
        if (s >= REACH - 3)
            over_row(diffusion_across, self, axis, slv_moved(first, axis, s + 1 - REACH));
    }
    over_row(diffuse_across, self, axis, slv_moved(first, axis, -1));
}

static void diffuse_row(const sweep *self, slv_ijk row)
{
    if (BALANCES) balance_ahead(self, row);
    over_row(diffuse_along_x, self, 0, row);
    for (int axis = 1; axis < AXES; axis++) {
        if (row.of[axis] == self->tile.from[axis]) start_diffusion(self, axis, row);
        if (CROSS_TERMS) over_row(slopes_across, self, axis, slv_moved(row, axis, REACH));
        over_row(diffusion_across, self, axis, slv_moved(row, axis, 1));
        over_row(diffuse_across, self, axis, row);
    }
}
#endif

static void pass_row(sweep *self, slv_ijk row, slv_maxima *maxima)
{
    const slv_pass *pass = self->pass;
    const slv_range tile = self->tile;
    if (pass->takes_flux) {
        if (AXES == 3) {
            const slv_index within = row.of[1] - tile.from[1];
            if (within == 0) fetch_next_slice(self->mesh, pass, tile, row, Z_RUN);
            if (within == 0 || within == REACH)
                fetch_beside(self->mesh, pass, within ? 1 : -1, &self->fetches);
        }
        UNROLLED (axis, AXES - 1) move_across(self, axis + 1, row);
        over_row(x_faces, self, 0, row);
#if DIFFUSES
        diffuse_row(self, row);
#endif
        patch_faces(self, row);
    }
    bool solves = ACTIVE && (pass->implicit_weight != 0 || row_has_marks(self, row));
    bool judges = ACTIVE && pass->control.transport && pass->control.ends;
    size_t failed = 0;
    slv_span span;
    for (size_t cursor = 0; next_span(self->mesh, tile, row, &cursor, &span);)
        failed += advance(self, row, span, !solves);
    if (pass->payments.first) take_payments(self, row);
    for (size_t cursor = 0; next_span(self->mesh, tile, row, &cursor, &span);) {
        if (solves) failed += relax(self, row, span);
        if (judges) judge_source(self, row, span, &maxima->error);
    }
    maxima->failed += (double)failed;
}

static void pass_tile(const slv_mesh *mesh, const void *job, slv_range tile, slv_maxima *maxima,
                      void *work)
{
    unsigned mode = flush_subnormals();
    const slv_pass *pass = job;
    sweep self = {.mesh = mesh,
                  .pass = pass,
                  .work = work,
                  .tile = tile,
                  .shift = SLV_GROUP - (int)tile.from[0]};
    list_fetches(mesh, pass, run_along(AXES - 1), &self.fetches);
#if HYBRID
    EACH (axis, AXES) set_gauge(&pass->splitting, axis, &self.gauges[axis]);
#endif
    slv_range rows = rows_of(tile);
    SLV_ROWS (row, rows) pass_row(&self, row, maxima);
    restore_mode(mode);
}

static void survey_tile(const slv_mesh *mesh, const void *job, slv_range tile, slv_maxima *maxima,
                        void *work)
{
    (void)work;
    unsigned mode = flush_subnormals();
    const slv_survey *survey = job;
    tally sums = {.wants_stiffness = survey->wants_stiffness};
    EACH (k, VARIABLES) sums.least[k] = splat(INFINITY);
    slv_span span;
    slv_range rows = rows_of(tile);
    SLV_ROWS (row, rows)
        for (size_t cursor = 0; next_span(mesh, tile, row, &cursor, &span);)
            maxima->failed += (double)survey_row(mesh, survey, row, span, &sums);
    report_tally(&sums, maxima);
    restore_mode(mode);
}

static void rooms_tile(const slv_mesh *mesh, const void *job, slv_range tile, slv_maxima *maxima,
                       void *work)
{
    (void)work;
    if (!BOUNDS) return;
    unsigned mode = flush_subnormals();
    const slv_rooms rooms = *(const slv_rooms *)job;
    vec debt = {0}, most_span = {0};
    slv_span span;
    slv_range rows = rows_of(tile);
    SLV_ROWS (row, rows)
        for (size_t cursor = 0; next_span(mesh, tile, row, &cursor, &span);) {
            const double *values = rooms.field + offset_of(mesh, VARIABLES, row);
            const ptrdiff_t first = offset_of(mesh, 1, row), pitch = mesh->layout.pitch;
            for (int i = span.from; i < span.to; i += LANES) {
                vec u[VARIABLES], found[2];
                load_state(values + i, pitch, u);
                place at = place_of(mesh, row, i, rooms.time);
                model_excess_and_span(rooms.bound, u, &at, found);
                mask counts =
                    lanes_with(mesh->kind + first + i, SLV_IS_FLUID) & is_finite(found[0]);
                vec room = choose(counts, rooms.direction * found[0], splat(0));
                store(rooms.room + first + i, room);
                debt = vmax(-room, debt);
                most_span = vmax(choose(counts, vabs(found[1]), splat(0)), most_span);
            }
        }
    raise_to(&maxima->debt, debt);
    raise_to(&maxima->span, most_span);
    restore_mode(mode);
}

static void face_groups(const slv_mesh *mesh, const slv_pass *pass, const slv_face_list *list,
                        size_t first, size_t end)
{
    unsigned mode = flush_subnormals();
    for (size_t f = first; f < first + SLV_GROUP; f += LANES)
        walk_lines(AXES > 1 ? list->axis : 0, mesh, pass, list, f, end);
    restore_mode(mode);
}

static void store_lookups(const slv_mesh *mesh)
{
    const slv_range all = mesh->layout.stored, rows = rows_of(all);
    SLV_ROWS (row, rows)
        for (int i = (int)all.from[0]; i < all.to[0]; i += LANES)
            EACH (k, STORED) {
                vec value;
                place at = place_of(mesh, row, i, 0);
                model_stored(k, NULL, &at, &value);
                store(mesh->stored + offset_of(mesh, STORED, row) + k * mesh->layout.pitch + i,
                      value);
            }
}

const slv_sweep_entry slv_entry = {.work_bytes = sizeof(workspace),
                                   .strip = STRIP,
                                   .band = BAND,
                                   .pass = pass_tile,
                                   .survey = survey_tile,
                                   .rooms = rooms_tile,
                                   .shore = shore_tile,
                                   .faces = face_groups,
                                   .store = store_lookups};

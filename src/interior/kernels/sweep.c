/* The interior kernels: one pass over a tile takes a whole stage.
 *
 * The pass knows nothing of boundaries. It computes every face from the rows as they are, solids
 * included, and then takes the fluxes of the faces that it got wrong from a list. */
#include "interior/kernels/listed.h"
#include "interior/kernels/shore.h"
#include "interior/kernels/source_error.h"
#include "interior/kernels/update.h"

/* Numbers below 1e-308 count as 0 during a pass: on many CPUs each costs a hundred cycles, and a
 * reactant that has burnt away is full of them. Returns the mode to restore. */
INLINE unsigned flush_subnormals(void)
{
#ifdef X86
    const unsigned FLUSH_TO_ZERO = 0x8000;
    unsigned mode = _mm_getcsr();
    _mm_setcsr(mode | FLUSH_TO_ZERO);
    return mode;
#else
    return 0;
#endif
}

INLINE void restore_mode(unsigned mode)
{
#ifdef X86
    _mm_setcsr(mode);
#else
    (void)mode;
#endif
}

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

/* Runs `work` on the spans of a row; a row outside the tile may lie in the halo, and goes whole. */
static void over_row(void (*work)(const sweep *, slv_ijk, slv_span), const sweep *self,
                     slv_range tile, slv_ijk row)
{
    slv_span span = {(int32_t)tile.from[0], (int32_t)tile.to[0]};
    if (row.of[1] < tile.from[1] || row.of[1] >= tile.to[1]) {
        work(self, row, span);
        return;
    }
    for (size_t cursor = 0; next_span(self->mesh, tile, row, &cursor, &span);)
        work(self, row, span);
}

/* Takes the fluxes around a tile's first row, and finds the faces below it. */
static void fill_ring(const sweep *self, slv_range tile, slv_ijk first)
{
    for (int s = -REACH; s < REACH; s++) over_row(fluxes_across, self, tile, row_above(first, s));
    over_row(y_faces, self, tile, row_above(first, -1));
}

#if DIFFUSES
/* The same for diffusion, which needs D at three faces. */
static void start_diffusion(const sweep *self, slv_range tile, slv_ijk first)
{
    for (int s = -REACH; s < REACH; s++) {
        over_row(admit_row, self, tile, row_above(first, s));
        if (s >= REACH - 3) over_row(find_y_diffusion, self, tile, row_above(first, s + 1 - REACH));
    }
    over_row(diffuse_along_y, self, tile, row_above(first, -1));
}

static void diffuse_row(const sweep *self, slv_range tile, slv_ijk row)
{
    if (AXES == 2 && row.of[1] == tile.from[1]) start_diffusion(self, tile, row);
    if (BALANCES || CROSS_TERMS)
        over_row(admit_row, self, tile, row_above(row, (AXES - 1) * REACH));
    over_row(diffuse_along_x, self, tile, row);
    if (AXES == 2) over_row(find_y_diffusion, self, tile, row_above(row, 1));
    if (AXES == 2) over_row(diffuse_along_y, self, tile, row);
}
#endif

static void pass_row(sweep *self, slv_range tile, slv_ijk row, slv_maxima *maxima)
{
    const slv_pass *pass = self->pass;
    if (pass->takes_flux) {
        if (AXES == 2) over_row(fluxes_across, self, tile, row_above(row, REACH));
        over_row(x_faces, self, tile, row);
        if (AXES == 2) over_row(y_faces, self, tile, row);
#if DIFFUSES
        diffuse_row(self, tile, row);
#endif
        patch_faces(self, row, tile);
    }
    bool solves = ACTIVE && (pass->implicit_weight != 0 || row_has_marks(self, row));
    bool judges = ACTIVE && pass->control.transport && pass->control.ends;
    size_t failed = 0;
    slv_span span;
    for (size_t cursor = 0; next_span(self->mesh, tile, row, &cursor, &span);)
        failed += advance(self, row, span, !solves);
    if (pass->payments.first) take_payments(self, row, tile);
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
    sweep self = {.mesh = mesh, .pass = pass, .work = work, .shift = SLV_GROUP - (int)tile.from[0]};
    list_fetches(pass, mesh->layout.pitch, &self.fetches);
    slv_range rows = rows_of(tile);
    SLV_ROWS (row, rows) {
        if (AXES == 2 && pass->takes_flux && row.of[1] == tile.from[1]) fill_ring(&self, tile, row);
        pass_row(&self, tile, row, maxima);
    }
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

static void face_group(const slv_mesh *mesh, const slv_pass *pass, const slv_face_list *list,
                       size_t first)
{
    unsigned mode = flush_subnormals();
    for (size_t f = first; f < first + SLV_GROUP && f < list->count; f += LANES)
        gathered_faces(AXES == 2 ? list->axis : 0, mesh, pass, list, f);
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

const slv_sweep_entry slv_entry = {sizeof(workspace), pass_tile,  survey_tile,  rooms_tile,
                                   shore_tile,        face_group, store_lookups};

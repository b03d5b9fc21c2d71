/* The interior kernels: one pass over a tile takes a whole stage.
 *
 * The pass knows nothing of boundaries. It computes every face from the rows as they are, solids
 * included, and then takes the fluxes of the faces that it got wrong from a list. */
#include "faces.h"
#include "update.h"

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

/* Gives the next of row j's spans within the tile; *cursor starts at 0. */
INLINE bool next_span(const slv_mesh *mesh, slv_tile tile, int j, size_t *cursor, slv_span *span)
{
    while (mesh->first_span[j] + *cursor < mesh->first_span[j + 1]) {
        *span = mesh->spans[mesh->first_span[j] + (*cursor)++];
        if (span->from < tile.from[0]) span->from = tile.from[0];
        if (span->to > tile.to[0]) span->to = tile.to[0];
        if (span->from < span->to) return true;
    }
    return false;
}

/* Runs `work` on the spans of row j; a row outside the tile may lie in the halo, and goes whole. */
static void over_row(void (*work)(const sweep *, int, slv_span), const sweep *self, slv_tile tile,
                     int j)
{
    slv_span span = {tile.from[0], tile.to[0]};
    if (j < tile.from[1] || j >= tile.to[1]) {
        work(self, j, span);
        return;
    }
    for (size_t cursor = 0; next_span(self->mesh, tile, j, &cursor, &span);) work(self, j, span);
}

static size_t pass_row(sweep *self, slv_tile tile, int j, tally *sums)
{
    const slv_pass *pass = self->pass;
    if (pass->takes_flux) {
        if (AXES == 2) over_row(split_across, self, tile, j + REACH);
        over_row(x_faces, self, tile, j);
        if (AXES == 2) over_row(y_faces, self, tile, j);
        patch_faces(self, j, tile);
    }
    bool solves =
        ACTIVE && (pass->implicit_weight != 0 || (pass->marked_rows && pass->marked_rows[j]));
    size_t failed = 0;
    slv_span span;
    for (size_t cursor = 0; next_span(self->mesh, tile, j, &cursor, &span);) {
        failed += advance(self, j, span, !solves && !sums);
        if (solves) failed += relax(self, j, span, !sums);
        if (sums)
            failed +=
                survey_row(self->mesh, pass->next, pass->next_time, j, span.from, span.to, sums);
    }
    return failed;
}

static size_t pass_tile(const slv_mesh *mesh, const slv_pass *pass, slv_tile tile,
                        slv_survey *survey, void *work)
{
    unsigned mode = flush_subnormals();
    sweep self = {.mesh = mesh, .pass = pass, .work = work, .shift = SLV_GROUP - tile.from[0]};
    tally sums = {.wants_stiffness = survey && survey->wants_stiffness};
    list_fetches(pass, mesh->pitch, &self.fetches);
    if (AXES == 2 && pass->takes_flux) {
        for (int j = tile.from[1] - REACH; j < tile.from[1] + REACH; j++)
            over_row(split_across, &self, tile, j);
        over_row(y_faces, &self, tile, tile.from[1] - 1);
    }
    size_t failed = 0;
    for (int j = tile.from[1]; j < tile.to[1]; j++)
        failed += pass_row(&self, tile, j, survey ? &sums : NULL);
    if (survey) report_tally(&sums, survey);
    restore_mode(mode);
    return failed;
}

static size_t survey_tile(const slv_mesh *mesh, const double *field, double time, slv_tile tile,
                          slv_survey *survey)
{
    unsigned mode = flush_subnormals();
    tally sums = {.wants_stiffness = survey->wants_stiffness};
    size_t failed = 0;
    slv_span span;
    for (int j = tile.from[1]; j < tile.to[1]; j++)
        for (size_t cursor = 0; next_span(mesh, tile, j, &cursor, &span);)
            failed += survey_row(mesh, field, time, j, span.from, span.to, &sums);
    report_tally(&sums, survey);
    restore_mode(mode);
    return failed;
}

static void face_group(const slv_mesh *mesh, const slv_pass *pass, const slv_face_list *list,
                       size_t first)
{
    unsigned mode = flush_subnormals();
    for (size_t f = first; f < first + SLV_GROUP && f < list->count; f += LANES)
        gathered_faces(AXES == 2 ? list->axis : 0, mesh, pass, list, f);
    restore_mode(mode);
}

const slv_sweep_entry slv_entry = {sizeof(workspace), pass_tile, survey_tile, face_group};

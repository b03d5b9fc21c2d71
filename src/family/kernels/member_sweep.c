/* The interior kernels of a looped model. A pass streams each member along a row of its tile, and
 * then lets the members of each point collide. It serves the same jobs as interior/kernels/sweep.c.
 */
#include "family/kernels/member_error.h"
#include "family/kernels/stream.h"
#include "interior/kernels/tile_jobs.h"

enum { TILE_ROWS = 8, FACE_ROOM = COLUMNS + SLV_GROUP };
/* The faces above the last row along y, and above each row of the last plane along z. */
enum { TRAILS = AXES == 3 ? 1 + TILE_ROWS : AXES - 1 };

/* Members lie a pitch apart, where the CPU does not look for them, so a row fetches so far ahead.
 */
enum { AHEAD = 3 };

typedef struct {
    collision point;
    step_ends ends;
    double trails[AT_LEAST_1(TRAILS)][TRAILS ? VARIABLES : 1][COLUMNS];
} workspace;

typedef struct {
    const slv_mesh *mesh;
    const slv_pass *pass;
    workspace *work;
    slv_range tile;
    slv_ijk first; /* of the row's points in the tile */
    int count;
    slv_index number; /* of the row */
    ptrdiff_t offset; /* of `first` in a field */
    unsigned char *kind;
    mask fluid[COLUMNS / LANES]; /* these two only in a pass */
    double per_flux[AXES];       /* the change that a difference of fluxes makes */
} tile_row;

/* The flux that each point of a row sees at each of its sides, for one member. */
typedef double sides[2 * AXES][FACE_ROOM];

/* The faces below `count` points of the row, or of the one that lies `rows` further along an axis.
 */
INLINE void stream_faces(const tile_row *row, wind blowing, int axis, int k, int rows, int count,
                         double *flux)
{
    const slv_mesh *mesh = row->mesh;
    if (SPEEDS_VARY) {
        split_line(mesh, row->pass, &blowing, axis, k, slv_moved(row->first, axis, rows), count,
                   flux);
        return;
    }
    const double *u = row->pass->stage + row->offset + k * mesh->layout.pitch;
    const ptrdiff_t step = offset_of(mesh, VARIABLES, slv_moved((slv_ijk){0}, axis, 1));
    stream_line(blowing, u + rows * step, step, count, flux);
}

INLINE void stream_member(const tile_row *row, int family, int k, sides seen)
{
    UNROLLED (axis, AXES) {
        const wind blowing = wind_of(row->mesh, &row->pass->splitting, axis, family, k);
        double *low = seen[2 * axis], *high = seen[2 * axis + 1];
        if (axis == 0) {
            stream_faces(row, blowing, axis, k, 0, row->count + 1, low);
            for (int i = 0; i < row->count; i += LANES) store(high + i, load(low + i + 1));
            continue;
        }
        double *trail =
            row->work->trails[axis == 1 ? 0 : 1 + row->first.of[1] - row->tile.from[1]][k];
        if (row->first.of[axis] == row->tile.from[axis])
            stream_faces(row, blowing, axis, k, 0, row->count, trail);
        stream_faces(row, blowing, axis, k, 1, row->count, high);
        for (int i = 0; i < row->count; i += LANES) {
            store(low + i, load(trail + i));
            store(trail + i, load(high + i));
        }
    }
}

/* Puts a member's entries of a list into lines of the row, by their side. */
INLINE void apply_patches(const tile_row *row, const slv_patch_list *list, int k, sides lines)
{
    if (!list->first) return;
    for (size_t n = list->first[row->number]; n < list->first[row->number + 1]; n++) {
        const slv_patch patch = list->patches[n];
        const slv_index i = patch.column - row->first.of[0];
        EACH (m, patch.count)
            if (i + m >= 0 && i + m < row->count)
                lines[patch.side][i + m] = list->flux[k * list->stride + patch.face + m];
    }
}

/* Writes one member's known part of the next stage, without an explicit source. */
INLINE void advance_member(const tile_row *row, int k, sides seen, int vectors)
{
    const slv_pass *pass = row->pass;
    const ptrdiff_t first = row->offset + k * row->mesh->layout.pitch;
    const double *start = pass->start + first;
    vec change[COLUMNS / LANES], next[COLUMNS / LANES];
    UNROLLED (v, vectors) change[v] = splat(0);
    UNROLLED (axis, pass->takes_flux ? AXES : 0)
        UNROLLED (v, vectors)
            change[v] = vfma(
                splat(row->per_flux[axis]),
                load(seen[2 * axis] + v * LANES) - load(seen[2 * axis + 1] + v * LANES), change[v]);
    if (HAS_SOURCE && pass->control.transport) {
        double *sum = pass->control.transport + first;
        UNROLLED (v, vectors)
            store(sum + v * LANES, vfma(splat(pass->control.weight), change[v],
                                        pass->control.begins ? splat(0) : load(sum + v * LANES)));
    }
    UNROLLED (v, vectors) next[v] = pass->flux_weight * change[v];
    EACH (n, pass->term_count) {
        const double *term = pass->terms[n].field + first;
        const vec weight = splat(pass->terms[n].weight);
        if (pass->terms[n].kind == SLV_STAGE_TERM)
            UNROLLED (v, vectors)
                next[v] = vfma(weight, load(term + v * LANES) - load(start + v * LANES), next[v]);
        else
            UNROLLED (v, vectors) next[v] = vfma(weight, load(term + v * LANES), next[v]);
    }
    if (pass->marked_rows && pass->marked_rows[row->number])
        UNROLLED (v, vectors)
            next[v] = choose(lanes_with(row->kind + v * LANES, SLV_IS_MARKED),
                             pass->marked_weight * change[v], next[v]);
    double *to = pass->next + first, *rate = pass->flux_rate;
    UNROLLED (v, vectors)
        store(to + v * LANES, load(start + v * LANES) + (vec)((mask)next[v] & row->fluid[v]));
    if (rate)
        UNROLLED (v, vectors) store(rate + first + v * LANES, change[v]);
}

/* The fields that a pass reads or writes along a row and that the rows before it have not touched.
 */
typedef struct {
    const double *of[SLV_MAX_TERMS + 5];
    int count;
} new_lines;

INLINE void add_line(new_lines *lines, const tile_row *row, const double *field)
{
    EACH (n, lines->count)
        if (!field || lines->of[n] == field + row->offset) return;
    lines->of[lines->count++] = field + row->offset;
}

INLINE void list_lines(const tile_row *row, new_lines *lines)
{
    const slv_pass *pass = row->pass;
    const slv_ijk entering = slv_moved((slv_ijk){0}, AXES - 1, AXES > 1 ? REACH : 0);
    lines->count = 0;
    add_line(lines, row, pass->stage + offset_of(row->mesh, VARIABLES, entering));
    add_line(lines, row, pass->start);
    add_line(lines, row, pass->next);
    add_line(lines, row, pass->implicit_rate);
    add_line(lines, row, pass->control.transport);
    EACH (n, pass->term_count) add_line(lines, row, pass->terms[n].field);
}

INLINE void fetch_member(const tile_row *row, const new_lines *lines, int k)
{
    const ptrdiff_t first = k * row->mesh->layout.pitch;
    __builtin_prefetch(lines->of[0] + first - 1);
    __builtin_prefetch(lines->of[0] + first + row->count);
    EACH (n, lines->count)
        for (int i = 0; i < row->count; i += SLV_GROUP)
            __builtin_prefetch(lines->of[n] + first + i);
}

OUTLINE void stream_row(const tile_row *row)
{
    const slv_pass *pass = row->pass;
    sides seen __attribute__((aligned(64)));
    new_lines lines;
    list_lines(row, &lines);
    EACH (family, FAMILIES)
        MEMBERS (k, family) {
            if (k + AHEAD < VARIABLES) fetch_member(row, &lines, k + AHEAD);
            if (pass->takes_flux) {
                stream_member(row, family, k, seen);
                EACH (turn, 2) apply_patches(row, &pass->patches[turn], k, seen);
            }
            if (row->count == COLUMNS) /* a known length keeps the row in registers */
                advance_member(row, k, seen, COLUMNS / LANES);
            else
                advance_member(row, k, seen, SLV_MIN(row->count, COLUMNS) / LANES);
        }
}

/* Those of a vector of points. The control of the step counts them among the fluxes. */
OUTLINE void take_payments(const tile_row *row, int i)
{
    const slv_patch_list list = row->pass->payments;
    double *transport = row->pass->control.transport;
    step_ends *ends = &row->work->ends;
    for (size_t n = list.first[row->number]; n < list.first[row->number + 1]; n++) {
        const slv_index lane = list.patches[n].column - row->first.of[0] - i;
        if (lane < 0 || lane >= LANES) continue;
        if (transport && !ends->pays) memset(ends->paid, 0, sizeof ends->paid);
        ends->pays = true;
        EACH (k, VARIABLES) {
            const ptrdiff_t to = row->offset + k * row->mesh->layout.pitch + i + lane;
            const double amount = list.flux[k * list.stride + list.patches[n].face];
            row->pass->next[to] += amount;
            if (transport) transport[to] += amount, ends->paid[k][lane] += fabs(amount);
        }
    }
}

INLINE place place_in(const tile_row *row, int i, double time)
{
    return place_of(row->mesh, row->first, (int)row->first.of[0] + i, time);
}

/* Adds the source of the present stage, for a vector of points. A marked point takes none. */
OUTLINE void add_explicit_source(const tile_row *row, int i)
{
    const slv_pass *pass = row->pass;
    collision *point = &row->work->point;
    const ptrdiff_t pitch = row->mesh->layout.pitch, first = row->offset + i;
    const place at = place_in(row, i, pass->source_time);
    const mask takes =
        lanes_with(row->kind + i, SLV_IS_FLUID) & ~lanes_with(row->kind + i, SLV_IS_MARKED);
    const double weight = pass->source_weight + (pass->merged ? pass->flux_weight : 0);
    double *rate = pass->merged ? pass->flux_rate : NULL;
    load_state(pass->stage + first, pitch, point->u);
    evaluate_source(point, &at);
    EACH (k, VARIABLES) {
        const ptrdiff_t to = first + k * pitch;
        const vec source = choose(takes, pass->step * point->step[k], splat(0));
        store(pass->next + to, vfma(splat(weight), source, load(pass->next + to)));
        if (rate) store(rate + to, load(rate + to) + source);
        if (pass->source_rate) store(pass->source_rate + to, source);
    }
}

/* Takes the implicit part for a vector of points, and returns how many of them failed. */
INLINE size_t relax_points(const tile_row *row, int i, const place *at)
{
    const slv_pass *pass = row->pass;
    collision *point = &row->work->point;
    const ptrdiff_t pitch = row->mesh->layout.pitch, first = row->offset + i;
    unsigned char *kind = row->kind + i;
    const vec h = pass->step * choose(lanes_with(kind, SLV_IS_MARKED), splat(pass->marked_weight),
                                      splat(pass->implicit_weight));
    if (!any(h != 0)) return 0;
    const mask unsolved = collide(point, at, h, row->fluid[i / LANES] & (h != 0));
    /* Evaluating Q again for the rate would multiply round-off by the stiffness. */
    EACH (k, VARIABLES) {
        store(pass->next + first + k * pitch, point->u[k]);
        if (pass->implicit_rate)
            store(pass->implicit_rate + first + k * pitch, point->u[k] - point->known[k]);
    }
    return report_failures(kind, unsolved, SLV_BAD_SOLVE);
}

INLINE void judge_points(const tile_row *row, int i, double *worst)
{
    const slv_pass *pass = row->pass;
    const ptrdiff_t first = row->offset + i;
    const judged_points points = {
        .mesh = row->mesh,
        .pass = pass,
        .u = {pass->start + first, pass->next + first},
        .carried = pass->control.transport + first,
        .around = pass->around + offset_of(row->mesh, 1, row->first) + i,
        .at = {place_in(row, i, pass->control.start_time), place_in(row, i, pass->next_time)},
        .fluid = row->fluid[i / LANES]};
    judge_source(&points, &row->work->ends, &row->work->point, worst);
}

/* Completes the next stage at a vector of points. */
OUTLINE void finish_points(const tile_row *row, int i, slv_maxima *maxima)
{
    const slv_pass *pass = row->pass;
    collision *point = &row->work->point;
    const mask fluid = row->fluid[i / LANES];
    if (!any(fluid)) return;
    row->work->ends.pays = false;
    if (pass->payments.first) take_payments(row, i);
    if (HAS_SOURCE && pass->takes_source) add_explicit_source(row, i);
    const place at = place_in(row, i, pass->next_time);
    const double *next = pass->next + row->offset + i;
    EACH (k, VARIABLES) point->u[k] = point->known[k] = load(next + k * row->mesh->layout.pitch);
    size_t failed = HAS_SOURCE ? relax_points(row, i, &at) : 0;
    failed += report_failures(row->kind + i, fluid & ~is_admissible(point->u, &at), SLV_BAD_STATE);
    maxima->failed += (double)failed;
    if (HAS_SOURCE && pass->control.transport && pass->control.ends && !failed)
        judge_points(row, i, &maxima->error);
}

INLINE tile_row row_in(const slv_mesh *mesh, slv_range tile, slv_ijk first, void *work)
{
    return (tile_row){.mesh = mesh,
                      .work = work,
                      .tile = tile,
                      .first = first,
                      .count = (int)slv_range_extent(tile, 0),
                      .number = slv_row_number(mesh->points, first),
                      .offset = offset_of(mesh, VARIABLES, first),
                      .kind = mesh->kind + offset_of(mesh, 1, first)};
}

static void pass_tile(const slv_mesh *mesh, const void *job, slv_range tile, slv_maxima *maxima,
                      void *work)
{
    const unsigned mode = flush_subnormals();
    SLV_ROWS (first, tile) {
        tile_row row = row_in(mesh, tile, first, work);
        row.pass = job;
        EACH (v, row.count / LANES) row.fluid[v] = lanes_with(row.kind + v * LANES, SLV_IS_FLUID);
        EACH (axis, AXES) row.per_flux[axis] = row.pass->step / (FLUX_SCALE * mesh->spacing[axis]);
        stream_row(&row);
        for (int i = 0; i < row.count; i += LANES) finish_points(&row, i, maxima);
    }
    restore_mode(mode);
}

/* Raises the speeds to those of the members at the good points. Returns where one is not finite. */
OUTLINE mask survey_speeds(const tile_row *row, const slv_survey *survey, int i, const place *at,
                           mask good, slv_maxima *maxima)
{
    const slv_mesh *mesh = row->mesh;
    const vec *u = row->work->point.u;
    mask finite = all_lanes();
    EACH (axis, AXES) {
        const slv_ijk above = slv_moved(slv_moved(row->first, 0, i), axis, 1);
        const double *next = survey->field + offset_of(mesh, VARIABLES, above);
        mask joined = {0};
        if (MAY_INFLECT && survey->peak)
            joined = good & lanes_with(survey->around + offset_of(mesh, 1, above), SLV_IS_FLUID);
        vec most = {0};
        EACH (k, VARIABLES) {
            const vec speed = motion_of(axis, k, u[k], at).speed;
            finite &= is_finite(speed);
            most = vmax(vabs(speed), most);
            if (!any(joined)) continue;
            const vec other = choose(joined, load(next + k * mesh->layout.pitch), u[k]);
            most = vmax(hidden_speed(axis, k, u[k], other, at), most);
        }
        raise_to(&maxima->speed[axis], choose(good & finite, most, splat(0)));
    }
    return good & ~finite;
}

OUTLINE void survey_points(const tile_row *row, const slv_survey *survey, int i, slv_maxima *maxima)
{
    collision *point = &row->work->point;
    const mask fluid = lanes_with(row->kind + i, SLV_IS_FLUID);
    if (!any(fluid)) return;
    const place at = place_in(row, i, survey->time);
    load_state(survey->field + row->offset + i, row->mesh->layout.pitch, point->u);
    const mask good = fluid & is_admissible(point->u, &at);
    maxima->failed += (double)report_failures(row->kind + i, fluid & ~good, SLV_BAD_STATE);
    if (SPEEDS_VARY)
        maxima->failed += (double)report_failures(
            row->kind + i, survey_speeds(row, survey, i, &at, good, maxima), SLV_BAD_SPEED);
    EACH (family, FAMILIES) {
        vec most = {0};
        MEMBERS (k, family) most = vmax(vabs(point->u[k]), most);
        raise_to(&maxima->scale[family], choose(good, most, splat(0)));
    }
    if (HAS_SOURCE && survey->wants_stiffness)
        raise_to(&maxima->stiffness, choose(good, stiffness_at(point, &at), splat(0)));
}

static void survey_tile(const slv_mesh *mesh, const void *job, slv_range tile, slv_maxima *maxima,
                        void *work)
{
    const unsigned mode = flush_subnormals();
    EACH (axis, SPEEDS_VARY ? 0 : AXES)
        EACH (k, VARIABLES)
            maxima->speed[axis] =
                SLV_MAX(fabs(speed_of(mesh->uniform, axis, k)), maxima->speed[axis]);
    SLV_ROWS (first, tile) {
        const tile_row row = row_in(mesh, tile, first, work);
        for (int i = 0; i < row.count; i += LANES) survey_points(&row, job, i, maxima);
    }
    restore_mode(mode);
}

static void face_groups(const slv_mesh *mesh, const slv_pass *pass, const slv_face_list *list,
                        size_t first, size_t end)
{
    const unsigned mode = flush_subnormals();
    for (; first < end; first += SLV_GROUP) stream_listed(mesh, pass, list, first);
    restore_mode(mode);
}

const slv_sweep_entry slv_entry = {.work_bytes = (sizeof(workspace) + 63) / 64 * 64,
                                   .strip = COLUMNS,
                                   .band = TILE_ROWS,
                                   .pass = pass_tile,
                                   .survey = survey_tile,
                                   .faces = face_groups};

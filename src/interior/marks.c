#include "interior/marks.h"

#include "formula/operation.h"
#include "interior/kernels/interior_tuning.h"
#include "model/structure.h"

#include <stdlib.h>
#include <string.h>

enum { CROSS = 1 + 2 * SLV_AXES * SLV_MAX_REACH }; /* the points that a point's fluxes read */

slv_status slv_marks_create(slv_marks *marks, const slv_description *description,
                            const slv_partition *partition, slv_lines lines, slv_arena *arena,
                            slv_error *error)
{
    const slv_mesh *mesh = lines.mesh;
    *marks = (slv_marks){.description = description,
                         .ranks = partition->ranks,
                         .mesh = mesh,
                         .kinds = slv_new_flags(&mesh->layout, arena),
                         .rows = SLV_NEW(arena, unsigned char, slv_range_rows(mesh->points)),
                         .faces = {.lines = lines, .first_order = true}};
    if (arena->failed) return slv_no_memory(error);
    SLV_TRY(slv_halo_create(partition, &mesh->layout, 1, 1, &marks->halo, error));
    return slv_program_of(description, description->model.positive, &marks->positives, error);
}

void slv_marks_free(slv_marks *marks)
{
    slv_faces_clear(&marks->faces);
    slv_halo_destroy(marks->halo);
    slv_program_destroy(marks->positives);
}

static unsigned char *shared_kind(const slv_marks *marks, slv_ijk at)
{
    return marks->kinds + slv_offset(&marks->mesh->layout, 1, at);
}

/* Shows every rank a mark wherever the mesh's kinds have one of these bits. */
static void share(slv_marks *marks, unsigned bits)
{
    const slv_mesh *mesh = marks->mesh;
    SLV_ROWS (row, mesh->points) {
        const unsigned char *own = slv_kind_at(mesh, row);
        unsigned char *shared = shared_kind(marks, row);
        for (slv_index i = 0, end = mesh->points.to[0]; i < end; i++)
            shared[i] = (own[i] & SLV_IS_FLUID) | (own[i] & bits ? SLV_IS_MARKED : 0);
    }
    slv_halo_fill(marks->halo, marks->kinds);
}

/* Moves along a row of the range to the next shared mark, from *at on. */
static bool next_mark(const slv_marks *marks, slv_range range, slv_ijk *at)
{
    const unsigned char *here = shared_kind(marks, *at);
    const unsigned char *found =
        memchr(here, SLV_IS_FLUID | SLV_IS_MARKED, (size_t)(range.to[0] - at->of[0]));
    if (found) at->of[0] += found - here;
    return found;
}

/* Marks the block's fluid points within `radius` of the shared marks. */
static void dilate(slv_marks *marks, slv_index radius)
{
    const slv_mesh *mesh = marks->mesh;
    slv_range wide = slv_mesh_around(mesh, radius);
    SLV_ROWS (mark, wide)
        for (; next_mark(marks, wide, &mark); mark.of[0]++) {
            slv_range near = slv_range_overlap(
                slv_range_widen(slv_range_of_point(mark), mesh->dimension, radius), mesh->points);
            SLV_POINTS (at, near)
                if (*slv_kind_at(mesh, at)) *slv_kind_at(mesh, at) |= SLV_IS_MARKED;
        }
}

/* Takes in a row's marks, from the first on. A shore has fluxes of its own, and lists no faces. */
static void take_row(slv_marks *marks, slv_range wide, slv_ijk mark)
{
    const slv_mesh *mesh = marks->mesh;
    slv_ijk row = slv_moved(mark, 0, -mark.of[0]);
    slv_range near = slv_range_overlap(slv_range_widen(slv_range_of_point(row), mesh->dimension, 1),
                                       mesh->points);
    SLV_ROWS (other, near) marks->rows[slv_row_number(mesh->points, other)] = 1;
    const unsigned char *kind = shared_kind(marks, row);
    slv_index count = 0, end = slv_range_holds(mesh->points, row) ? mesh->points.to[0] : 0;
    for (slv_index i = 0; i < end; i++) count += kind[i] > SLV_IS_FLUID;
    marks->count += count;
    if (marks->description->model.dry.variable >= 0) return;
    for (; next_mark(marks, wide, &mark); mark.of[0]++)
        for (int side = 0; side < 2 * mesh->dimension; side++)
            slv_faces_add(&marks->faces, mark, side / 2, side % 2 ? 1 : -1);
}

slv_status slv_marks_publish(slv_marks *marks, slv_error *error)
{
    const slv_mesh *mesh = marks->mesh;
    share(marks, SLV_IS_MARKED);
    slv_faces_clear(&marks->faces);
    memset(marks->rows, 0, (size_t)slv_range_rows(mesh->points));
    marks->count = 0;
    slv_range wide = slv_mesh_around(mesh, 1);
    SLV_ROWS (mark, wide)
        if (next_mark(marks, wide, &mark)) take_row(marks, wide, mark);
    slv_ranks_sum(marks->ranks, &marks->count, 1);
    if (!marks->count) return SLV_OK;
    return slv_ranks_agree(marks->ranks, slv_faces_finish(&marks->faces, error), error);
}

void slv_marks_clear(slv_marks *marks)
{
    const slv_mesh *mesh = marks->mesh;
    if (!marks->count) return;
    SLV_ROWS (row, mesh->points) {
        unsigned char *kind = slv_kind_at(mesh, row);
        for (slv_index i = 0, end = mesh->points.to[0]; i < end; i++) kind[i] &= SLV_IS_FLUID;
    }
}

slv_status slv_marks_widen(slv_marks *marks, slv_error *error)
{
    const slv_mesh *mesh = marks->mesh;
    share(marks, SLV_IS_MARKED);
    SLV_ROWS (row, mesh->points)
        for (int axis = 0; axis < mesh->dimension; axis++)
            for (int way = -MARK_RADIUS; way <= MARK_RADIUS; way++) {
                unsigned char *restrict kind = slv_kind_at(mesh, row);
                const unsigned char *restrict other = shared_kind(marks, slv_moved(row, axis, way));
                slv_index end = mesh->points.to[0];
                SLV_VECTORISED
                for (slv_index i = 0; i < end; i++)
                    kind[i] |= other[i] & (kind[i] & SLV_IS_FLUID) * SLV_IS_MARKED;
            }
    return slv_marks_publish(marks, error);
}

void slv_forget_failures(const slv_mesh *mesh)
{
    SLV_ROWS (row, mesh->points) {
        unsigned char *kind = slv_kind_at(mesh, row);
        for (slv_index i = 0, end = mesh->points.to[0]; i < end; i++) kind[i] &= ~SLV_FAILURES;
    }
}

slv_status slv_marks_spread(slv_marks *marks, bool *again, slv_error *error)
{
    const slv_mesh *mesh = marks->mesh;
    int64_t repeated = 0;
    SLV_ROWS (row, mesh->points) {
        if (!marks->rows[slv_row_number(mesh->points, row)]) continue;
        const unsigned char *kind = slv_kind_at(mesh, row);
        for (slv_index i = 0; i < mesh->points.to[0]; i++)
            repeated += (kind[i] & SLV_IS_MARKED) && (kind[i] & SLV_FAILURES);
    }
    slv_ranks_sum(marks->ranks, &repeated, 1);
    *again = repeated > 0;
    share(marks, SLV_FAILURES);
    slv_forget_failures(mesh);
    dilate(marks, MARK_RADIUS);
    return slv_marks_publish(marks, error);
}

/* Whether a point lies at the foot of a jump in a positive quantity. The last two are scratch. */
static bool is_precarious(const slv_marks *marks, const double *state, double time, slv_ijk point,
                          double *positive, double (*u)[CROSS])
{
    const slv_mesh *mesh = marks->mesh;
    int variables = marks->faces.lines.variables;
    double x[SLV_AXES][CROSS];
    size_t count = 0;
    for (int side = 0; side < 2 * mesh->dimension; side++)
        for (int depth = side ? 1 : 0; depth <= marks->faces.lines.reach; depth++) {
            slv_ijk at = slv_moved(point, side / 2, side % 2 ? depth : -depth);
            if (!*shared_kind(marks, at)) break;
            const double *from = state + slv_offset(&mesh->layout, variables, at);
            for (int k = 0; k < variables; k++) u[k][count] = from[k * mesh->layout.pitch];
            for (int d = 0; d < SLV_AXES; d++) x[d][count] = mesh->x[d][at.of[d]];
            count++;
        }
    slv_inputs inputs =
        slv_inputs_at(marks->description,
                      (slv_sample){.u = {u[0], CROSS, 1}, .x = {x[0], CROSS, 1}, .time = &time});
    slv_program_run(marks->positives, &inputs, count, positive, CROSS);
    for (int k = 0; k < marks->description->model.positive.count; k++, positive += CROSS)
        for (size_t n = 1; n < count; n++)
            if (positive[0] < PRECARIOUS_SHARE * positive[n]) return true;
    return false;
}

slv_status slv_marks_carry(slv_marks *marks, const double *state, double time, slv_error *error)
{
    if (!marks->count) return SLV_OK;
    const slv_mesh *mesh = marks->mesh;
    double *positive =
        calloc((size_t)marks->description->model.positive.count + 1, sizeof(double[CROSS]));
    double(*u)[CROSS] = calloc((size_t)marks->faces.lines.variables, sizeof *u);
    if (positive && u) {
        dilate(marks, 1); /* a front moves less than a point per step */
        SLV_ROWS (row, mesh->points) {
            unsigned char *kind = slv_kind_at(mesh, row);
            for (slv_index i = 0, end = mesh->points.to[0]; i < end; i++)
                if (kind[i] & SLV_IS_MARKED &&
                    !is_precarious(marks, state, time, slv_moved(row, 0, i), positive, u))
                    kind[i] = SLV_IS_FLUID;
        }
    }
    slv_status status = positive && u ? SLV_OK : slv_no_memory(error);
    free(positive);
    free(u);
    SLV_TRY(slv_ranks_agree(marks->ranks, status, error));
    return slv_marks_publish(marks, error);
}

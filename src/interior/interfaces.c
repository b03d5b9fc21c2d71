#include "interior/interfaces.h"

#include "interior/kernels/interior_tuning.h"
#include "model/structure.h"

#include <math.h>

enum { CHUNK = 256 }; /* faces at a time */

/* The search along one axis. The program gives pairs: an entry A_ij of the medium, and A_ji. */
typedef struct {
    const slv_description *description;
    const slv_mesh *mesh;
    const double *state;
    const unsigned char *kinds, *bits;
    int axis, variables, pairs;
    slv_program *program;
    double *u, *values[2];
    double *jump;  /* for each face, at the point above it: the largest |change of A_ij| |A_ji| */
    double square; /* the largest |A_ij A_ji|, which is about the squared speed */
} search;

static slv_status open_search(search *self, slv_arena *arena, slv_error *error)
{
    int n = self->variables;
    slv_expr *matrix = SLV_NEW(arena, slv_expr, n * n),
             *pairs = SLV_NEW(arena, slv_expr, 2 * n * n);
    if (arena->failed) return slv_no_memory(error);
    slv_axis_jacobian(self->description, self->axis, matrix);
    size_t count = 0;
    for (int k = 0; k < n * n; k++) {
        slv_expr opposite = matrix[k % n * n + k / n];
        if (opposite == SLV_ZERO || !slv_reads_medium(self->description, matrix[k])) continue;
        pairs[count++] = matrix[k];
        pairs[count++] = opposite;
    }
    self->pairs = (int)count / 2;
    self->u = SLV_NEW(arena, double, n *CHUNK);
    for (int e = 0; e < 2; e++) self->values[e] = SLV_NEW(arena, double, count *CHUNK);
    self->jump = slv_new_field(&self->mesh->layout, 1, 0, 1, arena);
    if (arena->failed) return slv_no_memory(error);
    return slv_program_create(self->description->formulas, pairs, count, &self->program, error);
}

/* The pairs for the states of one run of points in the medium of another. */
static void evaluate(search *self, slv_ijk state, slv_ijk medium, slv_index count, double *values)
{
    const slv_mesh *mesh = self->mesh;
    double x[SLV_AXES][CHUNK], time = 0;
    for (int k = 0; k < self->variables; k++) {
        slv_ijk at = slv_is_medium(&self->description->model, k) ? medium : state;
        const double *from =
            self->state + slv_offset(&mesh->layout, self->variables, at) + k * mesh->layout.pitch;
        for (slv_index i = 0; i < count; i++) self->u[(slv_index)k * CHUNK + i] = from[i];
    }
    for (int d = 0; d < SLV_AXES; d++)
        for (slv_index i = 0; i < count; i++) x[d][i] = mesh->x[d][slv_moved(medium, 0, i).of[d]];
    slv_inputs inputs =
        slv_inputs_at(self->description,
                      (slv_sample){.u = {self->u, CHUNK, 1}, .x = {x[0], CHUNK, 1}, .time = &time});
    slv_program_run(self->program, &inputs, (size_t)count, values, CHUNK);
}

static void measure_faces(search *self, slv_ijk high, slv_index count)
{
    const slv_layout *layout = &self->mesh->layout;
    const slv_ijk ends[2] = {slv_moved(high, self->axis, -1), high};
    ptrdiff_t first = slv_offset(layout, 1, high), below = slv_offset(layout, 1, ends[0]);
    for (int own = 0; own < 2; own++) {
        for (int e = 0; e < 2; e++) evaluate(self, ends[own], ends[e], count, self->values[e]);
        for (slv_index i = 0; i < count; i++) {
            if (!self->kinds[first + i] || !self->kinds[below + i] ||
                self->bits[first + i] & SLV_IS_CUT)
                continue;
            for (slv_index p = 0; p < self->pairs; p++) {
                const double *a = self->values[own] + 2 * p * CHUNK + i;
                const double *b = self->values[1 - own] + 2 * p * CHUNK + i;
                double jump = fabs(a[0] - b[0]) * fmax(fabs(a[CHUNK]), fabs(b[CHUNK]));
                if (isfinite(jump)) self->jump[first + i] = fmax(self->jump[first + i], jump);
                if (isfinite(a[0] * a[CHUNK]))
                    self->square = fmax(self->square, fabs(a[0] * a[CHUNK]));
            }
        }
    }
}

/* Sets the bit of the faces below the block's points. */
static void judge_faces(const search *self, unsigned char *bits)
{
    const slv_layout *layout = &self->mesh->layout;
    ptrdiff_t way = slv_offset(layout, 1, slv_moved((slv_ijk){0}, self->axis, 1));
    SLV_POINTS (at, self->mesh->points) {
        const double *jump = self->jump + slv_offset(layout, 1, at);
        bool lone = *jump > LONE_JUMP * fmax(jump[-way], jump[way]);
        if (*jump > (lone ? FAINT_MEDIUM : STEEP_MEDIUM) * self->square)
            bits[slv_offset(layout, 1, at)] = SLV_IS_INTERFACE;
    }
}

/* Takes the interfaces into the faces' bits, and lists the faces around them. */
static void list_faces(const search *self, const unsigned char *found, unsigned char *bits,
                       slv_face_set *faces)
{
    const slv_mesh *mesh = self->mesh;
    slv_range stored = slv_mesh_around(mesh, mesh->layout.halo);
    int axis = self->axis, reach = faces->lines.reach;
    SLV_POINTS (at, stored) {
        if (!found[slv_offset(&mesh->layout, 1, at)]) continue;
        bits[slv_offset(&mesh->layout, 1, at)] |= SLV_IS_INTERFACE;
        for (int way = -reach; way < reach - 1; way++) {
            slv_ijk low = slv_moved(at, axis, way);
            if (slv_range_holds(stored, low) && self->kinds[slv_offset(&mesh->layout, 1, low)])
                slv_faces_add(faces, low, axis, 1);
        }
    }
}

slv_status slv_find_interfaces(const slv_marks *marks, const double *state,
                               unsigned char *const *bits, slv_face_set *faces, slv_error *error)
{
    const slv_mesh *mesh = marks->mesh;
    slv_status status = SLV_OK;
    for (int axis = 0; axis < mesh->dimension && status == SLV_OK; axis++) {
        slv_arena arena = {0};
        search self = {marks->description,
                       mesh,
                       state,
                       marks->kinds,
                       bits[axis],
                       axis,
                       .variables = faces->lines.variables};
        unsigned char *found = slv_new_flags(&mesh->layout, &arena);
        status = slv_ranks_agree(marks->ranks, open_search(&self, &arena, error), error);
        if (status == SLV_OK && self.pairs) {
            slv_range wide = mesh->points;
            if (slv_range_size(wide)) wide.from[axis]--, wide.to[axis]++;
            SLV_ROWS (at, wide)
                for (; at.of[0] < wide.to[0]; at.of[0] += CHUNK)
                    measure_faces(&self, at, SLV_MIN(CHUNK, wide.to[0] - at.of[0]));
            slv_ranks_max(marks->ranks, &self.square, 1);
            judge_faces(&self, found);
            slv_halo_fill(marks->halo, found);
            list_faces(&self, found, bits[axis], faces);
        }
        slv_program_destroy(self.program);
        slv_arena_free(&arena);
    }
    return status;
}

bool slv_is_at_interface(const slv_mesh *mesh, unsigned char *const *bits, slv_ijk at)
{
    unsigned found = 0;
    for (int side = 0; side < 2 * mesh->dimension; side++)
        found |= bits[side / 2][slv_offset(&mesh->layout, 1, slv_moved(at, side / 2, side % 2))];
    return found & SLV_IS_INTERFACE;
}

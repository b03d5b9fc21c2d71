/* The spectrum of the diffusion's matrix K: its sign, and how many conditions it calls for. */
#include "solver/checks/checks.h"

#include "base/vectors.h"
#include "boundary/kernels/boundary_tuning.h"
#include "model/diffusion.h"
#include "model/structure.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

enum {
    SAMPLE_WORK = 16384, /* samples times the squared number of variables */
    AZIMUTHS = 12,       /* in half a turn */
    ELEVATIONS = 6       /* likewise; an even number, so that z is among the directions */
};
/* Of the largest eigenvalue: a smaller one is 0, within the round-off of a double eigenvalue. */
static const double NEGLIGIBLE = 1e-7;
/* How far K's least eigenvalue is made to outweigh the waves. */
static const double DOMINANCE = 1e4;

typedef struct slv_parabolic {
    int n;
    slv_program *program; /* gives K and then A, along the normal */
    double *k, *a, *matrix;
    bool may_vanish; /* K depends on the state */
} slv_parabolic;

typedef struct {
    double real[SLV_MAX_VARIABLES], largest;
    bool found;
} spectrum;

/* Of of_k K + of_a A. */
static spectrum spectrum_of(const slv_parabolic *self, double of_k, double of_a)
{
    int n = self->n;
    double imaginary[SLV_MAX_VARIABLES], work[4 * SLV_MAX_VARIABLES], sum = 0;
    spectrum s = {0};
    for (int k = 0; k < n * n; k++)
        sum += self->matrix[k] = (of_k ? of_k * self->k[k] : 0) + (of_a ? of_a * self->a[k] : 0);
    s.found = isfinite(sum) &&
              LAPACKE_dgeev_work(LAPACK_COL_MAJOR, 'N', 'N', n, self->matrix, n, s.real, imaginary,
                                 NULL, 1, NULL, 1, work, SLV_COUNT(work)) == 0;
    for (int k = 0; s.found && k < n; k++)
        s.largest = fmax(s.largest, hypot(s.real[k], imaginary[k]));
    return s;
}

static void evaluate(const slv_stepper *self, const double *jet, const double *x,
                     const double *normal)
{
    slv_inputs inputs =
        slv_inputs_at(self->description, (slv_sample){.u = slv_same(jet),
                                                      .extra = slv_same(jet + self->parabolic->n),
                                                      .x = slv_same(x),
                                                      .normal = slv_same(normal),
                                                      .time = &self->history.time});
    slv_program_run(self->parabolic->program, &inputs, 1, self->parabolic->k, 1);
}

/* A boundary needs as many conditions as A + s K has positive eigenvalues for a large s: the rank
 * of K, and the waves that come in among the variables that do not diffuse. */
static void count_needs(const slv_stepper *self, const double *jet, const slv_boundary_node *node,
                        slv_node_report *report)
{
    const slv_parabolic *own = self->parabolic;
    evaluate(self, jet, node->x,
             (double[SLV_AXES]){-node->normal[0], -node->normal[1], -node->normal[2]});
    spectrum diffusion = spectrum_of(own, 1, 0), waves = spectrum_of(own, 0, 1);
    double least = INFINITY, speed = fmax(slv_largest(self->maxima.speed), waves.largest);
    if (speed == 0) speed = 1;
    for (int k = 0; k < own->n; k++)
        if (diffusion.real[k] > NEGLIGIBLE * diffusion.largest)
            least = fmin(least, diffusion.real[k]);
    spectrum both = spectrum_of(own, DOMINANCE * speed / least, 1);
    if (!diffusion.found || !both.found) return;
    int diffusing = 0;
    report->least_incoming = report->most_incoming = 0;
    for (int k = 0; k < own->n; k++) {
        report->least_incoming += both.real[k] > NEARLY_AT_REST * speed;
        report->most_incoming += both.real[k] > -NEARLY_AT_REST * speed;
        diffusing += own->may_vanish && slv_diffuses(&self->description->model, k);
    }
    report->most_incoming = SLV_MAX(report->most_incoming, diffusing);
}

void slv_count_needed_conditions(slv_stepper *self)
{
    const slv_node_set *set = &self->block.ends.nodes;
    ptrdiff_t size = (ptrdiff_t)SLV_JET(self->description->grid.dimension) * self->block.variables;
    for (const slv_batch *batch = set->batches; batch < set->batches + set->batch_count; batch++) {
        double jets[SLV_GROUP * SLV_JET(SLV_AXES) * SLV_MAX_VARIABLES];
        if (batch->kind != SLV_NODE_EQUATIONS) continue;
        self->block.node_kernels->values(batch, jets);
        for (int n = 0; n < batch->count; n++)
            count_needs(self, jets + n * size, &batch->nodes[n], &batch->reports[n]);
    }
}

/* The state at a point, and its differences from the points above that no boundary parts
 * from it. */
static slv_point jet_at(const slv_block *block, slv_ijk at, double *jet)
{
    int n = block->variables;
    slv_point point = slv_point_at(block, block->fields[0], at, 0);
    memcpy(jet, point.u, (size_t)n * sizeof *jet);
    for (int d = 0; d < block->mesh.dimension; d++) {
        slv_ijk next = slv_moved(at, d, 1);
        bool cut = block->face_bits[d][slv_offset(&block->mesh.layout, 1, next)] & SLV_IS_CUT;
        slv_point other = cut ? point : slv_point_at(block, block->fields[0], next, 0);
        for (int k = 0; k < n; k++)
            jet[(1 + d) * n + k] = (other.u[k] - point.u[k]) / block->mesh.spacing[d];
    }
    return point;
}

static int count_directions(int dimension)
{
    return dimension == 1 ? 1 : dimension == 2 ? AZIMUTHS : AZIMUTHS * ELEVATIONS;
}

/* Directions spread over a half of all, since K is the same along the opposite one. The first is x,
 * and those in the plane come next. */
static void find_direction(int way, double normal[SLV_AXES])
{
    int ring = way / AZIMUTHS;
    double azimuth = SLV_PI * (way % AZIMUTHS) / AZIMUTHS, elevation = SLV_PI * ring / ELEVATIONS;
    normal[0] = cos(azimuth) * cos(elevation);
    normal[1] = sin(azimuth) * cos(elevation);
    normal[2] = sin(elevation);
}

static slv_status check_point(const slv_stepper *self, slv_ijk at, slv_error *error)
{
    const slv_description *description = self->description;
    double jet[SLV_JET(SLV_AXES) * SLV_MAX_VARIABLES], least = 0, largest = 0,
                                                       worst[SLV_AXES] = {0};
    slv_point point = jet_at(&self->block, at, jet);
    for (int way = 0; way < count_directions(description->grid.dimension); way++) {
        find_direction(way, point.normal);
        evaluate(self, jet, point.x, point.normal);
        spectrum s = spectrum_of(self->parabolic, 1, 0);
        if (!s.found)
            return slv_refuse(error, description->model.diffusion_where,
                              "the diffusivity is not finite in the initial state at %s",
                              slv_name_place(description, point.x).text);
        largest = fmax(largest, s.largest);
        for (int k = 0; k < self->block.variables; k++)
            if (s.real[k] < least) least = s.real[k], find_direction(way, worst);
    }
    if (least >= -NEGLIGIBLE * largest) return SLV_OK;
    return slv_refuse(error, description->model.diffusion_where,
                      "the diffusivity is negative, %.3g, in the initial state at %s%s; "
                      "the equation is U_t + div F = div D, so heat conduction is "
                      "D = k*diff(T, x), without a minus",
                      least, slv_name_place(description, point.x).text,
                      slv_name_direction(description, worst).text);
}

static slv_status prepare(slv_stepper *self, slv_error *error)
{
    const slv_description *description = self->description;
    int n = self->block.variables, square = n * n;
    slv_parabolic *own = SLV_NEW(&self->arena, slv_parabolic, 1);
    slv_expr *formulas = SLV_NEW(&self->arena, slv_expr, 2 * square);
    double *values = SLV_NEW(&self->arena, double, 3 * square);
    if (self->arena.failed) return slv_no_memory(error);
    slv_normal_diffusion_matrix(description, formulas);
    slv_normal_jacobian(description, formulas + square);
    *own = (slv_parabolic){.n = n, .k = values, .a = values + square};
    own->matrix = own->a + square;
    own->may_vanish = slv_reads_of(description->formulas, formulas, square) &
                      (SLV_KIND(SLV_VARIABLE) | SLV_KIND(SLV_EXTRA));
    self->parabolic = own;
    SLV_TRY(slv_formulas_check(description->formulas, description->model.where, error));
    return slv_program_create(description->formulas, formulas, 2 * (size_t)square, &own->program,
                              error);
}

static slv_status check_samples(slv_stepper *self, slv_error *error)
{
    const slv_mesh *mesh = &self->block.mesh;
    slv_range grid = slv_range_of_grid(&self->description->grid);
    slv_index n = self->block.variables, rings = mesh->dimension == 3 ? ELEVATIONS : 1;
    slv_index stride = slv_range_size(grid) * n * n * rings / SAMPLE_WORK | 1;
    SLV_TRY(prepare(self, error));
    SLV_POINTS (at, mesh->points)
        if (slv_point_number(grid, slv_plus(at, mesh->first)) % stride == 0 &&
            *slv_kind_at(mesh, at))
            SLV_TRY(check_point(self, at, error));
    return SLV_OK;
}

slv_status slv_check_diffusion(slv_stepper *self, slv_error *error)
{
    SLV_TRY(slv_ranks_agree(self->ranks, check_samples(self, error), error));
    double largest = slv_largest(self->maxima.diffusivity);
    if (self->maxima.antidiffusivity <= NEGLIGIBLE * largest) return SLV_OK;
    return slv_refuse(error, self->description->model.diffusion_where,
                      "the diffusivity is negative, down to %.3g, in a part of the initial state",
                      -self->maxima.antidiffusivity);
}

void slv_free_parabolic(slv_stepper *self)
{
    if (self->parabolic) slv_program_destroy(self->parabolic->program);
}

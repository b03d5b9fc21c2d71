/* Builds a stepper. Whatever can be refused without the kernels is refused before they compile. */
#include "solver/stepper.h"

#include <stdlib.h>

static slv_status lay_out_grid(slv_stepper *self, slv_error *error)
{
    SLV_TRY(slv_agree(self, slv_check_memory(self, error), error));
    SLV_TRY(slv_agree(self, slv_geometry_create(self->description, &self->geometry, error), error));
    SLV_TRY(slv_agree(
        self,
        slv_partition_create(self->grid, self->geometry, self->ranks, &self->partition, error),
        error));
    if (self->partition.fluid_points == 0)
        return slv_refuse(error, self->description->solids[0].where,
                          "no fluid is left: the solids cover every grid point");
    return SLV_OK;
}

static void warn_of_missed_solids(slv_stepper *self, int64_t *nodes)
{
    for (size_t n = 0; n < self->edges.count; n++) nodes[self->edges.crossings[n].boundary]++;
    slv_ranks_sum(self->ranks, nodes, (size_t)self->boundary_count);
    for (int s = 0; s < self->description->solid_count; s++) {
        const slv_solid *solid = &self->description->solids[s];
        if (!nodes[SLV_SIDES + s])
            slv_warn(self->warnings, solid->where,
                     "no grid line meets the solid '%s' in the fluid, so the flow will not see it",
                     solid->name);
    }
    for (int b = 0; b < self->boundary_count; b++)
        self->has_unsteady_edge |=
            nodes[b] && slv_is_unsteady(self->description, &self->description->boundaries[b]);
}

static slv_status connect(slv_stepper *self, slv_error *error)
{
    SLV_TRY(slv_halo_create(&self->partition, &self->layout, &self->halo, error));
    self->edge_faces = (slv_face_set){.edges = &self->edges,
                                      .layout = &self->layout,
                                      .own = self->partition.own,
                                      .reach = self->reach};
    self->marked_faces = self->edge_faces;
    self->marked_faces.first_order = true;
    slv_faces_add_edges(&self->edge_faces, self->cut_rows);
    return slv_faces_finish(&self->edge_faces, error);
}

/* The nodes come before the fields, since their stencils decide how wide the halo is. */
static slv_status build_on(slv_stepper *self, slv_site *site, slv_error *error)
{
    slv_status status = slv_site_open(site, self->description, self->geometry, self->partition.own,
                                      &self->arena, error);
    int64_t *nodes = SLV_NEW(&site->scratch, int64_t, self->boundary_count);
    if (status == SLV_OK)
        status = nodes ? slv_edges_create(site, &self->edges, error) : slv_no_memory(error);
    SLV_TRY(slv_agree(self, status, error));
    warn_of_missed_solids(self, nodes);
    SLV_TRY(slv_place_probes(self, site, error));
    SLV_TRY(slv_agree(self, slv_geometry_check(self->geometry, error), error));
    double halo = (double)site->halo;
    slv_ranks_max(self->ranks, &halo, 1);
    SLV_TRY(slv_agree(self, slv_mesh_create(self, site, (slv_index)halo, error), error));
    return slv_agree(self, connect(self, error), error);
}

static slv_status bind_kernels(slv_stepper *self, const slv_generated *code, slv_error *error)
{
    self->sweep = self->modules[0].entry;
    self->node_kernels = self->modules[1].entry;
    double *uniform = SLV_NEW(&self->arena, double, code->uniforms.count);
    self->work = slv_arena_take(&self->arena, (size_t)self->threads, self->sweep->work_bytes);
    if (!uniform || !self->work) return slv_no_memory(error);
    self->mesh.uniform = uniform;
    slv_inputs inputs = slv_description_inputs(self->description);
    SLV_TRY(slv_evaluate(self->description->formulas, code->uniforms.formulas, code->uniforms.count,
                         &inputs, uniform, error));
    for (int p = -1; self->node_kernels && p < self->description->probe_count; p++)
        SLV_TRY(slv_nodes_batch(p < 0 ? &self->edges.nodes : &self->probes[p].nodes,
                                self->description, self->node_kernels, code->conditions,
                                p < 0 ? self->plan.stages : 0, &self->arena, error));
    return SLV_OK;
}

static slv_status load_kernels(slv_stepper *self, slv_error *error)
{
    double has_nodes = self->edges.count || self->description->probe_count;
    slv_ranks_max(self->ranks, &has_nodes, 1);
    slv_generated code = {0};
    slv_status status = slv_agree(self, slv_generate(self->description, &code, error), error);
    self->modules[0] = (slv_module){.unit = "sweep.c", .model = code.interior.data};
    self->modules[1] = (slv_module){.unit = "nodes.c", .model = code.boundary.data};
    if (status == SLV_OK)
        status = slv_modules_load(self->modules, has_nodes > 0 ? 2 : 1, self->ranks,
                                  &self->compile_seconds, self->warnings, error);
    if (status == SLV_OK) status = slv_agree(self, bind_kernels(self, &code, error), error);
    slv_generated_free(&code);
    return status;
}

static slv_status check_start(slv_stepper *self, slv_error *error)
{
    slv_survey_state(self);
    if (self->maxima.failed > 0) {
        slv_error cause;
        slv_describe_failure(self, self->fields[0], 0, &cause);
        return slv_refuse(error, self->description->initial.where, "in the initial state, %.1900s",
                          cause.message);
    }
    slv_begin_edges(self, true);
    SLV_TRY(slv_judge_edges(self, true, error));
    return slv_choose_cfl(self, error);
}

static slv_status build(slv_stepper *self, int threads, slv_error *error)
{
    int active[SLV_MAX_VARIABLES];
    self->active_count = slv_active_variables(&self->description->model, active);
    slv_plan_tableau(&self->description->scheme.tableau, self->active_count > 0, &self->plan);
    SLV_TRY(lay_out_grid(self, error));
    self->threads = threads > 0 ? threads : slv_default_threads(self);
    slv_site site;
    slv_status status = build_on(self, &site, error);
    slv_site_close(&site);
    SLV_TRY(status);
    SLV_TRY(slv_agree(self, slv_set_initial_state(self, error), error));
    slv_fill_halo(self, self->fields[0]);
    SLV_TRY(slv_agree(self, slv_check_waves(self, error), error));
    SLV_TRY(load_kernels(self, error));
    return check_start(self, error);
}

slv_status slv_stepper_create(slv_description *description, const slv_ranks *ranks, int threads,
                              slv_text *warnings, slv_stepper **stepper, slv_error *error)
{
    slv_stepper *self = calloc(1, sizeof *self);
    slv_status status = slv_ranks_agree(ranks, self ? SLV_OK : slv_no_memory(error), error);
    if (self && status == SLV_OK) {
        self->description = description;
        self->grid = &description->grid;
        self->ranks = ranks;
        self->warnings = warnings;
        self->variables = description->model.variables.count;
        self->reach = (description->scheme.order + 1) / 2;
        self->boundary_count = SLV_SIDES + description->solid_count;
        status = build(self, threads, error);
    }
    if (status != SLV_OK) slv_stepper_destroy(self);
    *stepper = status == SLV_OK ? self : NULL;
    return status;
}

void slv_stepper_destroy(slv_stepper *stepper)
{
    if (!stepper) return;
    slv_free_probes(stepper);
    slv_program_destroy(stepper->positives);
    slv_faces_clear(&stepper->marked_faces);
    slv_faces_clear(&stepper->edge_faces);
    free(stepper->edges.crossings);
    for (size_t k = 0; k < SLV_COUNT(stepper->modules); k++)
        slv_module_unload(&stepper->modules[k]);
    slv_halo_destroy(stepper->halo);
    slv_partition_free(&stepper->partition);
    slv_geometry_destroy(stepper->geometry);
    slv_arena_free(&stepper->arena);
    free(stepper);
}

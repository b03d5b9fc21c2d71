/* Builds a stepper. Whatever can be refused without the kernels is refused before they compile. */
#include "solver/checks/checks.h"

#include "boundary/sizes.h"
#include "interior/kernels/interior_tuning.h"
#include "model/structure.h"
#include "solver/checks/gaps.h"
#include "solver/gradients.h"
#include "solver/transfer/transfer.h"

#include <stdlib.h>
#include <string.h>

static slv_status lay_out_grid(slv_stepper *self, slv_error *error)
{
    SLV_TRY(slv_ranks_agree(self->ranks, slv_check_memory(self, error), error));
    SLV_TRY(slv_check_solid_roots(self->description, self->ranks, error));
    SLV_TRY(slv_ranks_agree(self->ranks,
                            slv_geometry_create(self->description, &self->geometry, error), error));
    SLV_TRY(slv_check_coverage(self->description, self->geometry, self->ranks, error));
    SLV_TRY(slv_ranks_agree(self->ranks,
                            slv_partition_create(&self->description->grid, self->geometry,
                                                 self->ranks, &self->partition, error),
                            error));
    if (self->partition.fluid_points > 0) return SLV_OK;
    bool has_file = false;
    for (int s = 0; s < self->description->solid_count; s++)
        has_file |= self->description->solids[s].facets != NULL;
    return slv_refuse(error, self->description->solids[0].where,
                      "no fluid is left: the solids cover every grid point%s",
                      has_file ? "; a surface in other units needs 'scale', and one around the "
                                 "fluid needs 'fluid: inside'"
                               : "");
}

static void count_nodes(slv_stepper *self, int64_t *nodes)
{
    const slv_crossings *crossings = &self->block.ends.crossings;
    int count = slv_boundary_count(self->description);
    for (size_t n = 0; n < crossings->count; n++) nodes[crossings->items[n].boundary]++;
    slv_ranks_sum(self->ranks, nodes, (size_t)count);
    for (int b = count - self->description->part_count; b < count; b++)
        nodes[self->description->boundaries[b].whole] += nodes[b];
    for (int b = count - self->description->part_count; b < count; b++) {
        const slv_boundary *part = &self->description->boundaries[b];
        if (!nodes[b] && !part->is_default && nodes[part->whole])
            slv_warn(self->warnings, part->where,
                     "no grid line meets the part '%s', so the flow will not see it", part->name);
    }
    for (int s = 0; s < self->description->solid_count; s++) {
        const slv_solid *solid = &self->description->solids[s];
        if (!nodes[SLV_SIDES + s])
            slv_warn(self->warnings, solid->where,
                     "no grid line meets the solid '%s' in the fluid, so the flow will not see it",
                     solid->name);
    }
    for (int b = 0; b < count; b++)
        self->has_unsteady_boundary |=
            nodes[b] && slv_is_unsteady(self->description, &self->description->boundaries[b]);
}

static slv_status build_block(slv_stepper *self, slv_site *site, int threads, slv_error *error)
{
    int boundaries = slv_boundary_count(self->description);
    slv_status status = slv_site_open(site, self->description, self->geometry, self->partition.own,
                                      &self->arena, error);
    int64_t *nodes = SLV_NEW(&self->arena, int64_t, boundaries);
    self->warned.boundary = SLV_NEW(&self->arena, bool, boundaries);
    self->boundary_facts = SLV_NEW(&self->arena, slv_boundary_facts, boundaries);
    if (self->arena.failed) status = slv_no_memory(error);
    if (status == SLV_OK) status = slv_block_find_crossings(&self->block, site, error);
    SLV_TRY(slv_ranks_agree(self->ranks, status, error));
    double face_bytes = slv_faces_and_accounts_bytes(site, &self->block.quadrature);
    double node_bytes = slv_line_ends_bytes(site, &self->block.quadrature);
    SLV_TRY(slv_check_total_memory(
        self, slv_field_bytes(self, site->own, site->halo) + face_bytes + node_bytes, error));
    SLV_TRY(slv_ranks_agree(self->ranks, slv_block_find_nodes(&self->block, site, error), error));
    count_nodes(self, nodes);
    SLV_TRY(slv_place_probes(self, site, error));
    SLV_TRY(slv_ranks_agree(self->ranks, slv_geometry_check(self->geometry, error), error));
    /* A node asks whether its points lie beside an interface, which takes one point more. */
    double halo = (double)site->halo + slv_medium_varies(self->description);
    halo = SLV_MAX(halo, (double)slv_gradient_halo(self));
    slv_ranks_max(self->ranks, &halo, 1);
    site->halo = (slv_index)halo;
    SLV_TRY(slv_check_total_memory(self, slv_field_bytes(self, site->own, site->halo) + face_bytes,
                                   error));
    SLV_TRY(slv_block_lay_out(&self->block, &self->partition, site, &self->plan, threads, error));
    return slv_marks_publish(&self->block.marks, error);
}

static slv_status bind_kernels(slv_stepper *self, const slv_generated *code, slv_error *error)
{
    SLV_TRY(slv_block_bind(&self->block, &self->partition, self->modules[0].entry,
                           self->modules[1].entry, code, &self->plan, &self->arena, error));
    return slv_bind_probes(self, code->conditions, error);
}

static slv_status load_kernels(slv_stepper *self, slv_error *error)
{
    double has_nodes = self->block.ends.nodes.count || self->description->probe_count;
    slv_ranks_max(self->ranks, &has_nodes, 1);
    const slv_model *model = &self->description->model;
    slv_generated code = {0};
    slv_status status =
        slv_ranks_agree(self->ranks, slv_generate(self->description, &code, error), error);
    self->modules[0] = (slv_module){.unit = model->loops ? "family/kernels/member_sweep.c"
                                                         : "interior/kernels/sweep.c",
                                    .model = code.interior.data};
    self->modules[1] = (slv_module){.unit = model->loops      ? "family/kernels/member_nodes.c"
                                            : model->diffuses ? "boundary/kernels/diffusive.c"
                                                              : "boundary/kernels/method.c",
                                    .model = code.boundary.data};
    if (status == SLV_OK)
        status = slv_modules_load(self->modules, has_nodes > 0 ? 2 : 1, self->ranks,
                                  &self->compile_seconds, self->warnings, error);
    if (status == SLV_OK)
        status = slv_ranks_agree(self->ranks, bind_kernels(self, &code, error), error);
    slv_generated_free(&code);
    return status;
}

static slv_status check_start(slv_stepper *self, bool resumes, slv_error *error)
{
    slv_survey survey = slv_present_survey(self);
    self->maxima = slv_survey_block(&self->block, &survey);
    if (self->maxima.failed > 0) {
        slv_error cause;
        slv_describe_failure(&self->block, self->block.fields[0], 0, &cause);
        return slv_refuse(error, self->description->initial.where, "in the initial state, %.1900s",
                          cause.message);
    }
    memcpy(self->initial_scale, self->maxima.scale, sizeof self->initial_scale);
    if (self->description->model.diffuses) SLV_TRY(slv_check_diffusion(self, error));
    SLV_TRY(slv_start_bounds(self, error));
    SLV_TRY(slv_mark_shores(self, error));
    slv_find_boundary_values(self, true);
    if (!resumes) SLV_TRY(slv_check_conditions(self, true, error));
    if (!resumes) slv_check_field_lines(self);
    return slv_choose_cfl(self, error);
}

static slv_status build(slv_stepper *self, const slv_earlier_state *earlier, int threads,
                        slv_error *error)
{
    int active_count = slv_active_count(&self->description->model);
    slv_plan_tableau(&self->description->scheme.tableau, active_count > 0, &self->plan);
    SLV_TRY(lay_out_grid(self, error));
    if (threads <= 0) threads = slv_default_threads(self);
    slv_site site;
    slv_status status = build_block(self, &site, threads, error);
    slv_site_close(&site);
    SLV_TRY(status);
    status = earlier ? slv_transfer_state(&self->block, self->geometry, earlier, error)
                     : slv_set_initial_state(&self->block, error);
    SLV_TRY(slv_ranks_agree(self->ranks, status, error));
    slv_halo_fill(self->block.halo, self->block.fields[0]);
    SLV_TRY(slv_block_list_faces(&self->block, error));
    if (!self->description->model.loops) /* whose waves are its members */
        SLV_TRY(slv_ranks_agree(self->ranks,
                                slv_check_waves(self->description, &self->block, error), error));
    SLV_TRY(slv_check_medium(self, error));
    slv_forcing_rules rules = {MOST_SWING, RANGE_PIECES, SWING_INTERVALS};
    if (self->description->time.tolerance > 0)
        SLV_TRY(slv_ranks_agree(
            self->ranks,
            slv_forcing_create(self->description, rules, &self->arena, &self->forcing, error),
            error));
    SLV_TRY(load_kernels(self, error));
    SLV_TRY(slv_check_total_memory(self, 0, error));
    return check_start(self, earlier && earlier->resumes, error);
}

slv_status slv_stepper_create(slv_description *description, const slv_ranks *ranks, int threads,
                              slv_text *warnings, slv_stepper **stepper, slv_error *error)
{
    return slv_stepper_create_from(description, NULL, ranks, threads, warnings, stepper, error);
}

slv_status slv_stepper_create_from(slv_description *description, const slv_earlier_state *earlier,
                                   const slv_ranks *ranks, int threads, slv_text *warnings,
                                   slv_stepper **stepper, slv_error *error)
{
    slv_stepper *self = calloc(1, sizeof *self);
    slv_status status = slv_ranks_agree(ranks, self ? SLV_OK : slv_no_memory(error), error);
    if (self && status == SLV_OK) {
        self->description = description;
        self->ranks = ranks;
        self->warnings = warnings;
        status = build(self, earlier, threads, error);
    }
    if (status != SLV_OK) slv_stepper_destroy(self);
    *stepper = status == SLV_OK ? self : NULL;
    return status;
}

void slv_stepper_destroy(slv_stepper *stepper)
{
    if (!stepper) return;
    slv_free_probes(stepper);
    slv_free_parabolic(stepper);
    slv_block_free(&stepper->block);
    for (size_t k = 0; k < SLV_COUNT(stepper->modules); k++)
        slv_module_unload(&stepper->modules[k]);
    slv_partition_free(&stepper->partition);
    slv_geometry_destroy(stepper->geometry);
    slv_arena_free(&stepper->arena);
    free(stepper);
}

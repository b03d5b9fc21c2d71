#include "solver/block.h"

#include "grid/radial.h"
#include "interior/interfaces.h"
#include "interior/kernels/interior_tuning.h"
#include "model/structure.h"
#include "model/tilt.h"

#include <stdlib.h>

_Static_assert(UPWIND_ZONE + SLV_MAX_REACH <= SLV_LEDGER_MARGIN,
               "the faces' bits come from the quadrature's crossings");

static const double MOSTLY = 0.5;

slv_status slv_block_find_crossings(slv_block *block, slv_site *site, slv_error *error)
{
    block->description = site->description;
    block->variables = site->description->model.variables.count;
    return slv_quadrature_create(site, &block->quadrature, error);
}

slv_status slv_block_find_nodes(slv_block *block, slv_site *site, slv_error *error)
{
    SLV_TRY(slv_list_weights(site, &block->quadrature, &block->weighted_points,
                             &block->weighted_count, error));
    return slv_line_ends_create(site, &block->quadrature, &block->ends, error);
}

static void allocate_fields(slv_block *block, const slv_plan *plan, slv_arena *arena)
{
    const slv_layout *layout = &block->mesh.layout;
    int active_count = slv_active_count(&block->description->model);
    for (int f = 0; f < plan->fields; f++)
        block->fields[f] = slv_new_field(layout, block->variables, f, block->threads, arena);
    for (int f = 0; f < plan->source_fields; f++)
        block->source_fields[f] =
            slv_new_field(layout, active_count, plan->fields + f, block->threads, arena);
    if (active_count && block->description->time.tolerance > 0)
        block->transport = slv_new_field(layout, active_count, plan->fields + plan->source_fields,
                                         block->threads, arena);
}

static slv_status allocate(slv_block *block, const slv_partition *partition, const slv_site *site,
                           const slv_plan *plan, slv_error *error)
{
    slv_arena *arena = site->arena;
    slv_mesh *mesh = &block->mesh;
    bool tilted[SLV_AXES];
    SLV_TRY(slv_find_tilted_axes(block->description, tilted, error));
    SLV_TRY(slv_mesh_create(partition, site->geometry, site->halo, arena, mesh, error));
    for (int d = 0; d < SLV_AXES; d++)
        if (tilted[d]) SLV_TRY(slv_mesh_unroll(mesh, partition->grid, d, arena, error));
    slv_tabulate_radius(partition->grid, site->reach, mesh, arena);
    allocate_fields(block, plan, arena);
    block->cut_rows = SLV_NEW(arena, unsigned char, slv_range_rows(mesh->points));
    for (int d = 0; d < mesh->dimension; d++)
        block->face_bits[d] = slv_new_flags(&mesh->layout, arena);
    if (arena->failed) return slv_no_memory(error);
    for (int d = 0; d < mesh->dimension; d++)
        slv_set_face_bits(block->description, mesh, &block->quadrature.crossings, d,
                          block->face_bits[d]);
    SLV_TRY(slv_halo_create(partition, &mesh->layout, block->variables, sizeof(double),
                            &block->halo, error));
    slv_halo_use_threads(block->halo, block->threads);
    slv_lines lines = {mesh,
                       &block->ends.index,
                       block->face_bits,
                       block->variables,
                       site->reach,
                       site->cross_terms,
                       slv_face_views(block->description)};
    block->boundary_faces.lines = lines;
    slv_faces_add_boundaries(&block->boundary_faces, block->cut_rows);
    return slv_marks_create(&block->marks, block->description, partition, lines, arena, error);
}

slv_status slv_block_lay_out(slv_block *block, const slv_partition *partition, const slv_site *site,
                             const slv_plan *plan, int threads, slv_error *error)
{
    block->ranks = partition->ranks;
    block->threads = threads;
    SLV_TRY(slv_ranks_agree(block->ranks, allocate(block, partition, site, plan, error), error));
    SLV_TRY(slv_ledger_create(&block->ledger, site, partition, &block->quadrature,
                              &block->boundary_faces, error));
    free(block->quadrature.crossings.items);
    block->quadrature = (slv_quadrature){0};
    return SLV_OK;
}

/* No polynomial and no mirror image reaches across an interface. */
static void confine_to_medium(const slv_block *block, slv_boundary_node *node)
{
    const slv_mesh *mesh = &block->mesh;
    for (int p = 0; node->stencil && p < node->stencil->count; p++)
        node->meets_interface |= slv_is_at_interface(
            mesh, block->face_bits, slv_shifted(node->at, node->stencil->points[p]));
    for (int g = node->image_count - 1; g >= 0; g--)
        for (int p = 0; p < node->images[g].count; p++)
            if (slv_is_at_interface(mesh, block->face_bits,
                                    slv_shifted(node->at, node->images[g].points[p])))
                node->image_count = g;
}

slv_status slv_block_list_faces(slv_block *block, slv_error *error)
{
    if (slv_medium_varies(block->description)) {
        SLV_TRY(slv_find_interfaces(&block->marks, block->fields[0], block->face_bits,
                                    &block->boundary_faces, error));
        for (size_t n = 0; n < block->ends.nodes.count; n++)
            confine_to_medium(block, &block->ends.nodes.nodes[n]);
    }
    slv_status status = slv_faces_finish(&block->boundary_faces, error);
    if (status == SLV_OK) status = slv_ledger_connect(&block->ledger, error);
    return slv_ranks_agree(block->ranks, status, error);
}

slv_status slv_block_bind(slv_block *block, const slv_partition *partition,
                          const slv_sweep_entry *sweep, const slv_node_entry *nodes,
                          const slv_generated *code, const slv_plan *plan, slv_arena *arena,
                          slv_error *error)
{
    double *uniform = SLV_NEW(arena, double, code->uniforms.count);
    if (!uniform) return slv_no_memory(error);
    block->mesh.uniform = uniform;
    slv_inputs inputs = slv_inputs_at(block->description, (slv_sample){0});
    SLV_TRY(slv_evaluate(block->description->formulas, code->uniforms.formulas,
                         code->uniforms.count, &inputs, uniform, error));
    if (code->uniforms.stored_count) {
        block->mesh.stored = slv_new_field(&block->mesh.layout, code->uniforms.stored_count, 0,
                                           block->threads, arena);
        if (!block->mesh.stored) return slv_no_memory(error);
        if (slv_range_size(block->mesh.points)) sweep->store(&block->mesh);
    }
    SLV_TRY(slv_sweeper_create(&block->sweeper, sweep, &block->mesh, block->ranks, block->threads,
                               arena, error));
    block->loans = (slv_loans){.sweeper = &block->sweeper,
                               .faces = block->face_bits,
                               .variables = block->variables,
                               .reach = slv_reach(block->description),
                               .weighted = block->weighted_points,
                               .weighted_count = block->weighted_count};
    if (block->description->model.bound_count)
        SLV_TRY(slv_loans_create(&block->loans, partition, arena, error));
    if (block->description->model.dry.variable >= 0)
        SLV_TRY(slv_shores_create(&block->shores, &block->sweeper, &block->marks, partition,
                                  block->face_bits, arena, error));
    block->node_kernels = nodes;
    if (!nodes) return SLV_OK;
    return slv_nodes_batch(&block->ends.nodes, block->description, nodes, code->conditions,
                           plan->stages - 1, arena, error);
}

void slv_block_free(slv_block *block)
{
    slv_marks_free(&block->marks);
    slv_shores_free(&block->shores);
    slv_loans_free(&block->loans);
    slv_faces_clear(&block->boundary_faces);
    slv_ledger_free(&block->ledger);
    free(block->quadrature.crossings.items);
    slv_halo_destroy(block->halo);
}

void slv_count_nodes(const slv_block *block, const slv_batch *batch, int64_t *nodes,
                     int64_t *fallen)
{
    for (int n = 0; n < batch->count; n++) {
        if (!slv_range_holds(block->mesh.points, batch->nodes[n].at)) continue;
        ++*nodes;
        *fallen += batch->kind >= SLV_NODE_FREE && batch->reports[n].trust < MOSTLY;
    }
}

#include "jit/generate.h"

#include "jit/writer.h"

#include <stdlib.h>

static void write_out(slv_writer *w, slv_generated *generated, slv_arena *arena)
{
    w->active_count = slv_active_variables(w->model, w->active);
    for (int k = 0; k < w->active_count; k++) w->source[k] = w->model->source[w->active[k]];
    for (int k = 0; k < 2; k++)
        w->scratch[k] = SLV_NEW(arena, slv_expr, w->variables * w->variables);
    if (arena->failed) return;
    generated->uniforms.stores = true;
    slv_write_model(w);
    slv_text_add_bytes(&generated->boundary, w->out->data, w->out->size);
    slv_write_interior(w);
    w->out = &generated->boundary;
    slv_define(w, "STORED", 0);
    slv_write_boundary(w, generated->conditions);
}

slv_status slv_generate(slv_description *description, slv_generated *generated, slv_error *error)
{
    slv_arena arena = {0};
    slv_writer w = {.description = description,
                    .pool = description->formulas,
                    .model = &description->model,
                    .variables = description->model.variables.count,
                    .axes = description->grid.dimension,
                    .uniforms = &generated->uniforms,
                    .out = &generated->interior};
    generated->conditions = calloc((size_t)slv_boundary_count(description), sizeof(int));
    arena.failed |= !generated->conditions;
    if (!arena.failed && w.model->loops)
        slv_write_loops(&w, generated);
    else if (!arena.failed)
        write_out(&w, generated, &arena);
    bool failed = arena.failed || generated->interior.failed || generated->boundary.failed;
    slv_arena_free(&arena);
    free(w.pending);
    SLV_TRY(slv_formulas_check(w.pool, w.model->where, error));
    return failed ? slv_no_memory(error) : SLV_OK;
}

void slv_generated_free(slv_generated *generated)
{
    slv_text_free(&generated->interior);
    slv_text_free(&generated->boundary);
    free(generated->uniforms.formulas);
    free(generated->conditions);
    *generated = (slv_generated){0};
}

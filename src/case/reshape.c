#include "case/reshape.h"

#include "case/names.h"
#include "facets/facets.h"
#include "formula/walk.h"

#include <string.h>

const char *slv_parameter_name(const slv_description *description, int index)
{
    const struct slv_names *names = description->names;
    for (const slv_name *name = names->sorted; name < names->sorted + names->count; name++)
        if (name->role == SLV_GIVEN && name->index == index) return name->name;
    return NULL;
}

static bool same_numbers(const double *a, const double *b, size_t count)
{
    for (size_t k = 0; k < count; k++)
        if (a[k] != b[k]) return false;
    return true;
}

static bool same_grid(const slv_grid *a, const slv_grid *b)
{
    return memcmp(a->points, b->points, sizeof a->points) == 0 && a->offset == b->offset &&
           same_numbers(a->lo, b->lo, SLV_AXES) && same_numbers(a->hi, b->hi, SLV_AXES) &&
           same_numbers(a->spacing, b->spacing, SLV_AXES);
}

static bool same_names(slv_quantities a, slv_quantities b)
{
    for (int k = 0; k < a.count && a.count == b.count; k++)
        if (strcmp(a.items[k].name, b.items[k].name) != 0) return false;
    return a.count == b.count;
}

static bool same_measures(const slv_solid *a, const slv_solid *b)
{
    return same_numbers(a->lo, b->lo, SLV_AXES) && same_numbers(a->hi, b->hi, SLV_AXES) &&
           same_numbers(a->center, b->center, SLV_AXES) && a->radius == b->radius &&
           same_numbers(a->axis, b->axis, SLV_AXES) && a->length == b->length &&
           a->vertex_count == b->vertex_count &&
           same_numbers((const double *)a->vertices, (const double *)b->vertices,
                        2 * a->vertex_count) &&
           (!a->facets ||
            (a->facets->vertex_count == b->facets->vertex_count &&
             same_numbers((const double *)a->facets->vertices, (const double *)b->facets->vertices,
                          SLV_AXES * a->facets->vertex_count)));
}

static slv_status reads_a_change(const slv_description *before, const slv_description *after,
                                 slv_expr formula, bool *reads, slv_error *error)
{
    slv_walk walk;
    if (!slv_walk_create(before->formulas, &formula, 1, SLV_KIND(SLV_PARAMETER), &walk))
        return slv_no_memory(error);
    for (int k = 0; !*reads && slv_parameter_name(before, k); k++)
        *reads = before->parameters[k] != after->parameters[k] &&
                 slv_step_of(&walk, slv_symbol(before->formulas, SLV_PARAMETER, k)) >= 0;
    slv_walk_free(&walk);
    return SLV_OK;
}

static bool same_parameters(const slv_description *before, const slv_description *after)
{
    for (int k = 0;; k++) {
        const char *a = slv_parameter_name(before, k), *b = slv_parameter_name(after, k);
        if (!a || !b) return !a && !b;
        if (strcmp(a, b) != 0) return false;
    }
}

static bool same_columns(const slv_description *before, const slv_description *after)
{
    for (int k = 0; k < before->probe_count; k++)
        if (!same_names(before->probes[k].quantities, after->probes[k].quantities)) return false;
    return same_names(before->output.fields, after->output.fields);
}

static const char *other_layout(const slv_description *before, const slv_description *after)
{
    if (!same_parameters(before, after)) return "the list of parameters";
    if (!same_grid(&before->grid, &after->grid)) return "the grid";
    if (!same_names(before->model.variables, after->model.variables))
        return "the number of variables";
    return same_columns(before, after) ? NULL : "the list of fields";
}

slv_status slv_find_reshaping(const slv_description *before, const slv_description *after,
                              slv_text *what, slv_error *error)
{
    const char *layout = other_layout(before, after);
    if (layout) slv_text_add(what, "%s", layout);
    for (int k = 0; !what->size && k < before->solid_count; k++) {
        const slv_solid *solid = &before->solids[k];
        bool moves = !same_measures(solid, &after->solids[k]);
        if (solid->shape == SLV_INEQUALITY)
            SLV_TRY(reads_a_change(before, after, solid->inside, &moves, error));
        if (moves) slv_text_add(what, "the solid '%s'", solid->name);
    }
    return what->failed ? slv_no_memory(error) : SLV_OK;
}

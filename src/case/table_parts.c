/* The part of each raster that a case can read, found by interval arithmetic on the arguments. */
#include "case/reader.h"
#include "case/readers/table_file.h"
#include "case/region.h"
#include "case/tables.h"
#include "formula/walk.h"

#include <math.h>
#include <stdlib.h>

enum { MARGIN = 4 }; /* spacings around the domain, for its ghost points */

static const slv_interval ANY = {-INFINITY, INFINITY, false};

/* Widens a table's part to hold these arguments, and tells whether it grew. */
static bool widen(slv_table_origin *origin, const slv_step *lookup, const slv_interval *bounds)
{
    const bool empty = origin->to[0] == 0;
    bool grew = false;
    for (int d = 0; d < 2; d++) {
        size_t from, to;
        const slv_interval argument = bounds[lookup->operand[d]];
        slv_raster_span(origin->raster, d, argument.lo, argument.hi, &from, &to);
        grew |= empty || from < origin->from[d] || to > origin->to[d];
        origin->from[d] = empty ? from : SLV_MIN(from, origin->from[d]);
        origin->to[d] = SLV_MAX(to, origin->to[d]);
    }
    return grew;
}

/* Bounds each step, over the domain with a margin. A resumed run may go on to any time. */
static void bound_steps(const slv_reader *reader, const slv_walk *walk, int margin,
                        slv_interval *bounds)
{
    const slv_region region = slv_region_of_domain(&reader->description->grid, margin, INFINITY);
    for (size_t s = 0; s < walk->count; s++) {
        const slv_step *step = &walk->steps[s];
        const slv_subexpr f = slv_subexpr_of(reader->pool, step->formula);
        const slv_interval *const of[3] = {&bounds[step->operand[0]], &bounds[step->operand[1]],
                                           &bounds[step->operand[2]]};
        bounds[s] = slv_bound_subexpr(reader->description, &region, &f, of);
        if (f.operation == SLV_LOOKUP && reader->description->tables->origins[f.index].raster)
            bounds[s] = ANY; /* its values may not be loaded yet */
    }
}

static void find_parts(const slv_reader *reader, const slv_walk *walk, slv_interval *bounds,
                       bool *grew)
{
    bound_steps(reader, walk, MARGIN, bounds);
    for (const slv_step *step = walk->steps; step < walk->steps + walk->count; step++) {
        if (step->operation != SLV_LOOKUP) continue;
        const int k = slv_subexpr_of(reader->pool, step->formula).index;
        slv_table_origin *origin = &reader->description->tables->origins[k];
        origin->used = true;
        if (origin->raster) grew[k] |= widen(origin, step, bounds);
    }
}

slv_status slv_load_parts(slv_reader *reader, const slv_expr *formulas, size_t count)
{
    struct slv_tables *tables = reader->description->tables;
    if (!tables) return SLV_OK;
    slv_walk walk;
    slv_interval *bounds =
        slv_walk_with_items(reader->pool, formulas, count, SLV_ALL_KINDS, sizeof *bounds, &walk);
    bool *grew = calloc((size_t)tables->count, sizeof *grew);
    slv_status status = grew ? slv_formulas_check(reader->pool, reader->root->where, reader->error)
                             : slv_no_memory(reader->error);
    if (status == SLV_OK) find_parts(reader, &walk, bounds, grew);

    for (int k = 0; k < tables->count && status == SLV_OK; k++) {
        const slv_table_origin *origin = &tables->origins[k];
        if (grew[k])
            status = slv_raster_load(origin->raster, origin->from, origin->to, &tables->items[k],
                                     reader->error);
    }
    free(grew);
    free(bounds);
    slv_walk_free(&walk);
    return status;
}

slv_status slv_continue_tables(slv_reader *reader)
{
    struct slv_tables *tables = reader->description->tables;
    slv_walk walk;
    slv_interval *bounds =
        slv_walk_with_items(reader->pool, tables->formulas.items, tables->formulas.count,
                            SLV_ALL_KINDS, sizeof *bounds, &walk);
    if (!bounds) return slv_formulas_check(reader->pool, reader->root->where, reader->error);
    bound_steps(reader, &walk, 0, bounds);
    for (slv_data_table *table = tables->items; table < tables->items + tables->count; table++)
        for (int d = 0; d < table->arguments; d++) table->axis[d].continued = true;
    for (const slv_step *step = walk.steps; step < walk.steps + walk.count; step++) {
        if (step->operation != SLV_LOOKUP || !slv_is_extended(reader->pool, step->formula))
            continue;
        slv_data_table *table = &tables->items[slv_subexpr_of(reader->pool, step->formula).index];
        for (int d = 0; d < table->arguments; d++) {
            slv_knots *axis = &table->axis[d];
            const slv_interval argument = bounds[step->operand[d]];
            const double slack = SLV_CELL_SLACK / axis->scale;
            axis->continued &=
                argument.lo >= axis->first - slack && argument.hi <= axis->last + slack;
        }
    }
    free(bounds);
    slv_walk_free(&walk);
    return SLV_OK;
}

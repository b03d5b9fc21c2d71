#include "case/region.h"

#include "formula/lookup.h"

#include <math.h>

slv_region slv_region_of_domain(const slv_grid *grid, int margin, double end)
{
    slv_region region = {.time = {0, end, false}};
    for (int d = 0; d < grid->dimension; d++)
        region.x[d] = (slv_interval){grid->lo[d] - margin * grid->spacing[d],
                                     grid->hi[d] + margin * grid->spacing[d], false};
    return region;
}

slv_interval slv_bound_subexpr(const slv_description *description, const slv_region *region,
                               const slv_subexpr *subexpr, const slv_interval *const operand[3])
{
    const int k = subexpr->index;
    if (subexpr->operation == SLV_NUMBER) return slv_interval_of(subexpr->number);
    if (subexpr->operation == SLV_LOOKUP)
        return slv_interval_lookup(slv_table_numbered(description->formulas, k), subexpr->query,
                                   operand[0], operand[1]);
    if (subexpr->operation != SLV_SYMBOL)
        return slv_interval_apply(subexpr->operation, operand[0], operand[1], operand[2]);
    switch (subexpr->kind) {
    case SLV_TIME: return region->time;
    case SLV_POSITION: return region->x[k];
    case SLV_PARAMETER: return slv_interval_of(description->parameters[k]);
    case SLV_SPACING: return slv_interval_of(description->grid.spacing[k]);
    case SLV_NORMAL: return (slv_interval){-1, 1, false};
    default: return (slv_interval){-INFINITY, INFINITY, false};
    }
}

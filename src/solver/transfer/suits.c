/* Whether a case can start from an earlier run. */
#include "solver/transfer/transfer.h"

#include "boundary/kernels/boundary_tuning.h"
#include "model/balance.h"
#include "solver/checks/checks.h"
#include "solver/transfer/excerpt.h"

static void list_variables(slv_text *text, const slv_model *model)
{
    for (int k = 0; k < model->variables.count; k++)
        slv_text_add(text, "%s%s", k ? ", " : "", model->variables.items[k].name);
}

static slv_status check_variables(const slv_description *description, const slv_model *earlier,
                                  slv_error *error)
{
    slv_quantities variables = description->model.variables;
    bool same = variables.count == earlier->variables.count;
    for (int k = 0; k < variables.count; k++)
        same &= slv_variable_named(earlier, variables.items[k].name) >= 0;
    if (same) return SLV_OK;
    slv_text then = {0}, now = {0};
    list_variables(&then, earlier);
    list_variables(&now, &description->model);
    slv_status status =
        then.failed || now.failed
            ? slv_no_memory(error)
            : slv_refuse(error, description->initial.where,
                         "the run in '%s' has the variables %s, and this case has %s; they must "
                         "be the same",
                         description->earlier_run, then.data, now.data);
    slv_text_free(&then);
    slv_text_free(&now);
    return status;
}

/* In three cases 'outflow' takes the formulas of the initial state for the state outside (see
 * boundary/nodes.c), and a stored state has none. `balance` is the earlier run's, or null. */
static slv_status check_outflow(const slv_block *block, const slv_balance *balance,
                                slv_error *error)
{
    const slv_description *description = block->description;
    const slv_node_set *set = &block->ends.nodes;
    for (size_t n = 0; n < set->count; n++) {
        const slv_boundary_node *node = &set->nodes[n];
        if (set->labels[n].boundary < 0 || !node->side) continue;
        const slv_boundary *boundary = &description->boundaries[set->labels[n].boundary];
        if (boundary->kind != SLV_OUTFLOW && boundary->kind != SLV_COPY) continue;
        if (balance && slv_judge_level(balance, node->x, node->normal) == SLV_LEVEL_ON_SLOPE)
            return slv_refuse(error, boundary->where,
                              "at %s, the earlier run began level on a slope, so the open end '%s' "
                              "needs formulas for the initial state; to start from an earlier run, "
                              "give the state outside instead",
                              slv_name_place(description, node->x).text, boundary->name);
        if (boundary->kind == SLV_COPY) continue;
        bool oblique = !slv_is_aligned(node->normal, node->axis);
        if (oblique || (balance && slv_judge_start(balance, node->x, node->normal, BALANCE_SHARE,
                                                   STALE_SHARE) == SLV_BALANCED))
            return slv_refuse(error, boundary->where,
                              "at %s, %s, so 'outflow' on '%s' needs formulas for the initial "
                              "state; to start from an earlier run, give the state outside instead",
                              slv_name_place(description, node->x).text,
                              oblique
                                  ? "the boundary is oblique to the grid"
                                  : "the earlier run began with a flux that balances the source",
                              boundary->name);
    }
    return SLV_OK;
}

slv_status slv_check_earlier_run(const slv_block *block, const slv_description *earlier,
                                 slv_error *error)
{
    const slv_description *description = block->description;
    if (earlier->grid.dimension != description->grid.dimension)
        return slv_refuse(
            error, description->initial.where, "the run in '%s' is in %dD, and this case is in %dD",
            description->earlier_run, earlier->grid.dimension, description->grid.dimension);
    SLV_TRY(check_variables(description, &earlier->model, error));
    if (earlier->earlier_run) return check_outflow(block, NULL, error);
    slv_balance balance = {0};
    slv_status status = slv_balance_open(&balance, earlier, error);
    if (status == SLV_OK) status = check_outflow(block, &balance, error);
    slv_balance_close(&balance);
    return status;
}

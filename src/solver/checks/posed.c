/* Whether each boundary's condition suits the waves that come in there. At the start a misfit is
 * refused. Later the flow itself has changed, so the nodes adapt and the user is warned. */
#include "solver/checks/checks.h"

#include "formula/root.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* From TOO_MANY on, a verdict at the start is a refusal. */
typedef enum {
    SOUND,
    UNDEFINED,
    BAD_OUTSIDE,
    UNMET,
    LAPSED,
    STALE_OUTSIDE,
    OBLIQUE_COPY,
    TOO_MANY,
    TOO_FEW,
    SINGULAR
} verdict;

static verdict judge_node(const slv_batch *batch, int n)
{
    const slv_node_report *report = &batch->reports[n];
    const slv_boundary_node *node = &batch->nodes[n];
    bool lets_in = report->least_incoming > 0;
    if (batch->kind == SLV_NODE_COPY && lets_in && !slv_is_aligned(node->normal, node->axis))
        return OBLIQUE_COPY;
    if (batch->kind == SLV_NODE_STATE && report->undefined) return BAD_OUTSIDE;
    if (batch->kind == SLV_NODE_STATE)
        return lets_in && node->stale_outside ? STALE_OUTSIDE : SOUND;
    if (batch->kind < SLV_NODE_EQUATIONS) return SOUND;
    if (report->undefined) return UNDEFINED;
    if (report->unmet && batch->kind == SLV_NODE_WALL) return SOUND;
    if (report->lapsed && !lets_in) return report->unmet ? UNMET : LAPSED;
    if (batch->equations > report->most_incoming) return TOO_MANY;
    if (report->singular) return SINGULAR;
    if (report->unmet) return UNMET;
    return batch->equations < report->least_incoming ? TOO_FEW : SOUND;
}

static bool is_fatal(verdict found, bool at_start)
{
    return found == UNDEFINED || found == BAD_OUTSIDE || (at_start && found >= TOO_MANY);
}

/* Whether any rank has something to report after the start. */
static bool is_troubled(const slv_stepper *self)
{
    const slv_node_set *set = &self->block.ends.nodes;
    double troubled = 0;
    for (const slv_batch *batch = set->batches; batch < set->batches + set->batch_count; batch++) {
        if (batch->kind != SLV_NODE_STATE && batch->kind != SLV_NODE_EQUATIONS) continue;
        for (int n = 0; n < batch->count; n++) {
            verdict found = judge_node(batch, n);
            if (is_fatal(found, false) ||
                (found != SOUND && !self->warned.boundary[batch->boundary]))
                troubled = 1;
        }
    }
    slv_ranks_max(self->ranks, &troubled, 1);
    return troubled > 0;
}

/* With diffusion, the reports count the conditions that are needed. */
static bool explain_needs(const slv_batch *batch, int n, verdict found, bool at_start, char *text,
                          size_t size)
{
    const slv_node_report *report = &batch->reports[n];
    if (found == SINGULAR)
        snprintf(text, size,
                 "is ill-posed: it repeats itself, or leaves a variable that diffuses without a "
                 "condition");
    if (found != TOO_MANY && found != TOO_FEW) return found == SINGULAR;
    snprintf(text, size,
             "has %d equation%s, but needs %d: one for each variable that diffuses across it, and "
             "one for each other wave that comes in%s",
             batch->equations, batch->equations == 1 ? "" : "s",
             found == TOO_MANY ? report->most_incoming : report->least_incoming,
             at_start ? "" : "; the result near it cannot be trusted");
    return true;
}

static void explain(const slv_batch *batch, int n, verdict found, bool at_start, char *text,
                    size_t size)
{
    const slv_node_report *report = &batch->reports[n];
    int given = batch->equations;
    int waves = found == TOO_MANY ? report->most_incoming : report->least_incoming;
    const char *sequel = "the equations lapse as far as their waves leave";
    if (found == TOO_FEW) sequel = "the other waves repeat their nearest value";
    if (at_start)
        sequel = waves ? "give one equation for each, or the whole state outside"
                       : "use 'outflow' there";
    if (found == TOO_MANY || found == TOO_FEW)
        snprintf(text, size,
                 "has %d equation%s, but %d wave%s in (inward speeds from %.4g to %.4g); %s", given,
                 given == 1 ? "" : "s", waves, waves == 1 ? " comes" : "s come",
                 report->slowest + 0.0, report->fastest + 0.0, sequel);
    else if (found == SINGULAR)
        snprintf(text, size,
                 "is ill-posed: it does not determine the waves that come in, since it repeats "
                 "itself or constrains only waves that leave");
    else if (found == UNMET)
        snprintf(text, size,
                 "is met by no state that the flow can reach; while that lasts, the boundary comes "
                 "as close as it can");
    else if (found == LAPSED)
        snprintf(text, size,
                 "lapses, since the flow leaves there at or above the speed of its waves; it holds "
                 "again once it can send a wave in");
    else if (found == STALE_OUTSIDE)
        snprintf(
            text, size,
            "is oblique to the grid, so its incoming waves keep their initial values, although "
            "the source would change them; give the state outside instead of 'outflow'");
    else if (found == OBLIQUE_COPY)
        snprintf(text, size,
                 "lets waves in and is oblique to the grid, where 'copy' makes noise grow; use "
                 "'outflow', or give the state outside");
    else if (found == BAD_OUTSIDE)
        snprintf(text, size, "gives a state that is not finite or not admissible");
    else
        snprintf(text, size, "is not a finite number");
}

/* Adds the root or the member that makes a condition undefined, with the nearest point's state for
 * the node's. */
static void blame(const slv_stepper *self, const slv_batch *batch, int n, char *text, size_t size)
{
    const slv_description *description = self->description;
    const slv_boundary *boundary = &description->boundaries[batch->boundary];
    const slv_boundary_node *node = &batch->nodes[n];
    slv_point point =
        slv_point_at(&self->block, self->block.fields[0], node->at, self->history.time);
    memcpy(point.x, node->x, sizeof point.x);
    memcpy(point.normal, node->normal, sizeof point.normal);
    slv_inputs inputs = slv_point_inputs(description, &point);
    inputs.of[SLV_EXTRA] = (slv_input){.data = &(double){0}};
    const bool is_state = boundary->kind == SLV_OUTSIDE_STATE;
    const slv_expr *formulas = is_state ? boundary->outside.value : boundary->equations;
    const int count = is_state ? boundary->outside.count : boundary->equation_count;
    for (int k = 0; k < count; k++) {
        slv_error cause;
        double value = 0;
        slv_evaluate(description->formulas, &formulas[k], 1, &inputs, &value, &cause);
        if (isfinite(value)) continue;
        const char *name = is_state ? boundary->outside.name[k]
                           : boundary->subjects[k] < 0
                               ? NULL
                               : description->model.variables.items[boundary->subjects[k]].name;
        if (name) snprintf(text + strlen(text), size - strlen(text), " for '%s'", name);
        if (slv_find_rootless(description->formulas, &formulas[k], 1, ~0U, &inputs, &cause))
            snprintf(text + strlen(text), size - strlen(text), ", since %.600s", cause.message);
        return;
    }
}

/* Describes this rank's first trouble that is fatal, or else new. */
static slv_status find_trouble(const slv_stepper *self, bool at_start, bool fatal, int *boundary,
                               slv_error *error)
{
    const slv_node_set *set = &self->block.ends.nodes;
    for (const slv_batch *batch = set->batches; batch < set->batches + set->batch_count; batch++) {
        /* Walls count their waves only at the start. */
        if (batch->kind == SLV_NODE_WALL && !at_start) continue;
        if (!fatal && self->warned.boundary[batch->boundary]) continue;
        for (int n = 0; n < batch->count; n++) {
            verdict found = judge_node(batch, n);
            if (found == SOUND || is_fatal(found, at_start) != fatal) continue;
            char text[1024];
            if (!self->parabolic || !explain_needs(batch, n, found, at_start, text, sizeof text))
                explain(batch, n, found, at_start, text, sizeof text);
            if (found == UNDEFINED || found == BAD_OUTSIDE)
                blame(self, batch, n, text, sizeof text);
            const slv_boundary *owner = &self->description->boundaries[batch->boundary];
            slv_status status = at_start ? SLV_BAD_INPUT : SLV_FAILED;
            slv_error_set(error, status, fatal ? owner->where : (slv_where){0},
                          "at t = %.6g, %s: the condition on '%s' %s", self->history.time,
                          slv_name_place(self->description, batch->nodes[n].x).text, owner->name,
                          text);
            *boundary = batch->boundary;
            return status;
        }
    }
    return SLV_OK;
}

slv_status slv_check_conditions(slv_stepper *self, bool at_start, slv_error *error)
{
    if (!self->block.node_kernels || (!at_start && !is_troubled(self))) return SLV_OK;
    int boundary = -1;
    SLV_TRY(
        slv_ranks_agree(self->ranks, find_trouble(self, at_start, true, &boundary, error), error));
    slv_error warning;
    slv_status found = find_trouble(self, at_start, false, &boundary, &warning);
    double chosen = boundary;
    slv_ranks_max(self->ranks, &chosen, 1);
    if (chosen < 0) return SLV_OK;
    slv_ranks_agree(self->ranks, boundary == (int)chosen ? found : SLV_OK, &warning);
    self->warned.boundary[(int)chosen] = true;
    slv_warn(self->warnings, self->description->boundaries[(int)chosen].where, "%s",
             warning.message);
    return SLV_OK;
}

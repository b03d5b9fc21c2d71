#include "boundary/account.h"

#include "boundary/kernels/boundary_tuning.h"

#include <string.h>

typedef struct {
    const slv_grid *grid;
    const slv_quadrature *quadrature;
    slv_account_draft *draft;
} drafter;

static const slv_crossing *crossing_at(const drafter *self, slv_ijk at, int axis, int side)
{
    return slv_crossing_find(&self->quadrature->crossings, at, axis, side);
}

/* Adds a multiple of the flux along an axis, at one side of a point. */
static void add_flux(drafter *self, slv_ijk at, int axis, int side, double weight)
{
    if (weight == 0) return;
    slv_side face = {at, axis, side};
    if (side < 0 && !crossing_at(self, at, axis, side))
        face = (slv_side){slv_moved(at, axis, -1), axis, 1};
    slv_account_draft *draft = self->draft;
    int n = 0;
    while (n < draft->count && memcmp(&draft->entries[n].face, &face, sizeof face) != 0) n++;
    if (n == draft->count) draft->entries[draft->count++] = (struct slv_account_entry){face, 0};
    draft->entries[n].weight += weight;
}

/* Adds a multiple of what a point gains through one side. */
static void add_gain(drafter *self, slv_ijk at, int axis, int side, double weight)
{
    add_flux(self, at, axis, side, -side * weight / self->grid->spacing[axis]);
}

/* The gain through the node's face, and what the changed weights add along its line. Near a corner
 * of aligned walls, the other wall's weights scale the line. */
static void add_own_line(drafter *self, const slv_crossing *node)
{
    const slv_end_rule *rule = slv_rule_of(self->quadrature, node);
    for (int depth = 0; depth < rule->count; depth++) {
        slv_ijk at = slv_behind(node, depth);
        double scale = 1;
        if (rule->aligned) scale += slv_excess_along(self->quadrature, at, 1 - node->axis).aligned;
        if (depth == 0) add_gain(self, at, node->axis, node->side, scale);
        for (int side = -1; side <= 1; side += 2)
            add_gain(self, at, node->axis, side, scale * rule->excess[depth]);
    }
}

/* A multiple of what a node's changed weights gain sideways, through one end of its face. Where
 * that is through the face of another aligned node, add_own_line has counted it there. */
static void add_sideways(drafter *self, const slv_crossing *node, int end, double factor)
{
    const slv_end_rule *rule = slv_rule_of(self->quadrature, node);
    for (int depth = 0; depth < rule->count; depth++) {
        slv_ijk at = slv_behind(node, depth);
        const slv_crossing *wall = crossing_at(self, at, 1 - node->axis, end);
        if (!(rule->aligned && wall && slv_rule_of(self->quadrature, wall)->aligned))
            add_gain(self, at, 1 - node->axis, end, factor * rule->excess[depth]);
    }
}

/* A multiple of the flux along an axis near a point, by linear interpolation between faces. The
 * offset is in spacings. */
static void add_flux_near(drafter *self, slv_ijk at, const double offset[SLV_AXES], int axis,
                          double weight)
{
    int other = 1 - axis;
    int below = !crossing_at(self, at, other, -1), above = !crossing_at(self, at, other, 1);
    double slope = below + above ? offset[other] / (below + above) : 0;
    for (int side = -1; side <= 1; side += 2) {
        add_flux(self, at, axis, side, weight * (0.5 + side * offset[axis]));
        add_flux(self, slv_moved(at, other, above), axis, side, 0.5 * weight * slope);
        add_flux(self, slv_moved(at, other, -below), axis, side, -0.5 * weight * slope);
    }
}

/* The way from a node to a place, which is given in spacings from a point, along a direction. */
static double way_along(const drafter *self, const slv_crossing *node, slv_ijk point,
                        const double offset[SLV_AXES], const double direction[SLV_AXES])
{
    double way = 0;
    for (int d = 0; d < SLV_AXES; d++)
        way += direction[d] * self->grid->spacing[d] *
               ((double)(point.of[d] - node->point.of[d]) + offset[d] -
                (d == node->axis ? node->side * node->distance : 0));
    return way;
}

/* The wall is c s^2 off its tangent at a way s along it. A corner has no such c, and gets 0. */
static double bend_towards(const drafter *self, const slv_crossing *node, const slv_crossing *next,
                           const double tangent[SLV_AXES])
{
    double offset[SLV_AXES] = {0}, h = fmax(self->grid->spacing[0], self->grid->spacing[1]);
    offset[next->axis] = next->side * next->distance;
    double way = way_along(self, node, next->point, offset, tangent);
    double turn = next->normal[0] * tangent[0] + next->normal[1] * tangent[1];
    return fabs(turn) * h < SHARPEST_BEND * fabs(way) && fabs(way) > SLV_TIE * h ? -turn / (2 * way)
                                                                                 : 0;
}

/* A multiple of what leaves between an end of a node's face and the wall, towards the next node. At
 * an oblique wall that is their distance times the flux along the wall, midway between them. */
static void add_handover(drafter *self, const slv_crossing *node, int end, const slv_crossing *next,
                         double factor)
{
    if (slv_rule_of(self->quadrature, node)->aligned) {
        add_sideways(self, node, end, -factor);
        return;
    }
    int a = node->axis, t = 1 - a;
    const double *n = node->normal, *h = self->grid->spacing;
    double tangent[SLV_AXES], place[SLV_AXES];
    tangent[t] = end * node->side * n[a], tangent[a] = -end * node->side * n[t];
    place[a] = 0.5 * node->side, place[t] = 0.5 * end;
    double along = way_along(self, node, node->point, place, tangent);
    double distance = bend_towards(self, node, next, tangent) * along * along -
                      way_along(self, node, node->point, place, n);
    for (int d = 0; d < SLV_AXES; d++) place[d] += 0.5 * distance * n[d] / h[d];
    for (int d = 0; d < SLV_AXES; d++)
        add_flux_near(self, node->point, place, d, factor * distance * tangent[d] / (h[0] * h[1]));
}

/* The next step of the staircase: walks around an end of the face until a boundary is in the way.
 * Changes *end to the end at which that step meets this one. */
static const slv_crossing *next_step(const drafter *self, const slv_crossing *node, int *end)
{
    int a = node->axis, t = 1 - a, side = node->side;
    const struct {
        int axis, side, end;
    } moves[] = {{t, *end, side}, {a, side, -*end}, {t, -*end, -side}, {a, -side, *end}};
    slv_ijk at = node->point;
    for (size_t m = 0; m < SLV_COUNT(moves); m++) {
        const slv_crossing *found = crossing_at(self, at, moves[m].axis, moves[m].side);
        at.of[moves[m].axis] += moves[m].side;
        if (!found) continue;
        *end = moves[m].end;
        return found;
    }
    return node;
}

static void add_payer(slv_account_draft *draft, slv_ijk at)
{
    for (int n = 0; n < draft->payer_count; n++)
        if (memcmp(&draft->payers[n], &at, sizeof at) == 0) return;
    if (draft->payer_count < SLV_MAX_PAYERS) draft->payers[draft->payer_count++] = at;
}

static void list_payers(drafter *self, const slv_crossing *node, int reach, bool in_full)
{
    slv_account_draft *draft = self->draft;
    const slv_end_rule *rule = slv_rule_of(self->quadrature, node);
    draft->payer_count = draft->line_payers = SLV_MIN(rule->length, rule->count + reach);
    for (int depth = 0; depth < draft->line_payers; depth++)
        draft->payers[depth] = slv_behind(node, depth);
    for (int n = 0; in_full && !draft->straight && n < draft->count; n++) {
        slv_side face = draft->entries[n].face;
        add_payer(draft, face.at);
        if (!crossing_at(self, face.at, face.axis, face.side))
            add_payer(draft, slv_moved(face.at, face.axis, face.side));
    }
}

void slv_draft_account(const slv_site *site, const slv_quadrature *quadrature,
                       const slv_crossing *crossing, slv_account_draft *draft)
{
    const slv_grid *grid = site->grid;
    drafter self = {grid, quadrature, draft};
    const slv_end_rule *rule = slv_rule_of(quadrature, crossing);
    uint64_t sealed_beside = rule->always_sealed;
    draft->count = 0;
    draft->aligned = draft->straight = rule->aligned;
    add_own_line(&self, crossing);
    int own = draft->count;
    for (int end = -1; grid->dimension == 2 && end <= 1; end += 2) {
        int other_end = end;
        const slv_crossing *other = next_step(&self, crossing, &other_end);
        add_sideways(&self, crossing, end, 1);
        add_handover(&self, crossing, end, other, 0.5);
        add_handover(&self, other, other_end, crossing, -0.5);
        draft->aligned &= slv_rule_of(quadrature, other)->aligned;
        sealed_beside &= slv_rule_of(quadrature, other)->always_sealed;
    }
    int kept = 0;
    double sum = 0;
    for (int n = 0; n < draft->count; n++) {
        if (draft->entries[n].weight == 0) continue;
        draft->straight &= n < own;
        sum += draft->entries[n].weight;
        draft->entries[kept++] = draft->entries[n];
    }
    draft->count = kept;
    draft->straight &= draft->aligned;
    draft->sealed = rule->sealed & (draft->straight ? ~UINT64_C(0) : sealed_beside);
    double area = crossing->normal[crossing->axis] / grid->spacing[crossing->axis];
    draft->outflow = crossing->side * (draft->straight ? -sum : area);
    list_payers(&self, crossing, site->reach,
                draft->aligned || site->description->model.dry.variable >= 0);
}

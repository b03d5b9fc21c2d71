#include "boundary/account.h"

#include "base/vectors.h"
#include "boundary/kernels/boundary_tuning.h"

#include <string.h>

typedef struct {
    const slv_grid *grid;
    const slv_quadrature *quadrature;
    slv_account_draft *draft;
    double uniform[SLV_AXES]; /* what the terms so far make of a unit flux along each axis */
    uint32_t *keys; /* of the entries, whose points differ in the last byte of their indices */
} drafter;

static const slv_crossing *crossing_at(const drafter *self, slv_ijk at, int axis, int side)
{
    return slv_crossing_at(self->quadrature, at, axis, side);
}

/* Adds a multiple of the flux along an axis, at one side of a point. */
static void add_flux(drafter *self, slv_ijk at, int axis, int side, double weight)
{
    if (weight == 0) return;
    slv_side face = {at, axis, side};
    if (side < 0 && !crossing_at(self, at, axis, side))
        face = (slv_side){slv_moved(at, axis, -1), axis, 1};
    slv_account_draft *draft = self->draft;
    uint32_t key = 2 * (uint32_t)axis + (face.side > 0);
    for (int d = 0; d < SLV_INDICES; d++) key = key << 8 | (uint8_t)face.at.of[d];
    int n = 0;
    while (n < draft->count && self->keys[n] != key) n++;
    if (n == draft->count) {
        self->keys[n] = key;
        draft->entries[draft->count++] = (struct slv_account_entry){face, 0};
    }
    draft->entries[n].weight += weight;
    self->uniform[axis] += weight;
}

/* Adds a multiple of what a point gains through one side. */
static void add_gain(drafter *self, slv_ijk at, int axis, int side, double weight)
{
    add_flux(self, at, axis, side, -side * weight / self->grid->spacing[axis]);
}

/* An edge of a node's face: its end towards one side along another axis. */
typedef struct {
    const slv_crossing *node;
    int axis, end;
} edge;

/* The gain through the node's face, and what the changed weights add along its line. Near a corner
 * of aligned walls, the other walls' weights scale the line. */
static void add_own_line(drafter *self, const slv_crossing *node)
{
    const slv_end_rule *rule = slv_rule_of(self->quadrature, node);
    for (int depth = 0; depth < rule->count; depth++) {
        slv_ijk at = slv_behind(node, depth);
        double scale = 1;
        for (int d = 0; rule->aligned && d < self->grid->dimension; d++)
            if (d != node->axis) scale *= 1 + slv_excess_along(self->quadrature, at, d).aligned;
        if (depth == 0) add_gain(self, at, node->axis, node->side, scale);
        for (int side = -1; side <= 1; side += 2)
            add_gain(self, at, node->axis, side, scale * rule->excess[depth]);
    }
}

/* A multiple of what a node's changed weights gain sideways, through an edge of its face. Where
 * that is through the face of another aligned node, add_own_line has counted it there. Beside a
 * third wall, each of the two takes half of the product of their changes. */
static void add_sideways(drafter *self, edge from, double factor)
{
    const slv_end_rule *rule = slv_rule_of(self->quadrature, from.node);
    const int third = SLV_AXES - from.node->axis - from.axis;
    for (int depth = 0; depth < rule->count; depth++) {
        slv_ijk at = slv_behind(from.node, depth);
        const slv_crossing *wall = crossing_at(self, at, from.axis, from.end);
        double excess = rule->excess[depth];
        if (excess == 0 || (rule->aligned && wall && slv_rule_of(self->quadrature, wall)->aligned))
            continue;
        if (rule->aligned && third < self->grid->dimension)
            excess *= 1 + 0.5 * slv_excess_along(self->quadrature, at, third).aligned;
        add_gain(self, at, from.axis, from.end, factor * excess);
    }
}

/* A multiple of the flux along an axis near a point, by linear interpolation between faces. The
 * offset is in spacings. */
static void add_flux_near(drafter *self, slv_ijk at, const double offset[SLV_AXES], int axis,
                          double weight)
{
    for (int side = -1; side <= 1; side += 2) {
        add_flux(self, at, axis, side, weight * (0.5 + side * offset[axis]));
        for (int other = 0; other < self->grid->dimension; other++) {
            if (other == axis) continue;
            int below = !crossing_at(self, at, other, -1), above = !crossing_at(self, at, other, 1);
            double slope = below + above ? offset[other] / (below + above) : 0;
            add_flux(self, slv_moved(at, other, above), axis, side, 0.5 * weight * slope);
            add_flux(self, slv_moved(at, other, -below), axis, side, -0.5 * weight * slope);
        }
    }
}

/* The way from a node to a place, which is given in spacings from a point. Returns its part along
 * the normal, and gives the rest. */
static double split_way(const drafter *self, const slv_crossing *node, slv_ijk point,
                        const double offset[SLV_AXES], double along[SLV_AXES])
{
    for (int d = 0; d < SLV_AXES; d++)
        along[d] = self->grid->spacing[d] * ((double)(point.of[d] - node->point.of[d]) + offset[d] -
                                             (d == node->axis ? node->side * node->distance : 0));
    double across = slv_dot(along, node->normal);
    for (int d = 0; d < SLV_AXES; d++) along[d] -= across * node->normal[d];
    return across;
}

/* Whether two neighbours lie on either side of a corner or a crease. Gives its direction. */
static bool find_crease(const slv_crossing *node, const slv_crossing *next, double crease[SLV_AXES])
{
    slv_cross(node->normal, next->normal, crease);
    return slv_normalize(crease) >= SHARPEST_BEND;
}

/* The wall is c s^2 off its tangent at a way s along it. A corner has no such c, and gets 0. */
static double bend_towards(const drafter *self, edge from, const slv_crossing *next)
{
    double offset[SLV_AXES] = {0}, way[SLV_AXES];
    double h = fmax(self->grid->spacing[from.node->axis], self->grid->spacing[from.axis]);
    if (find_crease(from.node, next, way)) return 0;
    offset[next->axis] = next->side * next->distance;
    split_way(self, from.node, next->point, offset, way);
    double square = slv_dot(way, way), turn = slv_dot(next->normal, way);
    return fabs(turn) * h < SHARPEST_BEND * square && sqrt(square) > SLV_TIE * h
               ? -turn / (2 * square)
               : 0;
}

/* A multiple of what leaves between an edge of a node's face and the wall, towards the next node.
 * At an oblique wall that is their distance times the flux along the wall, midway between them. */
static void add_handover(drafter *self, edge from, const slv_crossing *next, double factor)
{
    const slv_crossing *node = from.node;
    if (slv_rule_of(self->quadrature, node)->aligned) {
        add_sideways(self, from, -factor);
        return;
    }
    int a = node->axis, t = from.axis;
    const double *n = node->normal, *h = self->grid->spacing;
    double tangent[SLV_AXES] = {0}, place[SLV_AXES] = {0}, along[SLV_AXES];
    tangent[t] = from.end * node->side * n[a], tangent[a] = -from.end * node->side * n[t];
    place[a] = 0.5 * node->side, place[t] = 0.5 * from.end;
    double across = split_way(self, node, node->point, place, along);
    double distance = bend_towards(self, from, next) * slv_dot(along, along) - across;
    for (int d = 0; d < SLV_AXES; d++) place[d] += 0.5 * distance * n[d] / h[d];
    for (int d = 0; d < SLV_AXES; d++)
        if (tangent[d] != 0)
            add_flux_near(self, node->point, place, d,
                          factor * distance * tangent[d] / (h[a] * h[t]));
}

/* The next step of the staircase: walks around an edge until a boundary is in the way. Gives the
 * same edge as one of that step. */
static edge next_step(const drafter *self, edge from)
{
    int a = from.node->axis, t = from.axis, side = from.node->side, end = from.end;
    const struct {
        int axis, side, end;
    } moves[] = {{t, end, side}, {a, side, -end}, {t, -end, -side}, {a, -side, end}};
    slv_ijk at = from.node->point;
    for (size_t m = 0; m < SLV_COUNT(moves); m++) {
        const slv_crossing *found = crossing_at(self, at, moves[m].axis, moves[m].side);
        at.of[moves[m].axis] += moves[m].side;
        if (found) return (edge){found, a + t - moves[m].axis, moves[m].end};
    }
    return from;
}

/* Neighbours take the mean of what each would hand over, so that the one gains what the other
 * loses. Where two walls meet in a crease, their potentials differ by a gradient, and in a flow
 * along the crease that mean would make each node owe a share of the whole flux. So for that flow
 * each keeps to its own. What this misses cancels along the crease, as far as the flow is
 * uniform. */
static void share_edge(drafter *self, edge mine, edge theirs)
{
    double before[SLV_AXES], own[SLV_AXES], both[SLV_AXES], crease[SLV_AXES];
    memcpy(before, self->uniform, sizeof before);
    add_handover(self, mine, theirs.node, 0.5);
    slv_way(before, self->uniform, own);
    add_handover(self, theirs, mine.node, -0.5);
    slv_way(before, self->uniform, both);
    if (!find_crease(mine.node, theirs.node, crease)) return;
    double lack = 2 * slv_dot(own, crease) - slv_dot(both, crease);
    for (int d = 0; d < SLV_AXES; d++)
        if (d < self->grid->dimension && fabs(crease[d]) > SLV_TIE)
            add_flux_near(self, mine.node->point, (double[SLV_AXES]){0}, d, lack * crease[d]);
}

/* Whether two neighbours on a flat wall weigh their points alike, so that all cancels between them.
 */
static bool is_seamless(const drafter *self, edge mine, edge theirs)
{
    const slv_crossing *node = mine.node, *next = theirs.node;
    const slv_end_rule *own = slv_rule_of(self->quadrature, node),
                       *other = slv_rule_of(self->quadrature, next);
    const int third = SLV_AXES - node->axis - mine.axis;
    bool alike = own->aligned && other->aligned && next->axis == node->axis &&
                 next->side == node->side && next != node && own->count == other->count;
    for (int depth = 0; alike && depth < own->count; depth++) {
        slv_ijk at = slv_behind(node, depth);
        alike = own->excess[depth] == other->excess[depth] &&
                !crossing_at(self, at, mine.axis, mine.end) &&
                slv_excess_along(self->quadrature, at, third).aligned ==
                    slv_excess_along(self->quadrature, slv_behind(next, depth), third).aligned;
    }
    return alike;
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
    uint32_t keys[SLV_MAX_ENTRIES];
    drafter self = {grid, quadrature, draft, {0}, keys};
    const slv_end_rule *rule = slv_rule_of(quadrature, crossing);
    uint64_t sealed_beside = rule->always_sealed;
    draft->count = 0;
    draft->aligned = draft->straight = rule->aligned;
    add_own_line(&self, crossing);
    int own = draft->count;
    for (int e = 2; e < 2 * grid->dimension; e++) {
        edge mine = {crossing, (crossing->axis + e / 2) % grid->dimension, e % 2 ? 1 : -1};
        edge theirs = next_step(&self, mine);
        if (!is_seamless(&self, mine, theirs)) {
            add_sideways(&self, mine, 1);
            share_edge(&self, mine, theirs);
        }
        draft->aligned &= slv_rule_of(quadrature, theirs.node)->aligned;
        sealed_beside &= slv_rule_of(quadrature, theirs.node)->always_sealed;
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

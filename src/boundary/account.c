#include "boundary/account.h"

#include "base/vectors.h"
#include "boundary/bend.h"

#include <string.h>

typedef struct {
    const slv_site *site;
    const slv_grid *grid;
    const slv_quadrature *quadrature;
    slv_account_draft *draft;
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

/* The direction in which an edge runs round its face. */
static void direction_of(edge at, double direction[SLV_AXES])
{
    const int a = at.node->axis, third = SLV_AXES - a - at.axis;
    direction[a] = direction[at.axis] = 0;
    direction[third] = at.end * at.node->side * ((a + 1) % SLV_AXES == at.axis ? 1 : -1);
}

/* The place some spacings that way from its middle, in spacings from the node's point. */
static void place_on(edge at, double way, double place[SLV_AXES])
{
    direction_of(at, place);
    slv_scale(place, way, place);
    place[at.node->axis] = 0.5 * at.node->side, place[at.axis] = 0.5 * at.end;
}

/* A multiple of what leaves between an edge of a node's face and the wall. The normals from an edge
 * with the direction e to a wall at the distance d sweep a strip, whose flux is the integral of
 *
 *     d ((e + d S e/2) x n) . F
 *
 * along the edge, with F taken midway to the wall. In the plane nothing changes along it, and
 * otherwise Gauss's two points serve. */
static void add_handover(drafter *self, edge from, const slv_crossing *next, double factor)
{
    const slv_crossing *node = from.node;
    if (slv_rule_of(self->quadrature, node)->aligned) {
        add_sideways(self, from, -factor);
        return;
    }
    const double *h = self->grid->spacing;
    const slv_bend wall = slv_bend_at(self->site, self->quadrature, node, next, from.axis);
    const int points = wall.is_plane ? 1 : 2;
    for (int p = 0; p < points; p++) {
        double place[SLV_AXES], e[SLV_AXES], swept[SLV_AXES], across[SLV_AXES];
        place_on(from, (2 * p + 1 - points) / sqrt(12), place);
        const slv_foot foot = slv_foot_of(&wall, node->point, place);
        direction_of(from, e);
        for (int d = 0; d < SLV_AXES; d++) {
            swept[d] = e[d] + 0.5 * foot.distance * slv_dot(wall.s[d], e);
            place[d] += 0.5 * foot.distance * foot.normal[d] / h[d];
        }
        slv_cross(swept, foot.normal, across);
        for (int d = 0; d < SLV_AXES; d++)
            if (across[d] != 0)
                add_flux_near(self, node->point, place, d,
                              factor / points * foot.distance * across[d] /
                                  (h[node->axis] * h[from.axis]));
    }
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

/* Where two walls meet in a crease, the strips to the one and to the other enclose a duct along it.
 * Its section at an end of the edge is a kite of the area
 *
 *     (d1 d2 - (d1^2 + d2^2) cos(angle)/2)/sin(angle).
 *
 * Gives that times the duct's direction out through this end, or returns false without a duct. */
static bool find_duct(const drafter *self, edge mine, int end, double section[SLV_AXES])
{
    const edge theirs = next_step(self, mine);
    const slv_crossing *node = mine.node, *next = theirs.node;
    if (self->grid->dimension < SLV_AXES || !slv_find_crease(node, next, section) ||
        (slv_rule_of(self->quadrature, node)->aligned &&
         slv_rule_of(self->quadrature, next)->aligned))
        return false;
    const slv_bend own = slv_bend_at(self->site, self->quadrature, node, next, mine.axis);
    const slv_bend other = slv_bend_at(self->site, self->quadrature, next, node, theirs.axis);
    double vertex[SLV_AXES];
    place_on(mine, 0.5 * end, vertex);
    const double d1 = slv_foot_of(&own, node->point, vertex).distance;
    const double d2 = slv_foot_of(&other, node->point, vertex).distance;
    const double cosine = slv_dot(node->normal, next->normal);
    slv_scale(section,
              end * (d1 * d2 - 0.5 * (d1 * d1 + d2 * d2) * cosine) / sqrt(1 - cosine * cosine),
              section);
    return true;
}

/* The side of a cell's point that faces its middle. */
static int inwards(slv_range cell, slv_ijk at, int axis)
{
    return at.of[axis] == cell.from[axis] ? 1 : -1;
}

/* The mean section of the ducts that end in the middle of a cell. It is 0 along a straight crease,
 * where one duct goes on in the next. */
static void find_mean_section(const drafter *self, slv_range cell, double mean[SLV_AXES])
{
    int count = 0;
    memset(mean, 0, SLV_AXES * sizeof *mean);
    SLV_POINTS (at, cell)
        for (int n = 0; n < 2 * SLV_AXES; n++) {
            const int a = n / 2, t = (a + 1 + n % 2) % SLV_AXES, third = SLV_AXES - a - t;
            const edge one = {crossing_at(self, at, a, inwards(cell, at, a)), t,
                              inwards(cell, at, t)};
            double way[SLV_AXES], section[SLV_AXES];
            if (!one.node) continue;
            direction_of(one, way);
            if (!find_duct(self, one, (int)way[third] * inwards(cell, at, third), section))
                continue;
            slv_add_scaled(mean, 1, section, mean);
            count++;
        }
    slv_scale(mean, 1.0 / SLV_MAX(count, 1), mean);
}

/* Each of two neighbours takes half of what flows through an end of their duct. All that meet there
 * take the same flux, the mean over the faces around that vertex, and the same mean section off
 * their own. So their terms cancel, also where a crease bends or meets another. */
static void add_duct(drafter *self, edge mine, int end)
{
    double section[SLV_AXES], mean[SLV_AXES], vertex[SLV_AXES];
    if (!find_duct(self, mine, end, section)) return;
    const slv_spot spot = slv_spot_of(mine.node);
    const double *h = self->grid->spacing;
    slv_range cell = slv_range_of_point(spot.point);
    place_on(mine, 0.5 * end, vertex);
    for (int d = 0; d < SLV_AXES; d++)
        cell = slv_range_including(cell, slv_moved(spot.point, d, vertex[d] > 0 ? 1 : -1));
    find_mean_section(self, cell, mean);
    int count = 0;
    SLV_POINTS (at, cell) count += slv_site_is_fluid(self->site, &spot, slv_minus(at, spot.point));
    SLV_POINTS (at, cell)
        for (int d = 0;
             d < SLV_AXES && slv_site_is_fluid(self->site, &spot, slv_minus(at, spot.point)); d++)
            add_flux(self, at, d, inwards(cell, at, d),
                     0.5 * (section[d] - mean[d]) / (count * h[0] * h[1] * h[2]));
}

/* Neighbours take the mean of what each would hand over, so that the one gains what the other
 * loses. */
static void share_edge(drafter *self, edge mine, edge theirs)
{
    add_handover(self, mine, theirs.node, 0.5);
    add_handover(self, theirs, mine.node, -0.5);
    for (int end = -1; end <= 1; end += 2) add_duct(self, mine, end);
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
    drafter self = {site, grid, quadrature, draft, keys};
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

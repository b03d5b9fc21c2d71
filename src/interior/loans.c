#include "interior/loans.h"

#include "grid/radial.h"
#include "interior/kernels/interior_tuning.h"

#include <math.h>
#include <stdlib.h>

typedef struct slv_loan_list list;

slv_status slv_loans_create(slv_loans *loans, const slv_partition *partition, slv_arena *arena,
                            slv_error *error)
{
    const slv_mesh *mesh = loans->sweeper->mesh;
    double **fields[SLV_LOAN_FIELDS] = {&loans->weight, &loans->room, &loans->share};
    for (int f = 0; f < SLV_LOAN_FIELDS; f++)
        *fields[f] = slv_new_field(&mesh->layout, 1, f, loans->sweeper->threads, arena);
    if (arena->failed) return slv_no_memory(error);
    for (int d = 0; d < SLV_AXES; d++)
        loans->steps[d] = slv_offset(&mesh->layout, 1, slv_moved((slv_ijk){0}, d, 1));
    const double least = slv_radial_weight(partition->grid, loans->reach, (slv_ijk){0});
    SLV_POINTS (at, mesh->points)
        loans->weight[slv_offset(&mesh->layout, 1, at)] =
            slv_radial_weight(partition->grid, loans->reach, slv_plus(at, mesh->first)) / least;
    for (size_t n = 0; n < loans->weighted_count; n++) {
        slv_ijk at = slv_minus(loans->weighted[n].point, mesh->first);
        loans->weight[slv_offset(&mesh->layout, 1, at)] *=
            fmax(loans->weighted[n].weight, LEAST_LENDING_WEIGHT);
    }
    return slv_halo_create(partition, &mesh->layout, 1, sizeof(double), &loans->halo, error);
}

void slv_loans_free(slv_loans *loans)
{
    slv_halo_destroy(loans->halo);
    free(loans->debtors.points);
    free(loans->lenders.points);
}

static ptrdiff_t place_of(const slv_loans *loans, slv_ijk at)
{
    return slv_offset(&loans->sweeper->mesh->layout, 1, at);
}

static bool append(list *to, slv_ijk at)
{
    if (!slv_reserve(&to->points, &to->capacity, to->count + 1, sizeof at)) return false;
    to->points[to->count++] = at;
    return true;
}

/* How many points a line holds beyond one of the block's, up to the reach. */
static inline int run_from(const slv_loans *loans, ptrdiff_t here, int axis, int side)
{
    ptrdiff_t step = side * loans->steps[axis];
    const unsigned char *face = loans->faces[axis] + here + (side > 0 ? step : 0);
    int length = 0;
    while (length < loans->reach && !(face[length * step] & SLV_IS_CUT)) length++;
    return length;
}

/* The sum of the positive parts of sign times a field around a point. Opposite sides and then the
 * axes are added in pairs, which keeps a symmetry to the bit. */
static double gather(const slv_loans *loans, const double *field, double sign, ptrdiff_t here)
{
    double total = 0;
    for (int axis = 0; axis < loans->sweeper->mesh->dimension; axis++) {
        ptrdiff_t step = loans->steps[axis];
        double sums[2] = {0};
        for (int end = 0; end < 2; end++)
            for (int side = 2 * end - 1, n = run_from(loans, here, axis, side); n > 0; n--)
                sums[end] += SLV_MAX(sign * field[here + step * side * n], 0);
        total += sums[0] + sums[1];
    }
    return total;
}

/* Lists the block's points that a debtor may reach, each once. With `all`, also those
 * without room. */
static bool list_lenders(slv_loans *loans, slv_ijk debtor, bool all)
{
    const slv_mesh *mesh = loans->sweeper->mesh;
    ptrdiff_t here = place_of(loans, debtor);
    for (int axis = 0; axis < mesh->dimension; axis++) {
        slv_ijk line = slv_moved(debtor, axis, -debtor.of[axis]);
        if (!slv_range_holds(mesh->points, line)) continue;
        slv_index last = SLV_MIN(loans->reach, mesh->points.to[axis] - 1 - debtor.of[axis]);
        for (slv_index n = SLV_MAX(-loans->reach, -debtor.of[axis]); n <= last; n++) {
            ptrdiff_t there = here + n * loans->steps[axis];
            if (loans->share[there] != 0 || !(all ? mesh->kind[there] : loans->room[there] > 0))
                continue;
            loans->share[there] = 1;
            if (!append(&loans->lenders, slv_moved(debtor, axis, n))) return false;
        }
    }
    return true;
}

static bool list_parties(slv_loans *loans, double least_debt, bool all)
{
    const slv_mesh *mesh = loans->sweeper->mesh;
    slv_range wide = slv_mesh_around(mesh, loans->reach);
    loans->debtors.count = loans->lenders.count = 0;
    SLV_ROWS (at, wide) {
        const double *room = loans->room + place_of(loans, at) - at.of[0];
        for (; at.of[0] < wide.to[0]; at.of[0]++) {
            if (!(room[at.of[0]] < -least_debt)) continue;
            if (slv_range_holds(mesh->points, at) && !append(&loans->debtors, at)) return false;
            if (!list_lenders(loans, at, all)) return false;
        }
    }
    return true;
}

static void receive(slv_loans *loans, const slv_loan_request *request, slv_ijk at, double amount)
{
    const slv_layout *layout = &loans->sweeper->mesh->layout;
    ptrdiff_t here = place_of(loans, at);
    loans->room[here] += amount;
    request->field[slv_offset(layout, loans->variables, at) + request->variable * layout->pitch] +=
        request->direction * amount / loans->weight[here];
}

/* Each debtor asks all its lenders for the same share of their room. A lender who is asked for more
 * than all of it scales down. Returns the largest debt that is left. */
static double lend(slv_loans *loans, const slv_loan_request *request)
{
    const list *debtors = &loans->debtors, *lenders = &loans->lenders;
    double *room = loans->room, *share = loans->share, left = 0;
    for (size_t n = 0; n < debtors->count; n++) {
        ptrdiff_t here = place_of(loans, debtors->points[n]);
        double offered = gather(loans, room, 1, here);
        share[here] = offered > 0 ? SLV_MAX(room[here] / offered, -1) : 0;
    }
    slv_halo_fill(loans->halo, share);
    for (size_t n = 0; n < lenders->count; n++) {
        ptrdiff_t here = place_of(loans, lenders->points[n]);
        double asked = gather(loans, share, -1, here);
        share[here] = room[here] / SLV_MAX(asked, 1);
        receive(loans, request, lenders->points[n], -SLV_MIN(asked * share[here], room[here]));
    }
    slv_halo_fill(loans->halo, share);
    for (size_t n = 0; n < debtors->count; n++) {
        ptrdiff_t here = place_of(loans, debtors->points[n]);
        if (share[here] != 0)
            receive(loans, request, debtors->points[n],
                    -share[here] * gather(loans, share, 1, here));
        left = SLV_MAX(left, -room[here]);
    }
    slv_ranks_max(loans->sweeper->ranks, &left, 1);
    return left;
}

static void clear_shares(slv_loans *loans, const list *parties)
{
    for (size_t n = 0; n < parties->count; n++)
        loans->share[place_of(loans, parties->points[n])] = 0;
}

/* Each debtor hands its debt to the points that it reaches, in equal parts. */
static void pass_debts_on(slv_loans *loans, const slv_loan_request *request)
{
    clear_shares(loans, &loans->lenders);
    for (size_t n = 0; n < loans->debtors.count; n++) {
        ptrdiff_t here = place_of(loans, loans->debtors.points[n]);
        int reached = 0;
        for (int side = 0; side < 2 * loans->sweeper->mesh->dimension; side++)
            reached += run_from(loans, here, side / 2, side % 2 ? 1 : -1);
        if (!reached) continue;
        loans->share[here] = loans->room[here] / reached;
        receive(loans, request, loans->debtors.points[n], -loans->room[here]);
    }
    slv_halo_fill(loans->halo, loans->share);
    for (size_t n = 0; n < loans->lenders.count; n++) {
        slv_ijk at = loans->lenders.points[n];
        receive(loans, request, at, -gather(loans, loans->share, -1, place_of(loans, at)));
    }
}

/* Lists who takes part, and lets them lend or pass their debts on. Gives the largest debt left. */
static slv_status take_round(slv_loans *loans, const slv_loan_request *request, double least_debt,
                             bool passes_on, double *left, slv_error *error)
{
    slv_halo_fill(loans->halo, loans->room);
    bool listed = list_parties(loans, least_debt, passes_on);
    SLV_TRY(slv_ranks_agree(loans->sweeper->ranks, listed ? SLV_OK : slv_no_memory(error), error));
    if (passes_on)
        pass_debts_on(loans, request);
    else
        *left = lend(loans, request);
    clear_shares(loans, &loans->debtors);
    clear_shares(loans, &loans->lenders);
    return SLV_OK;
}

/* Marks the debtors of the last round that owe too much, and returns whether any rank has one. */
static bool fail_bad_debtors(slv_loans *loans, double bad_debt)
{
    double unpaid = 0;
    for (size_t n = 0; n < loans->debtors.count; n++) {
        ptrdiff_t here = place_of(loans, loans->debtors.points[n]);
        unsigned char *kind = loans->sweeper->mesh->kind + here;
        double most = bad_debt * loans->weight[here] * (*kind & SLV_IS_MARKED ? MARKED_DEBT : 1);
        if (-loans->room[here] <= most) continue;
        *kind |= SLV_BAD_BOUND;
        unpaid = 1;
    }
    slv_ranks_max(loans->sweeper->ranks, &unpaid, 1);
    return unpaid > 0;
}

/* Sets the rooms. Returns the largest debt, and gives the variable's range. */
static double find_rooms(slv_loans *loans, const slv_loan_request *request, double *range)
{
    slv_rooms rooms = {request->field, request->time, request->bound, request->direction,
                       loans->room};
    slv_maxima found = slv_sweep(loans->sweeper, loans->sweeper->kernels->rooms, &rooms);
    *range = fmax(found.span, request->peak);
    return found.debt;
}

bool slv_find_bad_debts(slv_loans *loans, const slv_loan_request *request)
{
    const slv_mesh *mesh = loans->sweeper->mesh;
    double range, debt = find_rooms(loans, request, &range);
    if (debt <= BAD_DEBT * range) return false;
    SLV_POINTS (at, mesh->points)
        if (loans->room[place_of(loans, at)] < -BAD_DEBT * range)
            *slv_kind_at(mesh, at) |= SLV_BAD_BOUND;
    return true;
}

/* In the plane, only the listed points have a weight other than 1. */
static void weigh_rooms(slv_loans *loans)
{
    const slv_mesh *mesh = loans->sweeper->mesh;
    if (mesh->radial[0]) {
        SLV_POINTS (at, mesh->points)
            loans->room[place_of(loans, at)] *= loans->weight[place_of(loans, at)];
        return;
    }
    for (size_t n = 0; n < loans->weighted_count; n++) {
        ptrdiff_t here = place_of(loans, slv_minus(loans->weighted[n].point, mesh->first));
        loans->room[here] *= loans->weight[here];
    }
}

slv_status slv_borrow(slv_loans *loans, const slv_loan_request *request, bool *paid,
                      slv_error *error)
{
    double range, debt = find_rooms(loans, request, &range), least_debt = NO_DEBT * range;
    *paid = true;
    if (debt <= least_debt) return SLV_OK;

    weigh_rooms(loans);
    SLV_TRY(take_round(loans, request, least_debt, false, &debt, error));
    /* Later rounds leave out the many small debts, and end once nothing helps. */
    double stray = STRAY_DEBT * range, before = INFINITY;
    for (int round = 0; round < LOAN_ROUNDS && debt > least_debt; round++) {
        if (debt <= stray && debt > before / 2) break;
        double counts = fmax(least_debt, SMALL_DEBT * fmin(debt, BAD_DEBT * range));
        before = debt;
        if (round && debt > stray) SLV_TRY(take_round(loans, request, stray, true, &debt, error));
        SLV_TRY(take_round(loans, request, counts, false, &debt, error));
    }
    *paid = !fail_bad_debtors(loans, BAD_DEBT * range);
    return SLV_OK;
}

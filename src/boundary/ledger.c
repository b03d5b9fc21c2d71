#include "boundary/ledger.h"

#include "boundary/account.h"
#include "boundary/kernels/boundary_tuning.h"
#include "case/revolution.h"
#include "grid/radial.h"
#include "model/structure.h"

#include <stdlib.h>
#include <string.h>

/* An address's tag is one of these, plus the number of a side for the first two. Its values are one
 * for each variable, and for a node then its roughness. */
enum { FACE = 0, NODE = SLV_SIDES, STATE = 2 * SLV_SIDES };

static slv_address address_of(int kind, slv_side place)
{
    return (slv_address){place.at, kind + 2 * place.axis + (place.side > 0)};
}

static slv_side side_of(slv_address address)
{
    return (slv_side){address.point, (int)(address.tag % SLV_SIDES / 2), address.tag % 2 ? 1 : -1};
}

/* ---- Opening the accounts ---- */

/* Until the relay exists, a slot is an index into `wanted`. */
typedef struct {
    slv_ledger *ledger;
    const slv_site *site;
    const slv_quadrature *quadrature;
    bool failed;
    slv_address *wanted;
    size_t wanted_count, wanted_capacity, capacity, term_capacity, payer_capacity;
} clerk;

static size_t want(clerk *self, slv_address address)
{
    self->wanted[self->wanted_count] = address;
    return self->wanted_count++;
}

static bool make_room(clerk *self)
{
    slv_ledger *ledger = self->ledger;
    self->failed =
        !slv_reserve(&ledger->accounts, &self->capacity, ledger->count + 1, sizeof(slv_account)) ||
        !slv_reserve(&ledger->terms, &self->term_capacity, ledger->term_count + SLV_MAX_ENTRIES,
                     sizeof(slv_account_term)) ||
        !slv_reserve(&ledger->payers, &self->payer_capacity, ledger->payer_count + SLV_MAX_PAYERS,
                     sizeof(slv_payer)) ||
        !slv_reserve(&self->wanted, &self->wanted_capacity,
                     self->wanted_count + SLV_MAX_ENTRIES + SLV_MAX_PAYERS + 1,
                     sizeof(slv_address));
    return !self->failed;
}

/* In a body of revolution, an account counts volumes and areas in units of its own
 * point's weight. */
static double weight_in(const slv_site *site, const slv_crossing *own, slv_ijk at)
{
    return slv_radial_weight(site->grid, site->reach, at) /
           slv_radial_weight(site->grid, site->reach, own->point);
}

static double area_in(const slv_site *site, const slv_crossing *own, slv_side face)
{
    slv_ijk above = slv_moved(face.at, face.axis, face.side > 0);
    return slv_face_area(site->grid, site->reach, above, face.axis) /
           slv_radial_weight(site->grid, site->reach, own->point);
}

/* That of the boundary itself, where the node's line meets it. */
static double node_area_in(const slv_site *site, const slv_crossing *own)
{
    if (own->axis != slv_radial_axis(site->grid)) return 1;
    double x[SLV_AXES];
    slv_spot spot = slv_spot_of(own);
    slv_site_position(site, &spot, spot.offset, x);
    return slv_radial_measure(site->grid, x) /
           slv_radial_weight(site->grid, site->reach, own->point);
}

/* Returns false where the points are too light to pay, as in a pocket smaller than a cell. */
static bool find_payers(const clerk *self, const slv_crossing *crossing,
                        const slv_account_draft *draft, slv_payer *payers)
{
    int usual = SLV_MIN(draft->line_payers, (int)SLV_COUNT(PAYER_SHARES));
    double total = 0;
    for (int n = 0; n < draft->payer_count; n++) {
        slv_ijk at = draft->payers[n];
        payers[n] = (slv_payer){.point = at,
                                .weight = slv_weight_at(self->quadrature, at) *
                                          weight_in(self->site, crossing, at),
                                .share = n < usual ? PAYER_SHARES[n] : 0};
        for (int d = 0; d < SLV_AXES; d++)
            payers[n].x[d] = slv_coordinate(self->site->grid, d, at.of[d]);
        total += payers[n].weight * payers[n].share;
    }
    for (int n = 0; n < usual; n++) payers[n].share /= total;
    return total > LEAST_PAYING_WEIGHT * PAYER_SHARES[0];
}

static bool pays_in(slv_range block, const slv_account_draft *draft)
{
    for (int n = 0; n < draft->payer_count; n++)
        if (slv_range_holds(block, draft->payers[n])) return true;
    return false;
}

static void open_account(clerk *self, const slv_crossing *crossing)
{
    const slv_site *site = self->site;
    const slv_end_rule *rule = slv_rule_of(self->quadrature, crossing);
    slv_condition_kind kind = site->description->boundaries[crossing->boundary].kind;
    slv_range near = slv_range_widen(site->own, site->grid->dimension, SLV_LINE_PAYERS);
    if (!(rule->keeps_all || rule->sealed) || !slv_range_holds(near, crossing->point) ||
        !make_room(self))
        return;

    slv_account_draft draft;
    slv_ledger *ledger = self->ledger;
    slv_draft_account(site, self->quadrature, crossing, &draft);
    slv_account account = {.variables =
                               rule->keeps_all && draft.straight
                                   ? ~slv_variables_with_products(&site->description->model)
                                   : draft.sealed,
                           .aligned = draft.aligned,
                           .outflow = draft.outflow * node_area_in(site, crossing),
                           .first_term = ledger->term_count,
                           .first_payer = ledger->payer_count,
                           .terms = draft.count,
                           .payers = draft.payer_count};
    account.variables &= ~slv_radial_components(site->description);
    if (!account.variables || slv_is_axis(site->grid, crossing->boundary) ||
        (kind == SLV_SYMMETRY && !draft.aligned) || !pays_in(site->own, &draft) ||
        !find_payers(self, crossing, &draft, ledger->payers + ledger->payer_count))
        return;
    account.node =
        want(self, address_of(NODE, (slv_side){crossing->point, crossing->axis, crossing->side}));
    for (int n = 0; n < draft.count; n++)
        ledger->terms[ledger->term_count++] = (slv_account_term){
            want(self, address_of(FACE, draft.entries[n].face)),
            draft.entries[n].weight * area_in(site, crossing, draft.entries[n].face)};
    for (int n = 0; n < account.payers; n++) {
        slv_payer *payer = &ledger->payers[ledger->payer_count++];
        payer->slot = want(self, (slv_address){payer->point, STATE});
    }
    ledger->accounts[ledger->count++] = account;
}

static void take_slots(slv_ledger *ledger, const size_t *slots)
{
    for (size_t n = 0; n < ledger->count; n++)
        ledger->accounts[n].node = slots[ledger->accounts[n].node];
    for (size_t n = 0; n < ledger->term_count; n++)
        ledger->terms[n].slot = slots[ledger->terms[n].slot];
    for (size_t n = 0; n < ledger->payer_count; n++)
        ledger->payers[n].slot = slots[ledger->payers[n].slot];
}

static slv_status list_payments(slv_ledger *ledger, slv_arena *arena, slv_error *error)
{
    const slv_mesh *mesh = ledger->lines.mesh;
    slv_placed_patch *placed = calloc(ledger->payer_count + 1, sizeof *placed);
    if (!placed) return slv_no_memory(error);
    size_t count = 0;
    for (size_t n = 0; n < ledger->payer_count; n++) {
        placed[count] =
            (slv_placed_patch){slv_minus(ledger->payers[n].point, mesh->first), {.face = n}};
        count += slv_range_holds(mesh->points, placed[count].at);
    }
    if (count) ledger->payments = slv_patches_by_row(mesh, placed, count, arena);
    free(placed);
    ledger->payments.stride = ledger->payer_count;
    ledger->payments.flux = ledger->paid =
        SLV_NEW(arena, double, ledger->payer_count *(size_t)ledger->lines.variables);
    ledger->sources = SLV_NEW(arena, struct slv_ledger_source, ledger->relay.served_count);
    return arena->failed ? slv_no_memory(error) : SLV_OK;
}

slv_status slv_ledger_create(slv_ledger *ledger, const slv_site *site,
                             const slv_partition *partition, const slv_quadrature *quadrature,
                             slv_face_set *faces, slv_error *error)
{
    clerk self = {.ledger = ledger, .site = site, .quadrature = quadrature};
    ledger->lines = faces->lines;
    ledger->has_views =
        slv_variables_with_products(&site->description->model) || site->grid->radial_power;
    ledger->follows_marks = true; /* so that the first try finds the sources */
    /* The paper's own method has no ledger. */
    bool wanted = site->description->scheme.weights == SLV_SCALED_WEIGHTS;
    for (size_t n = 0; wanted && n < quadrature->crossings.count && !self.failed; n++)
        open_account(&self, &quadrature->crossings.items[n]);
    size_t *slots = calloc(self.wanted_count + 1, sizeof *slots);
    slv_status status = slv_ranks_agree(
        partition->ranks, slots && !self.failed ? SLV_OK : slv_no_memory(error), error);
    if (status == SLV_OK)
        status = slv_relay_create(&ledger->relay, partition, self.wanted, self.wanted_count, slots,
                                  (size_t)ledger->lines.variables + 1, site->arena, error);
    if (status == SLV_OK && slots) take_slots(ledger, slots);
    free(slots);
    free(self.wanted);
    SLV_TRY(status);
    for (size_t n = 0; n < ledger->relay.served_count; n++) {
        slv_side face = side_of(ledger->relay.served[n]);
        if (ledger->relay.served[n].tag < NODE) slv_faces_add(faces, face.at, face.axis, face.side);
    }
    return slv_ranks_agree(partition->ranks, list_payments(ledger, site->arena, error), error);
}

void slv_ledger_free(slv_ledger *ledger)
{
    free(ledger->accounts);
    free(ledger->terms);
    free(ledger->payers);
}

/* ---- During a step ---- */

static struct slv_ledger_source find_source(const slv_ledger *ledger, slv_address address,
                                            const slv_ledger_inputs *from)
{
    slv_side place = side_of(address);
    if (address.tag >= NODE) {
        ptrdiff_t node = slv_line_end(&ledger->lines, place.at, place.axis, place.side) -
                         ledger->lines.crossings->items;
        return (struct slv_ledger_source){from->nodes->outflow + node * ledger->lines.variables, 1};
    }
    const double *ashore = from->shores ? slv_shores_flux(from->shores, place) : NULL;
    if (ashore) return (struct slv_ledger_source){ashore, ledger->lines.mesh->layout.pitch};
    const slv_face_set *faces = from->faces;
    if (from->marked && slv_faces_find(from->marked, place.at, place.axis, place.side))
        faces = from->marked;
    ptrdiff_t stride = (ptrdiff_t)faces->patches.stride;
    const double *flux = slv_faces_find(faces, place.at, place.axis, place.side);
    if (ledger->has_views) flux += stride * (SLV_FACE_VIEWS - 1) * ledger->lines.variables;
    return (struct slv_ledger_source){flux, stride};
}

void slv_ledger_begin(slv_ledger *ledger, const double *start, const slv_ledger_inputs *from)
{
    const slv_layout *layout = &ledger->lines.mesh->layout;
    int variables = ledger->lines.variables;
    double *given = ledger->relay.given;
    for (size_t n = 0; n < ledger->relay.served_count; n++, given += variables + 1) {
        slv_address address = ledger->relay.served[n];
        const double *state = start + slv_offset(layout, variables, address.point);
        for (int k = 0; k < variables; k++)
            given[k] = address.tag == STATE ? state[k * layout->pitch] : 0;
        if (address.tag != STATE && (from->marked || ledger->follows_marks))
            ledger->sources[n] = find_source(ledger, address, from);
    }
    ledger->follows_marks = from->marked;
}

void slv_ledger_record(slv_ledger *ledger, const slv_node_results *nodes, double weight)
{
    int variables = ledger->lines.variables;
    double per_face = weight / SLV_FLUX_SCALE(ledger->lines.reach);
#pragma omp for schedule(static)
    for (size_t n = 0; n < ledger->relay.served_count; n++) {
        struct slv_ledger_source from = ledger->sources[n];
        if (!from.values) continue;
        bool is_node = ledger->relay.served[n].tag >= NODE;
        double *given = ledger->relay.given + n * ((size_t)variables + 1);
        for (int k = 0; k < variables; k++)
            given[k] += (is_node ? weight : per_face) * from.values[k * from.stride];
        if (is_node)
            given[variables] = nodes->roughness[(from.values - nodes->outflow) / variables];
    }
}

void slv_ledger_settle(slv_ledger *ledger, const slv_node_entry *kernels, double time)
{
#pragma omp master
    slv_relay_run(&ledger->relay);
#pragma omp barrier
    slv_settlement books = {ledger->terms,       ledger->payers, ledger->relay.got, ledger->paid,
                            ledger->payer_count, time,           ledger->in_full};
#pragma omp for schedule(static)
    for (size_t n = 0; n < ledger->count; n++)
        kernels->settle(ledger->lines.mesh, &books, &ledger->accounts[n]);
}

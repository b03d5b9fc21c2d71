#include "boundary/ledger.h"

#include "boundary/account.h"
#include "boundary/kernels/boundary_tuning.h"
#include "case/revolution.h"
#include "formula/operation.h"
#include "grid/radial.h"
#include "model/structure.h"

#include <stdlib.h>
#include <string.h>

/* An address's tag is one of these, plus the number of a side for the first two. Its values are one
 * for each variable, and for a node then its roughness. */
enum { FACE = 0, NODE = SLV_SIDES, STATE = 2 * SLV_SIDES };
enum { ACCOUNTS_AT_A_TIME = 64, SLOTS_AT_A_TIME = 1024 }; /* handed to a thread */

static int8_t side_number(int axis, int side)
{
    return (int8_t)(2 * axis + (side > 0));
}

static slv_side side_of(slv_address address)
{
    return (slv_side){address.point, (int)(address.tag % SLV_SIDES / 2), address.tag % 2 ? 1 : -1};
}

static int count_slots(const slv_account_form *form)
{
    return 1 + form->term_count + form->payer_count;
}

/* What an account's slot n stands for, with a local point. */
static slv_address address_in(const slv_account *account, int n)
{
    const slv_account_form *form = account->form;
    if (n-- == 0) return (slv_address){account->at, NODE + form->side};
    if (n < form->term_count)
        return (slv_address){slv_shifted(account->at, form->terms[n].way),
                             FACE + form->terms[n].side};
    return (slv_address){slv_shifted(account->at, slv_payers_of(form)[n - form->term_count].way),
                         STATE};
}

/* ---- Opening the accounts ---- */

typedef struct {
    slv_ledger *ledger;
    const slv_site *site;
    const slv_quadrature *quadrature;
    slv_face_set *faces;
    slv_known_set forms;
    slv_account_form *form; /* under construction */
    bool failed;
    slv_address *wanted; /* from other blocks, in the order of the accounts' slots */
    size_t wanted_count, wanted_capacity, capacity;
} clerk;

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
        payers[n] = (slv_payer){.way = slv_shift_of(slv_minus(at, crossing->point)),
                                .weight = slv_weight_at(self->quadrature, at) *
                                          weight_in(self->site, crossing, at),
                                .share = n < usual ? PAYER_SHARES[n] : 0};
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

/* Returns false if the crossing needs no account in this block. */
static bool fill_form(const clerk *self, const slv_crossing *crossing, slv_account_form *form)
{
    const slv_site *site = self->site;
    const slv_end_rule *rule = slv_rule_of(self->quadrature, crossing);
    slv_condition_kind kind = site->description->boundaries[crossing->boundary].kind;
    slv_range near = slv_range_widen(site->own, site->grid->dimension, SLV_LINE_PAYERS);
    const bool may_pool = slv_pool_of(site->description, crossing->boundary) >= 0;
    if (!(rule->keeps_all || rule->sealed || may_pool) || !slv_range_holds(near, crossing->point))
        return false;

    slv_account_draft draft;
    slv_draft_account(site, self->quadrature, crossing, &draft);
    *form = (slv_account_form){.variables =
                                   rule->keeps_all && draft.straight
                                       ? ~slv_variables_with_products(&site->description->model)
                                       : draft.sealed,
                               .side = side_number(crossing->axis, crossing->side),
                               .aligned = draft.aligned,
                               .outflow = draft.outflow * node_area_in(site, crossing),
                               .term_count = draft.count,
                               .payer_count = draft.payer_count};
    form->variables &= ~slv_radial_components(site->description);
    for (int n = 0; n < draft.count; n++) {
        slv_side face = draft.entries[n].face;
        form->terms[n] =
            (slv_account_term){.weight = draft.entries[n].weight * area_in(site, crossing, face),
                               .way = slv_shift_of(slv_minus(face.at, crossing->point)),
                               .side = side_number(face.axis, face.side)};
    }
    return (form->variables || may_pool) && !slv_is_axis(site->grid, crossing->boundary) &&
           (kind != SLV_SYMMETRY || draft.aligned) && pays_in(site->own, &draft) &&
           find_payers(self, crossing, &draft, (slv_payer *)(form->terms + draft.count));
}

static size_t form_bytes(int terms, int payers)
{
    return sizeof(slv_account_form) + (size_t)terms * sizeof(slv_account_term) +
           (size_t)payers * sizeof(slv_payer);
}

static void observe(slv_face_set *faces, slv_address address)
{
    slv_side face = side_of(address);
    if (address.tag < NODE) slv_faces_observe(faces, face.at, face.axis, face.side);
}

static void open_account(clerk *self, const slv_crossing *crossing)
{
    slv_ledger *ledger = self->ledger;
    const slv_mesh *mesh = self->faces->lines.mesh;
    if (!fill_form(self, crossing, self->form)) return;
    const int slots = count_slots(self->form);
    const slv_known *same = slv_recall(&self->forms, self->form,
                                       form_bytes(self->form->term_count, self->form->payer_count));
    self->failed =
        !same ||
        !slv_reserve(&ledger->accounts, &self->capacity, ledger->count + 1, sizeof(slv_account)) ||
        !slv_reserve(&self->wanted, &self->wanted_capacity, self->wanted_count + (size_t)slots,
                     sizeof(slv_address));
    if (self->failed) return;
    slv_account *account = &ledger->accounts[ledger->count++];
    *account = (slv_account){
        (const slv_account_form *)same->key, slv_minus(crossing->point, mesh->first),
        ledger->slots_used, ledger->payer_count,
        self->form->variables ? -1 : slv_pool_of(self->site->description, crossing->boundary)};
    ledger->slots_used += (size_t)slots;
    ledger->payer_count += (size_t)self->form->payer_count;
    for (int n = 0; n < slots; n++) {
        slv_address address = address_in(account, n);
        if (slv_range_holds(mesh->points, address.point))
            observe(self->faces, address);
        else
            self->wanted[self->wanted_count++] =
                (slv_address){slv_plus(address.point, mesh->first), address.tag};
    }
}

static slv_status list_payments(slv_ledger *ledger, slv_error *error)
{
    const slv_lines *lines = &ledger->faces->lines;
    slv_placed_patch *placed = calloc(ledger->payer_count + 1, sizeof *placed);
    if (!placed) return slv_no_memory(error);
    size_t count = 0;
    for (const slv_account *account = ledger->accounts; account < ledger->accounts + ledger->count;
         account++)
        for (int n = 0; n < account->form->payer_count; n++) {
            placed[count] = (slv_placed_patch){
                .at = slv_shifted(account->at, slv_payers_of(account->form)[n].way),
                .face = account->first_payer + (size_t)n};
            count += slv_range_holds(lines->mesh->points, placed[count].at);
        }
    if (count)
        ledger->payments = slv_patches_by_row(lines->mesh, placed, count, false, ledger->arena);
    free(placed);
    ledger->payments.stride = ledger->payer_count;
    ledger->payments.flux = ledger->paid =
        SLV_NEW(ledger->arena, double, ledger->payer_count *(size_t)lines->variables);
    return ledger->arena->failed ? slv_no_memory(error) : SLV_OK;
}

slv_status slv_ledger_create(slv_ledger *ledger, const slv_site *site,
                             const slv_partition *partition, const slv_quadrature *quadrature,
                             slv_face_set *faces, slv_error *error)
{
    slv_arena scratch = {0};
    clerk self = {.ledger = ledger,
                  .site = site,
                  .quadrature = quadrature,
                  .faces = faces,
                  .forms = {.scratch = &scratch, .home = site->arena},
                  .form = slv_arena_take(&scratch, 1, form_bytes(SLV_MAX_ENTRIES, SLV_MAX_PAYERS))};
    self.failed = !self.form;
    ledger->faces = faces;
    ledger->arena = site->arena;
    /* The paper's own method has no ledger. */
    bool wanted = site->description->scheme.weights == SLV_SCALED_WEIGHTS;
    for (size_t n = 0; wanted && n < quadrature->crossings.count && !self.failed; n++)
        open_account(&self, &quadrature->crossings.items[n]);
    slv_arena_free(&scratch);
    ledger->brought = SLV_NEW(site->arena, size_t, self.wanted_count);
    slv_status status = slv_ranks_agree(
        partition->ranks, ledger->brought && !self.failed ? SLV_OK : slv_no_memory(error), error);
    if (status == SLV_OK)
        status = slv_relay_create(&ledger->relay, partition, self.wanted, self.wanted_count,
                                  ledger->brought, (size_t)faces->lines.variables + 1, site->arena,
                                  error);
    free(self.wanted);
    SLV_TRY(status);
    SLV_TRY(slv_pools_create(&ledger->pools, site->description, partition->ranks, ledger->accounts,
                             ledger->count, site->arena, error));
    for (size_t n = 0; n < self.wanted_count; n++)
        ledger->brought_count = SLV_MAX(ledger->brought[n] + 1, ledger->brought_count);
    for (size_t n = 0; n < ledger->relay.served_count; n++) observe(faces, ledger->relay.served[n]);
    return slv_ranks_agree(partition->ranks, list_payments(ledger, error), error);
}

/* For an address in the block. */
static uint32_t own_slot(const slv_face_set *faces, slv_address address)
{
    slv_side place = side_of(address);
    if (address.tag == STATE) return SLV_OWN_POINT;
    if (address.tag < NODE) return (uint32_t)slv_faces_find(faces, place);
    ptrdiff_t node = slv_line_end(&faces->lines, place.at, place.axis, place.side) -
                     faces->lines.crossings->list.items;
    return (uint32_t)(faces->patches.stride + (size_t)node);
}

slv_status slv_ledger_connect(slv_ledger *ledger, slv_error *error)
{
    if (slv_ledger_is_idle(ledger)) return SLV_OK;
    const slv_face_set *faces = ledger->faces;
    const size_t own = faces->patches.stride + faces->lines.crossings->list.count;
    ledger->slot_count = own + ledger->brought_count;
    if (ledger->slot_count >= SLV_OWN_POINT) return slv_no_memory(error);
    ledger->values =
        SLV_NEW(ledger->arena, double, ledger->slot_count *((size_t)faces->lines.variables + 1));
    ledger->served = SLV_NEW(ledger->arena, uint32_t, ledger->relay.served_count);
    uint32_t *slot = ledger->slots = SLV_NEW(ledger->arena, uint32_t, ledger->slots_used);
    if (ledger->arena->failed) return slv_no_memory(error);
    const size_t *brought = ledger->brought;
    for (const slv_account *account = ledger->accounts; account < ledger->accounts + ledger->count;
         account++)
        for (int n = 0; n < count_slots(account->form); n++) {
            slv_address address = address_in(account, n);
            *slot++ = slv_range_holds(faces->lines.mesh->points, address.point)
                          ? own_slot(faces, address)
                          : (uint32_t)(own + *brought++);
        }
    for (size_t n = 0; n < ledger->relay.served_count; n++)
        ledger->served[n] = own_slot(faces, ledger->relay.served[n]);
    return SLV_OK;
}

void slv_ledger_free(slv_ledger *ledger)
{
    free(ledger->accounts);
}

/* ---- During a step ---- */

/* The part of a set's fluxes that the two points of a face have in common. */
static const double *common_view(const slv_face_set *faces)
{
    return faces->patches.flux +
           faces->patches.stride * (size_t)((faces->lines.views - 1) * faces->lines.variables);
}

static void add_multiples(double *restrict sums, double weight, const double *restrict values,
                          size_t count, bool begins)
{
    if (begins) memset(sums, 0, count * sizeof *sums);
    SLV_VECTORISED
    for (size_t n = 0; n < count; n++) sums[n] += weight * values[n];
}

void slv_ledger_record(slv_ledger *ledger, const slv_node_results *nodes, double weight,
                       bool begins)
{
    const slv_face_set *faces = ledger->faces;
    const size_t variables = (size_t)faces->lines.variables, stride = faces->patches.stride;
    const double per_face = weight / SLV_FLUX_SCALE(faces->lines.reach), *flux = common_view(faces);
#pragma omp for schedule(static) collapse(2) nowait
    for (size_t k = 0; k < variables; k++)
        for (size_t f = 0; f < stride; f += SLOTS_AT_A_TIME)
            add_multiples(ledger->values + k * ledger->slot_count + f, per_face,
                          flux + k * stride + f, SLV_MIN(stride - f, SLOTS_AT_A_TIME), begins);
#pragma omp for schedule(static)
    for (size_t n = 0; n < faces->lines.crossings->list.count; n++) {
        double *sum = ledger->values + stride + n;
        for (size_t k = 0; k < variables; k++, sum += ledger->slot_count)
            *sum = (begins ? 0 : *sum) + weight * nodes->outflow[n * variables + k];
        *sum = nodes->roughness[n];
    }
}

/* A face of a marked point has had its first-order flux instead. */
static void take_marked_faces(slv_ledger *ledger, const slv_ledger_try *step)
{
    const slv_face_set *faces = ledger->faces;
    const double per_face = step->duration / SLV_FLUX_SCALE(faces->lines.reach);
#pragma omp for schedule(static)
    for (size_t n = 0; n < faces->count; n++) {
        const slv_side face = slv_faces_name(faces, n);
        if (!slv_range_holds(faces->lines.mesh->points, face.at)) continue;
        const double *flux = step->shores ? slv_shores_flux(step->shores, face) : NULL;
        size_t stride = (size_t)faces->lines.mesh->layout.pitch;
        const ptrdiff_t marked = flux || !step->marked ? -1 : slv_faces_find(step->marked, face);
        if (marked >= 0)
            flux = common_view(step->marked) + marked, stride = step->marked->patches.stride;
        for (size_t k = 0; flux && k < (size_t)faces->lines.variables; k++)
            ledger->values[k * ledger->slot_count + faces->numbers[n]] =
                per_face * flux[k * stride];
    }
}

static void trade_values(slv_ledger *ledger, const double *start)
{
    const slv_relay *relay = &ledger->relay;
    const slv_layout *layout = &ledger->faces->lines.mesh->layout;
    const int variables = ledger->faces->lines.variables;
    double *given = relay->given;
    for (size_t n = 0; n < relay->served_count; n++, given += variables + 1) {
        const double *state = start + slv_offset(layout, variables, relay->served[n].point);
        const uint32_t slot = ledger->served[n];
        for (int k = 0; k < variables + (slot != SLV_OWN_POINT); k++)
            given[k] = slot == SLV_OWN_POINT
                           ? state[k * layout->pitch]
                           : ledger->values[(size_t)k * ledger->slot_count + slot];
    }
    slv_relay_run(relay);
    const double *got = relay->got;
    for (size_t slot = ledger->slot_count - ledger->brought_count; slot < ledger->slot_count;
         slot++)
        for (int k = 0; k <= variables; k++)
            ledger->values[(size_t)k * ledger->slot_count + slot] = *got++;
}

static void fill_pools(const slv_ledger *ledger, const slv_node_entry *kernels,
                       const slv_settlement *books)
{
    const slv_mesh *mesh = ledger->faces->lines.mesh;
    const slv_pools *pools = &ledger->pools;
#pragma omp for schedule(static)
    for (size_t n = 0; n < ledger->count; n++)
        if (ledger->accounts[n].pool >= 0)
            kernels->assess(mesh, books, &ledger->accounts[n], pools->stakes + n * pools->amounts);
#pragma omp master
    slv_pools_share(pools, ledger->accounts, ledger->count, mesh->points);
#pragma omp barrier
}

void slv_ledger_settle(slv_ledger *ledger, const slv_node_entry *kernels,
                       const slv_ledger_try *step)
{
    if (step->marked || step->shores) take_marked_faces(ledger, step);
#pragma omp master
    trade_values(ledger, step->start);
#pragma omp barrier
    slv_settlement books = {ledger->slots,        ledger->values,     ledger->slot_count,
                            step->start,          ledger->paid,       ledger->payer_count,
                            step->time,           ledger->in_full,    ledger->accounts,
                            ledger->pools.stakes, ledger->pools.rates};
    if (ledger->pools.count) fill_pools(ledger, kernels, &books);
#pragma omp for schedule(static)
    for (size_t n = 0; n < ledger->count; n += ACCOUNTS_AT_A_TIME)
        kernels->settle(ledger->faces->lines.mesh, &books, ledger->accounts + n,
                        SLV_MIN(ledger->count - n, ACCOUNTS_AT_A_TIME));
}

#include "solver/plan.h"

#include "case/tableau.h"

#include <math.h>
#include <string.h>

enum { STAGES = SLV_PLAN_STAGES };
static const double NEGLIGIBLE = 1e-13; /* a weight that cancels but for round-off */
/* The most that a combination of stages may amplify their round-off. */
static const double MOST_AMPLIFICATION = 150;

static void copy_tableau(const slv_tableau *tableau, slv_plan *plan)
{
    int s = tableau->stages, lead = tableau->source.a[0][0] != 0;
    bool ends_on_stage = true;
    for (int j = 0; j < s; j++) {
        for (int i = 0; i <= s; i++) {
            plan->flux[lead + i][lead + j] = i < s ? tableau->flux.a[i][j] : tableau->flux.b[j];
            plan->source[lead + i][lead + j] =
                i < s ? tableau->source.a[i][j] : tableau->source.b[j];
            plan->flux_time[lead + i] += plan->flux[lead + i][lead + j];
            plan->source_time[lead + i] += plan->source[lead + i][lead + j];
        }
        ends_on_stage &= tableau->flux.a[s - 1][j] == tableau->flux.b[j] &&
                         tableau->source.a[s - 1][j] == tableau->source.b[j];
    }
    plan->stages = lead + s + !ends_on_stage;
    plan->flux_time[plan->stages - 1] = plan->source_time[plan->stages - 1] = 1;
    for (int i = 0; i < plan->stages; i++) {
        double time = plan->flux_time[i], sum = 0;
        for (int j = 0; j < i; j++) sum += plan->flux[i][j] * plan->flux_time[j];
        if (fabs(time) > NEGLIGIBLE) plan->bend[i] = 4 * sum / (time * time) - 2;
    }
}

static bool used_later(const slv_plan *plan, const double table[STAGES][STAGES], int j)
{
    for (int i = j + 1; i < plan->stages; i++)
        if (table[i][j] != 0) return true;
    return false;
}

static void add_term(slv_planned_pass *pass, slv_term_kind kind, double weight, int stage)
{
    pass->terms[pass->term_count].kind = kind;
    pass->terms[pass->term_count].weight = weight;
    pass->terms[pass->term_count++].field = stage;
}

/* Writes stage p + 1 in what is stored, with stages in place of fields. Returns how much that
 * amplifies round-off. */
static double express(const slv_plan *plan, int p, const bool *stores_rate, bool has_source,
                      slv_planned_pass *pass)
{
    double flux[STAGES], source[STAGES], amplification = 0;
    memcpy(flux, plan->flux[p + 1], sizeof flux);
    memcpy(source, plan->source[p + 1], sizeof source);
    *pass = (slv_planned_pass){.takes_flux = used_later(plan, plan->flux, p)};
    for (int j = p - 1; j >= 0; j--) {
        if (fabs(flux[j]) < NEGLIGIBLE) continue;
        if (stores_rate[j]) {
            add_term(pass, SLV_RATE_TERM, flux[j], j);
            continue;
        }
        double weight = flux[j] / plan->flux[j + 1][j];
        add_term(pass, SLV_STAGE_TERM, weight, j + 1);
        amplification += fabs(weight);
        for (int k = 0; k <= j + 1; k++) {
            flux[k] -= weight * plan->flux[j + 1][k];
            source[k] -= weight * plan->source[j + 1][k];
        }
    }
    pass->takes_source = has_source && plan->source[p][p] == 0 && used_later(plan, plan->source, p);
    for (int j = 0; j <= p && has_source && !plan->merged; j++) {
        if (fabs(source[j]) < NEGLIGIBLE) continue;
        if (j == p && pass->takes_source)
            pass->source_weight = source[j];
        else /* an implicit rate is stored times its diagonal weight */
            add_term(pass, SLV_SOURCE_TERM,
                     source[j] / (plan->source[j][j] ? plan->source[j][j] : 1), j);
    }
    return amplification;
}

static void express_all(slv_plan *plan, bool has_source)
{
    bool stores_rate[STAGES] = {0};
    for (int j = 0; j + 1 < plan->stages; j++) stores_rate[j] = plan->flux[j + 1][j] == 0;
    for (;;) {
        double worst = 0;
        for (int p = 0; p + 1 < plan->stages; p++)
            worst = fmax(worst, express(plan, p, stores_rate, has_source, &plan->passes[p]));
        if (worst <= MOST_AMPLIFICATION) return;
        int weakest = -1;
        for (int j = 0; j + 2 < plan->stages; j++)
            if (!stores_rate[j] && (weakest < 0 || fabs(plan->flux[j + 1][j]) <
                                                       fabs(plan->flux[weakest + 1][weakest])))
                weakest = j;
        if (weakest < 0) return;
        stores_rate[weakest] = true;
    }
}

/* Hands out fields, each until the pass that reads it last. */
typedef struct {
    int busy_until[2 * STAGES], count;
} pool;

/* A pass reads all its terms at a point before it writes there, so it may reuse their fields. */
static int take_field(pool *fields, int pass, int last_read)
{
    if (last_read < 0) return SLV_NO_FIELD;
    int field = 0;
    while (field < fields->count && fields->busy_until[field] > pass) field++;
    fields->count = SLV_MAX(fields->count, field + 1);
    fields->busy_until[field] = last_read;
    return field;
}

static void assign_fields(slv_plan *plan)
{
    int last_read[3][STAGES], field_of[3][STAGES] = {{0}};
    for (int j = 0; j < STAGES; j++) {
        /* A pass reads its own stage around each point, so that field is free only afterwards. */
        last_read[SLV_STAGE_TERM][j] = j + 1;
        last_read[SLV_RATE_TERM][j] = last_read[SLV_SOURCE_TERM][j] = -1;
    }
    for (int p = 0; p + 1 < plan->stages; p++)
        for (int n = 0; n < plan->passes[p].term_count; n++) {
            int *last = &last_read[plan->passes[p].terms[n].kind][plan->passes[p].terms[n].field];
            *last = SLV_MAX(*last, p);
        }
    pool whole = {{STAGES}, 1}, narrow = {{0}, 0};
    for (int p = 0; p + 1 < plan->stages; p++) {
        slv_planned_pass *pass = &plan->passes[p];
        for (int n = 0; n < pass->term_count; n++)
            pass->terms[n].field = field_of[pass->terms[n].kind][pass->terms[n].field];
        pass->stage = field_of[SLV_STAGE_TERM][p];
        pass->next = field_of[SLV_STAGE_TERM][p + 1] =
            take_field(&whole, p, last_read[SLV_STAGE_TERM][p + 1]);
        pass->flux_rate = field_of[SLV_RATE_TERM][p] =
            take_field(&whole, p, last_read[SLV_RATE_TERM][p]);
        pass->source_rate = pass->implicit_rate = SLV_NO_FIELD;
        if (pass->takes_source)
            pass->source_rate = field_of[SLV_SOURCE_TERM][p] =
                take_field(&narrow, p, last_read[SLV_SOURCE_TERM][p]);
        if (plan->source[p + 1][p + 1] != 0)
            pass->implicit_rate = field_of[SLV_SOURCE_TERM][p + 1] =
                take_field(&narrow, p, last_read[SLV_SOURCE_TERM][p + 1]);
        plan->flux_evaluations += pass->takes_flux;
    }
    plan->fields = whole.count;
    plan->source_fields = narrow.count;
}

/* One step of v' = 1 - STIFF v, from 0. */
static double stiff_lag(const slv_plan *plan)
{
    static const double STIFF = 1e8;
    double v[STAGES] = {0};
    for (int i = 1; i < plan->stages; i++) {
        v[i] = plan->flux_time[i];
        for (int j = 0; j < i; j++) v[i] -= STIFF * plan->source[i][j] * v[j];
        v[i] /= 1 + STIFF * plan->source[i][i];
    }
    return fabs(v[plan->stages - 1]) < 2 ? v[plan->stages - 1] : 0; /* more is instability */
}

void slv_plan_tableau(const slv_tableau *tableau, bool has_source, slv_plan *plan)
{
    memset(plan, 0, sizeof *plan);
    copy_tableau(tableau, plan);
    plan->is_explicit = slv_tableau_is_explicit(tableau);
    plan->merged = true;
    for (int i = 0; i < plan->stages; i++)
        for (int j = 0; j <= i; j++) plan->merged &= plan->flux[i][j] == plan->source[i][j];
    plan->lag = stiff_lag(plan);
    express_all(plan, has_source);
    assign_fields(plan);
}

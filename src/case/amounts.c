#include "case/amounts.h"

#include "case/names.h"

#include <math.h>
#include <string.h>

static const double SAME_SHARE =
    1e-13; /* weights that differ by less are equal but for round-off */

typedef struct {
    slv_reader *reader;
    slv_loops *loops;
    int variables;
    slv_expr *weights;               /* of the sum at hand */
    double *shares[SLV_MAX_AMOUNTS]; /* each amount's weights, over their sum */
} collector;

static bool is_new(const collector *self, const double *shares)
{
    for (int a = 0; a < self->loops->amount_count; a++) {
        double distance = 0;
        for (int k = 0; k < self->variables; k++) distance += fabs(shares[k] - self->shares[a][k]);
        if (distance <= SAME_SHARE) return false;
    }
    return true;
}

/* Keeps the weights if they are those of a new amount, and clears them. */
static slv_status offer_weights(collector *self)
{
    slv_reader *reader = self->reader;
    slv_loops *loops = self->loops;
    const int a = loops->amount_count;
    bool suits = a < SLV_MAX_AMOUNTS;
    for (int k = 0; k < self->variables; k++)
        suits &= !(slv_formula_reads(reader->pool, self->weights[k]) & ~SLV_OF_GRID);
    if (suits) {
        if (!self->shares[a]) SLV_TAKE(reader, self->shares[a], self->variables);
        double *shares = self->shares[a], total = 0;
        for (int k = 0; k < self->variables; k++) {
            SLV_TRY(slv_constant_value(reader, self->weights[k], &shares[k]));
            total += shares[k];
        }
        for (int k = 0; k < self->variables; k++) suits &= (shares[k] /= total) >= 0;
        if (suits && isfinite(total) && is_new(self, shares)) {
            loops->amounts[loops->amount_count++] = self->weights;
            SLV_TAKE(reader, self->weights, self->variables);
        }
    }
    memset(self->weights, 0, (size_t)self->variables * sizeof *self->weights);
    return SLV_OK;
}

/* Adds the derivatives of a loop's terms by the variables of one column. */
static void add_weights(collector *self, const slv_rolled *rolled, const slv_loop *loop, int column)
{
    slv_formulas *pool = self->reader->pool;
    const slv_expr slope = slv_derive(pool, loop->pattern, slv_symbol(pool, SLV_VARIABLE, column));
    for (int turn = 0; slope != SLV_ZERO && turn < loop->count; turn++) {
        slv_binding constants[SLV_MAX_COLUMNS];
        size_t count = 0;
        for (int c = 0; c < rolled->column_count; c++)
            if (!rolled->columns[c].of_variables && rolled->columns[c].count == loop->count)
                constants[count++] = (slv_binding){slv_symbol(pool, SLV_EXTRA, SLV_MAX_SUMS + c),
                                                   rolled->columns[c].entries[turn]};
        slv_expr part,
            *weight = &self->weights[slv_column_variable(pool, &rolled->columns[column], turn)];
        slv_substitute(pool, constants, count, &slope, 1, &part);
        *weight = slv_add(pool, *weight, part);
        if (slv_formula_reads(pool, part) & ~SLV_OF_GRID) return;
    }
}

static slv_status offer_sums(collector *self, const slv_rolled *rolled)
{
    for (int a = 0; a < rolled->sum_count; a++) {
        if (rolled->level[a]) continue;
        for (const slv_loop *loop = rolled->loops; loop < rolled->loops + rolled->loop_count;
             loop++)
            for (int c = 0; loop->sum == a && c < rolled->column_count; c++)
                if (rolled->columns[c].of_variables) add_weights(self, rolled, loop, c);
        SLV_TRY(offer_weights(self));
    }
    return SLV_OK;
}

static slv_status offer_fields(collector *self)
{
    slv_reader *reader = self->reader;
    const slv_quantities *fields = &reader->description->model.fields;
    const int count = SLV_MIN(fields->count, SLV_MAX_MEMBERS);
    slv_expr *formulas;
    slv_rolled *rolled;
    SLV_TAKE(reader, formulas, count);
    SLV_TAKE(reader, rolled, 1);
    for (int k = 0; k < count; k++) formulas[k] = fields->items[k].formula;
    slv_roll(reader->pool, formulas, count, SLV_MAX_SUMS, reader->arena, rolled);
    return rolled->outcome == SLV_ROLLED ? offer_sums(self, rolled) : SLV_OK;
}

slv_status slv_find_amounts(slv_reader *reader, slv_loops *loops)
{
    const slv_model *model = &reader->description->model;
    collector self = {.reader = reader, .loops = loops, .variables = model->variables.count};
    SLV_TAKE(reader, self.weights, self.variables);
    SLV_TRY(offer_sums(&self, &loops->positive));
    SLV_TRY(offer_sums(&self, &loops->source));
    SLV_TRY(offer_fields(&self));
    for (int f = 0; f < model->family_count; f++) {
        const slv_family *family = &model->families[f];
        for (int m = 0; m < family->count; m++) self.weights[family->first + m] = SLV_ONE;
        SLV_TRY(offer_weights(&self));
    }
    return slv_formulas_check(reader->pool, model->where, reader->error);
}

#include "table/cell.h"

#include "base/number.h"

#include <math.h>
#include <stdlib.h>

/* Differences and quotients of numbers within these bounds neither overflow nor vanish. */
static const double LARGEST = 1e100, NARROWEST = 1e-100;

void slv_table_clear(slv_data_table *table)
{
    for (int d = 0; d < 2; d++) {
        free(table->axis[d].knot);
        free(table->axis[d].guide);
    }
    free(table->values);
    free(table->slopes);
    *table =
        (slv_data_table){.name = table->name, .arguments = table->arguments, .cubic = table->cubic};
}

slv_status slv_table_allocate(slv_data_table *table, const size_t counts[2], slv_where where,
                              slv_error *error)
{
    slv_table_clear(table);
    if (!counts[0] || !counts[1] || counts[0] < 2 || (table->arguments > 1) != (counts[1] > 1))
        return slv_refuse(error, where, "the table '%s' needs at least 2 samples%s", table->name,
                          table->arguments > 1 ? " along each axis" : "");
    if (SLV_MAX(counts[0], counts[1]) > SLV_MAX_KNOTS || counts[0] > SLV_MAX_SAMPLES / counts[1])
        return slv_refuse(error, where,
                          "%zu by %zu samples of the table '%s' are in use, and the limit is 2^28, "
                          "with 2^24 along an axis; make it coarser",
                          counts[0], counts[1], table->name);
    bool room = true;
    for (int d = 0; d < 2; d++) {
        slv_knots *axis = &table->axis[d];
        axis->count = (int32_t)counts[d];
        axis->knot = calloc(counts[d], sizeof *axis->knot);
        axis->guide = calloc(counts[d], sizeof *axis->guide);
        room = room && axis->knot && axis->guide;
    }
    table->values = calloc(counts[0] * counts[1], sizeof *table->values);
    if (table->cubic) table->slopes = calloc(counts[0] * counts[1], sizeof *table->slopes);
    return room && table->values && (table->slopes || !table->cubic) ? SLV_OK
                                                                     : slv_no_memory(error);
}

static bool prepare_axis(slv_knots *axis)
{
    const double *knot = axis->knot;
    const int32_t cells = axis->count - 1;
    for (int32_t i = 0; i < cells; i++)
        if (!(knot[i + 1] - knot[i] >= NARROWEST)) return false;
    if (!(-LARGEST <= axis->first && axis->first <= knot[0] && knot[cells] <= axis->last &&
          axis->last <= LARGEST))
        return false;
    /* The value is kept for one more cell at the table's own ends, but not where it was cut. */
    const double reach = 1 + SLV_CELL_SLACK;
    axis->lo = knot[0] - (knot[0] == axis->first ? reach * (knot[1] - knot[0]) : 0);
    axis->hi =
        knot[cells] + (knot[cells] == axis->last ? reach * (knot[cells] - knot[cells - 1]) : 0);
    axis->scale = cells / (knot[cells] - knot[0]);
    for (int32_t bucket = 0, cell = 0; bucket <= cells; bucket++) {
        while (cell + 1 < cells && slv_bucket_of(axis, knot[cell + 1]) < bucket) cell++;
        axis->guide[bucket] = cell;
    }
    return true;
}

slv_status slv_table_prepare(slv_data_table *table, slv_where where, slv_error *error)
{
    for (int d = 0; d < table->arguments; d++)
        if (!prepare_axis(&table->axis[d]))
            return slv_refuse(error, where,
                              "the coordinates of the table '%s' must all rise or all fall, by "
                              "more than their round-off, and stay below 1e100",
                              table->name);
    table->least = INFINITY;
    table->most = -INFINITY;
    table->missing = 0;
    const size_t count = (size_t)table->axis[0].count * (size_t)table->axis[1].count;
    for (const double *value = table->values; value < table->values + count; value++) {
        table->missing += isnan(*value) != 0;
        if (*value < table->least) table->least = *value;
        if (*value > table->most) table->most = *value;
    }
    if (table->least < -LARGEST || table->most > LARGEST)
        return slv_refuse(error, where,
                          "the table '%s' holds %s, and the limit is 1e100; if that marks missing "
                          "data, give it as 'missing'",
                          table->name,
                          slv_rounded(table->most > LARGEST ? table->most : table->least, 17).text);
    if (table->cubic) slv_table_find_slopes(table);
    table->apply = slv_table_apply;
    return SLV_OK;
}

static void add_place(const slv_data_table *table, const double at[2], slv_text *text)
{
    slv_text_add(text, "(%s", slv_rounded(at[0], 10).text);
    if (table->arguments > 1) slv_text_add(text, ", %s", slv_rounded(at[1], 10).text);
    slv_text_add(text, ")");
}

/* The missing corner of the cell that is nearest to a place; false if there is none. */
static bool find_missing(const slv_data_table *table, const double place[2], double found[2])
{
    slv_in_cell at[2];
    for (int d = 0; d < 2; d++)
        at[d] = slv_place_in(&table->axis[d], slv_cell_of(&table->axis[d], place[d]), place[d]);
    double nearest = INFINITY;
    for (int k = 0; k < 2 * table->arguments; k++) {
        const int end[2] = {k % 2, k / 2};
        const double distance = hypot(at[0].share - end[0], at[1].share - end[1]);
        if (!isnan(table->values[slv_corner_of(table, at, k)]) || distance >= nearest) continue;
        nearest = distance;
        for (int d = 0; d < 2; d++) found[d] = table->axis[d].knot[at[d].cell + end[d]];
    }
    return nearest < INFINITY;
}

void slv_table_explain(const slv_data_table *table, const double at[2], slv_text *text)
{
    bool outside = false, cut = false;
    for (int d = 0; d < table->arguments; d++) {
        const slv_knots *axis = &table->axis[d];
        const bool beyond = at[d] < axis->lo || at[d] > axis->hi;
        outside |= beyond && (at[d] < axis->first || at[d] > axis->last);
        cut |= beyond;
    }
    slv_text_add(text, "%s", table->name);
    add_place(table, at, text);
    double missing[2] = {0};
    if (!cut && find_missing(table, at, missing)) {
        slv_text_add(text, " meets missing data: the table '%s' has no value at ", table->name);
        add_place(table, missing, text);
        return;
    }
    slv_text_add(text,
                 outside ? " lies outside the table '%s', whose samples run"
                 : cut   ? " lies outside the part of the table '%s' that was kept, which runs"
                         : " has reached the end of the table '%s', whose samples run",
                 table->name);
    for (int d = 0; d < table->arguments; d++) {
        const slv_knots *axis = &table->axis[d];
        const bool whole = outside || !cut;
        slv_text_add(text, "%s from %s to %s", d ? " and" : "",
                     slv_rounded(whole ? axis->first : axis->lo, 10).text,
                     slv_rounded(whole ? axis->last : axis->hi, 10).text);
    }
}

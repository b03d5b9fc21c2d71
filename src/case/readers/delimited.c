/* Delimited text: titles and headings, and then rows that are all alike. */
#include "base/memory.h"
#include "case/readers/sheet.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_as_wide(const slv_sheet *s)
{
    return s->row.count <= s->width && s->row.fields >= s->width;
}

static slv_status read_row(slv_sheet *s, const char *text)
{
    slv_row *row = &s->row;
    slv_row_split(text, s->separators, row);
    const int count = row->count;
    if (count == 0) return SLV_OK;
    if (!is_as_wide(s) && strchr(s->separators, '\t'))
        slv_row_split(text, row->blank_separated ? "\t" : " \t", row);
    if (!is_as_wide(s))
        return slv_refuse(s->error, row->where, "'%.200s' has %d column%s, but the table has %d%s",
                          text, count, count == 1 ? "" : "s", s->width,
                          !row->numbers ? "; a comment starts with '#'"
                          : *s->separators == ',' && count > s->width
                              ? "; a comma within a number splits it, unless it is in quotes"
                              : "");
    slv_records *records = s->records;
    slv_record record = {.value = NAN, .line = row->where.line};
    for (int k = 0; k <= records->arguments; k++) {
        const slv_cell *cell = &row->cells[s->column[k]];
        const bool is_value = k == records->arguments;
        if (cell->numeric || !slv_is_missing(cell->text))
            SLV_TRY(slv_decimal_read(&s->decimals, cell, k, row->where,
                                     is_value ? &record.value : &record.at[k], s->error));
        else if (!is_value)
            return slv_refuse(s->error, row->where, "this row lacks its argument, in column %d",
                              s->column[k] + 1);
    }
    if (!slv_reserve(&records->items, &records->capacity, records->count + 1, sizeof record))
        return slv_no_memory(s->error);
    records->items[records->count++] = record;
    return SLV_OK;
}

static slv_status read_line(slv_sheet *s, char *text, int number)
{
    char *end = text + strlen(text);
    while (end > text && strchr(" \t", end[-1])) end--;
    const char after = *end;
    slv_line next = {.number = number};
    char *trimmed = slv_line_trim(text, &next.comment);
    const char *separators = s->separators ? NULL : slv_separators(trimmed);
    /* Tabs at either end of a row may stand beside empty cells. */
    if (*trimmed && !next.comment) *end = after;
    next.text = next.comment ? trimmed : text;
    s->row.where = slv_line_at(s, number);
    if (!*trimmed || (next.comment && s->separators)) return SLV_OK;
    if (!s->separators) SLV_TRY(slv_sheet_survey(s, next, separators));
    return s->separators ? read_row(s, next.text) : SLV_OK;
}

/* A spreadsheet quotes a cell that has several lines. Turns the line ends within such cells of a
 * row into spaces, and returns their number. */
static int join_lines(char *row)
{
    int joined = 0;
    if (strchr("#%!/", *row)) return 0;
    for (char *at = row; *(at += strcspn(at, "\"\n")) == '"'; at++) {
        if ((at > row && !strchr(",;\t", at[-1])) || at[1] == '\n') continue;
        char *close = strchr(at + 1, '"');
        while (close && close[1] == '"') close = strchr(close + 2, '"');
        if (!close || !strchr(",;\t\n", close[1])) break;
        for (; at < close; at++)
            if (*at == '\n') {
                *at = ' ';
                joined++;
            }
    }
    return joined;
}

static slv_status read_sheet(slv_sheet *s, char *text)
{
    int number = 1;
    for (char *end; text && s->above_count < SLV_MAX_ABOVE; text = end, number++) {
        const int joined = join_lines(text);
        end = strchr(text, '\n');
        if (end) *end++ = '\0';
        SLV_TRY(read_line(s, text, number));
        number += joined;
    }
    return s->records->count ? slv_decimals_check(&s->decimals, s->error)
                             : slv_sheet_refuse_empty(s);
}

slv_status slv_records_read(const slv_table_request *request, char *text, slv_records *records,
                            slv_error *error)
{
    slv_sheet *s = calloc(1, sizeof *s);
    if (!s) return slv_no_memory(error);
    s->request = request;
    s->records = records;
    s->error = error;
    s->header = -1;
    s->decimals.given = request->decimal;
    for (int k = 0; k < request->column_count; k++) {
        s->column[k] = slv_column_number(request->columns[k]);
        s->by_headings |= s->column[k] < 0;
    }
    const slv_status status = read_sheet(s, text);
    free(s);
    return status;
}

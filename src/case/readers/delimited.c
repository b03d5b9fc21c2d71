/* Delimited text: titles and headings, and then rows that are all alike. */
#include "base/memory.h"
#include "case/readers/decimals.h"
#include "case/readers/headings.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_ABOVE = 10000 }; /* lines above the numbers */

typedef struct {
    const char *text;
    int number;
    bool comment;
} line;

typedef struct {
    const slv_table_request *request;
    slv_records *records;
    slv_error *error;
    line above[MOST_ABOVE];
    int above_count;
    int header;             /* the line among those that holds the headings, or -1 */
    bool by_headings;       /* `columns` names some */
    const char *separators; /* null until the numbers start */
    int width, column[3];
    slv_row row, headings;
    slv_decimals decimals;
} sheet;

static slv_where line_at(const sheet *s, int number)
{
    return (slv_where){s->request->path, number, 0};
}

/* Finds the requested columns among the headings. Returns the first entry that fails, or -1. */
static int find_columns(sheet *s)
{
    for (int k = 0; k < s->request->column_count; k++) {
        const char *entry = s->request->columns[k];
        s->column[k] = slv_column_number(entry);
        if (s->column[k] < 0) s->column[k] = slv_column_named(&s->headings, entry);
        if (s->column[k] < 0) return k;
    }
    return -1;
}

/* Whether a line can be split into headings that fit the request, and the numbers if they have
 * started. */
static bool fits_as_header(sheet *s, const line *candidate)
{
    for (int way = 0; way < SLV_HEADING_WAYS; way++) {
        const slv_row *headings = &s->headings;
        slv_headings_split(candidate->text, s->separators, way, &s->headings);
        if ((!s->separators || headings->count == s->width) &&
            (s->by_headings ? find_columns(s) < 0 : headings->numbers == 0))
            return true;
    }
    return false;
}

/* Dates count, so that the message about them names their line. */
static bool is_numberlike(const char *text)
{
    return slv_is_missing(text) || !slv_is_wordy(text) ||
           (strspn(text, "0123456789") && strchr(text, ':'));
}

/* The numbers start with a row whose columns hold nothing else, however damaged. */
static bool starts_numbers(const sheet *s, const char *line_text)
{
    const slv_row *row = &s->row;
    const int chosen = s->request->column_count;
    if (s->by_headings && s->header < 0) return false;
    if (s->by_headings && row->numbers) return true;
    bool digits = false;
    for (int k = 0; k < (chosen ? chosen : row->count); k++) {
        const int column = chosen ? s->column[k] : k;
        const char *text = column < row->count ? row->cells[column].text : "";
        if (!is_numberlike(text)) return false;
        digits |= strpbrk(text, "0123456789") != NULL;
    }
    const bool lacks_value = s->above_count && (row->fields > 1 || strchr(line_text, '\t'));
    return digits && (row->count > 1 || (lacks_value && row->numbers));
}

static const char *advice_on_commas(const sheet *s)
{
    return *s->separators == ',' ? ". With decimal commas, separate the columns by ';'" : "";
}

/* Every line of headings has a say, since the last may hold only units. */
static slv_status heed_headings(sheet *s, int first)
{
    for (const line *above = s->above; above < s->above + s->above_count; above++) {
        if (!fits_as_header(s, above)) continue;
        const slv_cell *heading = s->headings.cells + first;
        if (s->records->arguments == 2)
            slv_order_by_headings(&s->headings, s->column);
        else if (slv_heading_is_time(heading[1].text) && !slv_heading_is_time(heading[0].text))
            return slv_refuse(s->error, line_at(s, above->number),
                              "the time is the second column here; list the argument and then the "
                              "value in 'columns', as in [%d, %d]",
                              first + 2, first + 1);
    }
    return SLV_OK;
}

/* Without `columns`, the table has two or three, perhaps after empty ones. */
static slv_status take_all_columns(sheet *s)
{
    const bool headed = s->header >= 0;
    int first = 0;
    while (s->width - first > 2 && !*s->row.cells[first].text &&
           (!headed || !*s->headings.cells[first].text))
        first++;
    const int count = s->width - first;
    if (count > 3)
        return slv_refuse(s->error, s->row.where,
                          "this table has %d columns%s%.200s%s; choose among them, as in 'columns: "
                          "[1, 2]' or by their headings%s",
                          count, headed ? " (" : "", headed ? s->above[s->header].text : "",
                          headed ? ")" : "", advice_on_commas(s));
    s->records->arguments = count - 1;
    for (int k = 0; k < count; k++) s->column[k] = first + k;
    const line *last = s->above_count && !headed ? &s->above[s->above_count - 1] : NULL;
    if (last && !last->comment) slv_row_split(last->text, s->separators, &s->headings);
    if (last && !last->comment && count == 3 && s->headings.count == 2 && !s->headings.numbers &&
        !s->row.blank_separated)
        return slv_refuse(s->error, s->row.where,
                          "this row has 3 columns, but the headings above it name 2%s",
                          advice_on_commas(s));
    return heed_headings(s, first);
}

/* A line with numbers is left out only as a title, and then the user is told. */
static slv_status check_titles(sheet *s)
{
    slv_row *row = &s->headings;
    for (const line *title = s->above + s->header + 1; title < s->above + s->above_count; title++) {
        if (title->comment) continue;
        slv_row_split(title->text, s->separators, row);
        if (!row->numbers || (row->count != s->width && !row->cells[0].numeric)) continue;
        if (s->header >= 0 || (row->count == s->width && row->cells[0].numeric))
            return slv_refuse(s->error, line_at(s, title->number),
                              "'%.200s' is not a row of %d numbers; a comment starts with '#'",
                              title->text, s->width);
        slv_warn(s->request->warnings, line_at(s, title->number),
                 "'%.200s' is taken for a title, and not for a row of the table", title->text);
    }
    return SLV_OK;
}

/* Settles the separators, the width and the columns from the first row of numbers. */
static slv_status start(sheet *s, const char *text, const char *separators)
{
    const int named = s->header;
    s->separators = separators;
    s->decimals.semicolons = *separators == ';';
    /* Tabs and separators may hold the place of missing values, if the headings say so. */
    const int narrowest = SLV_MAX(s->row.count, 2);
    if (*separators == ' ' && strchr(text, '\t')) slv_row_split(text, "\t", &s->row);
    const int widest = SLV_MIN(SLV_MAX(s->row.fields, narrowest), SLV_MAX_CELLS);
    s->header = -1;
    for (int k = s->above_count - 1; k >= 0 && s->header < 0; k--)
        for (s->width = narrowest; s->width <= widest && s->header < 0; s->width++)
            if (fits_as_header(s, &s->above[k])) s->header = k;
    s->width = s->header < 0 ? narrowest : s->headings.count;
    if (s->by_headings && s->header < 0)
        return slv_refuse(s->error, s->row.where,
                          "this row has %d columns, which the headings on line %d do not match; "
                          "give 'columns' by number, as in [1, 2]",
                          narrowest, s->above[named].number);
    slv_row_split(text, separators, &s->row);
    s->records->arguments = s->request->column_count - 1;
    if (!s->request->column_count) SLV_TRY(take_all_columns(s));
    for (int k = 0; k < s->request->column_count; k++)
        if (s->column[k] >= s->width ||
            s->column[k] == s->column[(k + 1) % s->request->column_count])
            return slv_refuse(s->error, s->request->named_at,
                              "'columns' must name different ones among the %d of '%s'", s->width,
                              s->request->path);
    return check_titles(s);
}

static bool is_as_wide(const sheet *s)
{
    return s->row.count <= s->width && s->row.fields >= s->width;
}

static slv_status read_row(sheet *s, const char *text)
{
    slv_row *row = &s->row;
    slv_row_split(text, s->separators, row);
    const int count = row->count;
    if (count == 0) return SLV_OK;
    if (!is_as_wide(s) && row->blank_separated) slv_row_split(text, "\t", row);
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

static slv_status read_line(sheet *s, char *text, int number)
{
    const size_t length = strlen(text);
    line next = {.number = number};
    char *trimmed = slv_line_trim(text, &next.comment);
    const char *separators = s->separators ? s->separators : slv_separators(trimmed);
    /* Tabs at either end of a row may stand beside empty cells. */
    char *end = trimmed + strlen(trimmed);
    if (end < text + length && !strchr(end + 1, '#') && *trimmed) *end = '\t';
    next.text = next.comment ? trimmed : text;
    s->row.where = line_at(s, number);
    if (!*trimmed || (next.comment && s->separators)) return SLV_OK;
    if (s->separators) return read_row(s, next.text);
    slv_row_split(next.text, separators, &s->row);
    if (!next.comment && starts_numbers(s, next.text)) {
        SLV_TRY(start(s, next.text, separators));
        return read_row(s, next.text);
    }
    if (s->row.count == 0) return SLV_OK;
    if (s->by_headings && s->header < 0 && fits_as_header(s, &next)) s->header = s->above_count;
    s->above[s->above_count++] = next;
    return SLV_OK;
}

static slv_status refuse_numberless(sheet *s)
{
    for (const line *above = s->above + s->above_count; above-- > s->above;) {
        slv_row_split(above->text, slv_separators(above->text), &s->row);
        if (above->comment || !s->row.numbers) continue;
        return slv_refuse(s->error, line_at(s, above->number), "%s, as in '%.200s'%s",
                          s->row.count > 1 ? "every row holds text" : "there is only one column",
                          above->text,
                          s->row.count > 1 ? "; choose the columns of numbers with 'columns'"
                                           : "; a table needs an argument and a value");
    }
    return slv_refuse(s->error, line_at(s, 0), "there are no rows of numbers");
}

/* Names the heading that is wanting in the line that has most of the others. */
static slv_status refuse_empty(sheet *s)
{
    if (!s->by_headings || s->header >= 0 || !s->above_count) return refuse_numberless(s);
    const line *best = NULL;
    int wanting = 0, most = -1;
    bool repeated = false;
    for (const line *above = s->above; above < s->above + s->above_count; above++) {
        slv_headings_split(above->text, NULL, 1, &s->headings);
        const int k = find_columns(s),
                  score = s->headings.numbers ? -1 : k + (s->headings.count > 1);
        if (k < 0 || score <= most) continue;
        best = above;
        most = score;
        wanting = k;
        repeated = s->column[k] == -2;
    }
    if (!best)
        return slv_refuse(s->error, line_at(s, 0),
                          "there are no headings; give 'columns' by number, as in [1, 2]");
    return slv_refuse(s->error, line_at(s, best->number), "%s is headed '%.200s' in '%.400s'",
                      repeated ? "more than one column" : "no column", s->request->columns[wanting],
                      best->text);
}

static slv_status read_sheet(sheet *s, char *text)
{
    int number = 1;
    for (char *end; text && s->above_count < MOST_ABOVE; text = end, number++) {
        end = strchr(text, '\n');
        if (end) *end++ = '\0';
        SLV_TRY(read_line(s, text, number));
    }
    return s->records->count ? slv_decimals_check(&s->decimals, s->error) : refuse_empty(s);
}

slv_status slv_records_read(const slv_table_request *request, char *text, slv_records *records,
                            slv_error *error)
{
    sheet *s = calloc(1, sizeof *s);
    if (!s) return slv_no_memory(error);
    s->request = request;
    s->records = records;
    s->error = error;
    s->header = -1;
    s->decimals.given = request->decimal;
    s->by_headings = find_columns(s) >= 0;
    const slv_status status = read_sheet(s, text);
    free(s);
    return status;
}

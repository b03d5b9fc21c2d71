#include "case/readers/sheet.h"

#include <string.h>

/* Finds the requested columns among the headings. Returns the first entry that fails, or -1. */
static int find_columns(slv_sheet *s)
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
static bool fits_as_header(slv_sheet *s, const slv_line *candidate)
{
    for (int way = 0; way < SLV_HEADING_WAYS; way++) {
        const slv_row *headings = &s->headings;
        slv_headings_split(candidate->text, s->separators, way, &s->headings);
        /* A damaged row of numbers must not pass for headings by being split in another way. */
        if (way == 0 && !s->by_headings && headings->numbers && !headings->blank_separated)
            return false;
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
static bool starts_numbers(const slv_sheet *s, const char *line_text)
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

static const char *advice_on_commas(const slv_sheet *s)
{
    return *s->separators == ',' ? ". With decimal commas, separate the columns by ';'" : "";
}

/* Every line of headings has a say, since the last may hold only units. */
static slv_status heed_headings(slv_sheet *s, int first)
{
    for (const slv_line *above = s->above; above < s->above + s->above_count; above++) {
        if (!fits_as_header(s, above)) continue;
        const slv_cell *heading = s->headings.cells + first;
        if (s->records->arguments == 2)
            slv_order_by_headings(&s->headings, s->column);
        else if (slv_heading_rank(heading[1].text) > slv_heading_rank(heading[0].text))
            return slv_refuse(s->error, slv_line_at(s, above->number),
                              "'%s' is the second column here; list the argument and then the "
                              "value in 'columns', as in [%d, %d]",
                              heading[1].text, first + 2, first + 1);
    }
    return SLV_OK;
}

/* Without `columns`, the table has two or three, perhaps after empty ones. */
static slv_status take_all_columns(slv_sheet *s)
{
    const bool headed = s->header >= 0;
    int first = 0;
    while (s->width - first > 2 && !*s->row.cells[first].text &&
           (!headed || !*s->headings.cells[first].text))
        first++;
    const int count = s->width - first;
    if (count > 2 && headed && !*s->headings.cells[first].text)
        return slv_refuse(s->error, slv_line_at(s, s->above[s->header].number),
                          "column %d has no heading, like the index that pandas and R write; name "
                          "the arguments and the value in 'columns'",
                          first + 1);
    if (count > 3)
        return slv_refuse(s->error, s->row.where,
                          "this table has %d columns%s%.200s%s; choose among them, as in 'columns: "
                          "[1, 2]' or by their headings%s",
                          count, headed ? " (" : "", headed ? s->above[s->header].text : "",
                          headed ? ")" : "", advice_on_commas(s));
    s->records->arguments = count - 1;
    for (int k = 0; k < count; k++) s->column[k] = first + k;
    const slv_line *last = s->above_count && !headed ? &s->above[s->above_count - 1] : NULL;
    if (last && !last->comment) slv_row_split(last->text, s->separators, &s->headings);
    if (last && !last->comment && count == 3 && s->headings.count == 2 && !s->headings.numbers &&
        !s->row.blank_separated)
        return slv_refuse(s->error, s->row.where,
                          "this row has 3 columns, but the headings above it name 2%s",
                          advice_on_commas(s));
    return heed_headings(s, first);
}

/* A line with numbers is left out only as a title, and then the user is told. */
static slv_status check_titles(slv_sheet *s)
{
    slv_row *row = &s->headings;
    for (const slv_line *title = &s->above[s->header + 1]; title < s->above + s->above_count;
         title++) {
        if (title->comment) continue;
        slv_row_split(title->text, s->separators, row);
        if (!row->numbers || (row->count != s->width && !row->cells[0].numeric)) continue;
        if (s->header >= 0 || (row->count >= s->width && row->cells[0].numeric))
            return slv_refuse(s->error, slv_line_at(s, title->number),
                              "'%.200s' is not a row of %d numbers; a comment starts with '#'",
                              title->text, s->width);
        slv_warn(s->request->warnings, slv_line_at(s, title->number),
                 "'%.200s' is taken for a title, and not for a row of the table", title->text);
    }
    return SLV_OK;
}

/* Settles the separators, the width and the columns from the first row of numbers. */
static slv_status start(slv_sheet *s, const char *text, const char *separators)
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
    SLV_TRY(slv_sheet_check_tabs(s, text));
    return check_titles(s);
}

slv_status slv_sheet_survey(slv_sheet *s, slv_line next, const char *separators)
{
    if (!next.comment) separators = slv_sheet_separators(s, next.text, separators);
    slv_row_split(next.text, separators, &s->row);
    if (!next.comment && starts_numbers(s, next.text)) return start(s, next.text, separators);
    if (s->row.count == 0) return SLV_OK;
    if (!next.comment && s->row.numbers && slv_is_esri(s->row.cells[0].text))
        return slv_refuse(s->error, s->row.where,
                          "'%.200s' belongs to an ESRI grid, which must start with its header and "
                          "separate its words by blanks",
                          next.text);
    if (s->by_headings && s->header < 0 && fits_as_header(s, &next)) s->header = s->above_count;
    s->above[s->above_count++] = next;
    return SLV_OK;
}

static slv_status refuse_numberless(slv_sheet *s)
{
    bool commented = false;
    for (const slv_line *above = s->above + s->above_count; above-- > s->above;) {
        slv_row_split(above->text, slv_separators(above->text), &s->row);
        commented |= above->comment && s->row.numbers > 1;
        if (above->comment || !s->row.numbers) continue;
        return slv_refuse(
            s->error, slv_line_at(s, above->number), "%s, as in '%.200s'%s",
            s->row.count > 1 ? "every row holds text" : "there is only one column", above->text,
            s->row.count > 1
                ? "; choose the columns of numbers with 'columns', and give dates as numbers"
                : "; a table needs an argument and a value");
    }
    return slv_refuse(s->error, slv_line_at(s, 0), "there are no rows of numbers%s",
                      commented ? " but in comments" : "");
}

/* Names the heading that is wanting in the line that has most of the others. */
slv_status slv_sheet_refuse_empty(slv_sheet *s)
{
    if (!s->by_headings || s->header >= 0 || !s->above_count) return refuse_numberless(s);
    const slv_line *best = NULL;
    int wanting = 0, most = -1;
    bool repeated = false;
    for (const slv_line *above = s->above; above < s->above + s->above_count; above++) {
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
        return slv_refuse(s->error, slv_line_at(s, 0),
                          "there are no headings; give 'columns' by number, as in [1, 2]");
    return slv_refuse(s->error, slv_line_at(s, best->number), "%s is headed '%.200s' in '%.400s'",
                      repeated ? "more than one column" : "no column", s->request->columns[wanting],
                      best->text);
}

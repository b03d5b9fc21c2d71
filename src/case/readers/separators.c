/* What separates the cells of delimited text. Notes, names and dates may hold any separator, so a
 * row's characters alone do not tell. */
#include "case/readers/sheet.h"

#include <string.h>

enum { HEADING_LINES = 3 }; /* the names, and the units below them */

/* Whether tabs split the row as they split its headings. Tabs that only align columns come in runs,
 * which leave empty headings or too many cells. */
static bool tabs_match_headings(slv_sheet *s)
{
    const int last = s->header >= 0 ? s->header : s->above_count - 1;
    for (int k = last; k >= 0 && k > last - HEADING_LINES; k--) {
        slv_row_split(s->above[k].text, "\t", &s->headings);
        const int width = s->headings.count;
        bool match = width > 1 && s->row.count <= width && s->row.fields >= width;
        for (int c = 1; c < width; c++) match = match && *s->headings.cells[c].text;
        if (match) return true;
    }
    return false;
}

/* Whether the row has numbers, and holds the other separators only within words and times. */
static bool sets_numbers_apart(const slv_row *row, const char *others)
{
    for (const slv_cell *cell = row->cells; cell < row->cells + row->count; cell++)
        if (!cell->numeric && strpbrk(cell->text, others) && !slv_is_wordy(cell->text) &&
            !strchr(cell->text, ':'))
            return false;
    return row->numbers > 1;
}

const char *slv_sheet_separators(slv_sheet *s, const char *text, const char *likely)
{
    static const char *const others[] = {"\t", ";", ","};
    slv_row_split(text, likely, &s->row);
    const bool plausible = s->row.numbers > 1;
    if (plausible && !s->row.blank_separated) return likely;
    slv_row_split(text, "\t", &s->row);
    if (s->row.numbers && tabs_match_headings(s)) return "\t";
    for (size_t k = 0; !plausible && k < SLV_COUNT(others); k++) {
        slv_row_split(text, others[k], &s->row);
        if (sets_numbers_apart(&s->row, likely)) return others[k];
    }
    return likely;
}

slv_status slv_sheet_check_tabs(slv_sheet *s, const char *text)
{
    if (!s->row.blank_separated || !strchr(text, '\t') || s->by_headings) return SLV_OK;
    slv_row *by_tabs = &s->headings;
    slv_row_split(text, "\t", by_tabs);
    bool differ = false;
    for (int k = 0; k < s->request->column_count; k++) {
        const int c = s->column[k];
        if (c >= by_tabs->count || !strpbrk(by_tabs->cells[c].text, "0123456789")) return SLV_OK;
        differ |= c >= s->row.count || strcmp(by_tabs->cells[c].text, s->row.cells[c].text) != 0;
    }
    if (!differ) return SLV_OK;
    return slv_refuse(s->error, s->row.where,
                      "it is ambiguous whether each tab or each run of blanks ends a column in "
                      "'%.200s'; add a row of headings, and name them in 'columns'",
                      text);
}

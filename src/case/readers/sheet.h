/* The layout of delimited text, as its titles, its headings and its first row of numbers show it.
 */
#ifndef SLV_CASE_READERS_SHEET_H
#define SLV_CASE_READERS_SHEET_H

#include "case/readers/decimals.h"
#include "case/readers/headings.h"

enum { SLV_MAX_ABOVE = 10000 }; /* lines above the numbers */

typedef struct {
    const char *text;
    int number;
    bool comment;
} slv_line;

typedef struct {
    const slv_table_request *request;
    slv_records *records;
    slv_error *error;
    slv_line above[SLV_MAX_ABOVE];
    int above_count;
    int header;             /* the line among those that holds the headings, or -1 */
    bool by_headings;       /* `columns` names some */
    const char *separators; /* null until the numbers start */
    int width, column[3];
    slv_row row, headings;
    slv_decimals decimals;
} slv_sheet;

static inline slv_where slv_line_at(const slv_sheet *s, int number)
{
    return (slv_where){s->request->path, number, 0};
}

/* Takes a line above the numbers, or their first row, which settles the layout. */
slv_status slv_sheet_survey(slv_sheet *s, slv_line next, const char *separators);
/* Says why the numbers never started. */
slv_status slv_sheet_refuse_empty(slv_sheet *s);

/* separators.c: those of a line that may start the numbers, of which its characters suggest some.
 */
const char *slv_sheet_separators(slv_sheet *s, const char *text, const char *likely);
/* Refuses a first row in which tabs and runs of blanks give `columns` different numbers. */
slv_status slv_sheet_check_tabs(slv_sheet *s, const char *text);

#endif

/* Lines of delimited text, as spreadsheets and instruments write them. */
#ifndef SLV_CASE_ROWS_H
#define SLV_CASE_ROWS_H

#include "base/error.h"

enum {
    SLV_MAX_CELLS = 128, /* in a row */
    SLV_CELL_SIZE = 128  /* holds a heading, and any number that was printed for use */
};

typedef struct {
    char text[SLV_CELL_SIZE]; /* without quotes and padding */
    double value;             /* with a comma read as a decimal mark */
    bool numeric;
} slv_cell;

typedef struct {
    slv_cell cells[SLV_MAX_CELLS];
    int count, numbers; /* the count leaves out empty cells at the end */
    int fields;         /* with those, and with the cells past the limit */
    bool blank_separated;
    slv_where where;
} slv_row;

/* Cuts off a comment's mark, a comment at the end, and blanks. Returns the rest. */
char *slv_line_trim(char *line, bool *comment);
/* The characters that separate this line's cells; " \t" stands for runs of blanks. */
const char *slv_separators(const char *line);
void slv_row_split(const char *line, const char *separators, slv_row *row);

/* Whether a cell holds words, as opposed to a number that is mistyped or missing. */
bool slv_is_wordy(const char *text);
/* Whether a mark within a number could separate thousands. */
bool slv_may_group_thousands(const char *number, const char *mark);

#endif

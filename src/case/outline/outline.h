/* An outline's file is read in two passes: its lines become rows of numbers, and the layout of
 * those gives the vertices. Numbers that are no vertex get a warning. */
#ifndef SLV_CASE_OUTLINE_OUTLINE_H
#define SLV_CASE_OUTLINE_OUTLINE_H

#include "case/polygon.h"
#include "case/rows.h"

enum { SLV_SURFACES = 2 }; /* of an airfoil, side by side in a table */

/* headings.c: where a table has its coordinates. */
typedef struct {
    int of[SLV_SURFACES][2]; /* x and y */
    int surfaces, width;     /* the width reaches to the last of them */
    int other_y;             /* a further column that may hold ordinates, or 0 */
} slv_outline_columns;

/* Whether the row is a header that names them. */
bool slv_find_outline_columns(const slv_row *header, slv_outline_columns *columns);
/* Whether it has the word "upper" or "lower". */
bool slv_names_surface(const slv_row *line);
/* Whether the row is a title such as "Camber line", of points that are no part of the outline. */
bool slv_names_other_line(const slv_row *line);

/* remarks.c: what stands around the numbers of a row. */
typedef struct {
    bool worded;    /* text without a comment's mark was cut off */
    bool bracketed; /* a number stood alone in parentheses */
} slv_remark;

/* Splits a line. If it holds a vertex in these columns, its remark and brackets are left out. */
slv_remark slv_split_outline_row(const char *line, const slv_outline_columns *columns,
                                 slv_row *row);

/* What table.c finds. */
typedef struct {
    slv_polygon surfaces[SLV_SURFACES];
    slv_outline_columns columns;
    slv_vertex count;        /* a lone number above the rest, in at[0]; if it has a line */
    slv_vertex far_field[2]; /* the ends of a box along x and along y; likewise */
    slv_where worded;        /* the only row with words beside it; likewise */
    slv_where parting;       /* the title of a second surface below the first; likewise */
    slv_text *warnings;
    slv_error *error;
} slv_outline;

/* layout.c: leaves the vertices in the first surface, in order around the outline. */
slv_status slv_arrange_outline(slv_outline *outline);

#endif

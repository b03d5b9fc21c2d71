/* The headings of delimited text, and the columns that they name. */
#ifndef SLV_CASE_READERS_HEADINGS_H
#define SLV_CASE_READERS_HEADINGS_H

#include "case/readers/table_file.h"
#include "case/rows.h"

/* Headings are often set apart otherwise than the numbers below them, so there are several ways to
 * split their line. Way 0 uses the numbers' `separators`, if those are not null. */
enum { SLV_HEADING_WAYS = 5 };
void slv_headings_split(const char *line, const char *separators, int way, slv_row *headings);

/* The column, from 0, that an entry of `columns` gives by its number; -1 if it is a heading. */
int slv_column_number(const char *entry);
/* The column with this heading, in any case, with or without its unit. -1 if there is none, and -2
 * if there are several. */
int slv_column_named(const slv_row *headings, const char *name);

/* 0 for a heading such as x or easting, 1 for y or latitude, and otherwise -1. */
int slv_axis_of_heading(const char *heading);
/* Puts three columns in the order x, y and value, if their headings tell which is which. */
void slv_order_by_headings(const slv_row *headings, int column[3]);
/* How surely a heading names an argument: 2 for the time, 1 for a distance, and otherwise 0. */
int slv_heading_rank(const char *heading);

#endif

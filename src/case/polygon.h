/* Polygons: reading a table of vertices, and checking that it bounds a solid. */
#ifndef SLV_CASE_POLYGON_H
#define SLV_CASE_POLYGON_H

#include "base/error.h"

enum { SLV_MAX_VERTICES = 500000 };

typedef struct {
    double at[2];
    slv_where where;
} slv_vertex;

/* Starts as {0}; free it whatever a call returned. */
typedef struct {
    slv_vertex *vertices;
    size_t count, capacity;
} slv_polygon;

slv_status slv_polygon_add(slv_polygon *polygon, slv_vertex vertex, slv_error *error);
void slv_polygon_free(slv_polygon *polygon);

/* Reads the rows of a table in any encoding, in order around the outline, and warns of the
 * numbers that it skips. */
slv_status slv_polygon_parse(const char *bytes, size_t size, const char *file, slv_polygon *polygon,
                             slv_text *warnings, slv_error *error);
/* Whether x runs from 0 to 100, as in a table in percent of the chord. */
bool slv_polygon_spans_percent(const slv_polygon *polygon);

/* Drops vertices that repeat their neighbour and turns the polygon anticlockwise. Refuses one that
 * has no area, or crosses or touches itself. Takes O(n log n) time. */
slv_status slv_polygon_check(slv_polygon *polygon, slv_where where, slv_error *error);

/* Reverses the vertices from `first` up to, and without, `end`. */
void slv_polygon_reverse(slv_polygon *polygon, size_t first, size_t end);

#endif

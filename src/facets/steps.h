/* The steps from a file to a surface; for the files of this folder. */
#ifndef SLV_FACETS_STEPS_H
#define SLV_FACETS_STEPS_H

#include "facets/facets.h"

/* A stored copy starts with this. docs/output.md gives its format. */
#define SLV_STORED_SURFACE "selvage surface "

/* stl.c and stored.c fill in `as_read` and the facets' corners. */
slv_status slv_read_stl(FILE *file, size_t size, slv_facets *facets, slv_error *error);
slv_status slv_facets_restore(FILE *file, size_t size, slv_facets *facets, slv_error *error);
/* Refuses one more than the limit. */
slv_status slv_facets_add(slv_facets *facets, slv_facet facet, slv_error *error);

/* edges.c. An edge is open if an odd number of facets share it. */
typedef struct {
    uint32_t ends[2]; /* vertices */
    uint32_t facet;   /* the first that has it */
    uint32_t sharers;
} slv_open_edge;

typedef struct {
    slv_open_edge *items;
    size_t count, capacity;
} slv_open_edges;

/* Sets each facet's `beside`, and lists the open edges anew. False without memory. */
bool slv_link_facets(slv_facets *facets, slv_open_edges *open);
/* The edge of its neighbour that is the same as a facet's edge. */
int slv_same_edge(const slv_facets *facets, size_t facet, int edge);
/* Sets each facet's `face` to the number of its group. Neighbours are in one group unless a crease
 * parts them. Gives the number of groups, or 0 without memory. */
size_t slv_group_facets(slv_facets *facets);

/* mend.c: drops what is repeated or has collapsed, closes seams and links the facets. */
slv_status slv_mend_facets(slv_facets *facets, slv_error *error);
/* orient.c: turns the facets outwards. It leaves the number of its shell in each `face`. */
bool slv_orient_facets(slv_facets *facets);
/* overlap.c: refuses a surface that crosses itself, and sets `touches`. It needs the shells. */
slv_status slv_check_overlaps(slv_facets *facets, slv_error *error);
/* smooth.c: finds the creases, the faces and the bends. */
bool slv_smooth_facets(slv_facets *facets, double spacing);

/* For messages: "(1, 2, 3)", and "the facet at line 9" or "facet 2". */
typedef struct {
    char text[96];
} slv_facet_words;
slv_facet_words slv_name_position(const double x[SLV_AXES]);
slv_facet_words slv_name_facet(const slv_facets *facets, size_t facet);
slv_where slv_where_is_facet(const slv_facets *facets, size_t facet);

#endif

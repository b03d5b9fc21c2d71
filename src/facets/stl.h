/* What the readers of binary and text STL share. */
#ifndef SLV_FACETS_STL_H
#define SLV_FACETS_STL_H

#include "base/catalog.h"
#include "facets/steps.h"

typedef struct {
    FILE *file;
    size_t size;
    slv_facets *facets;
    slv_catalog vertices; /* by the bits of their coordinates */
    slv_error *error;
} slv_stl_reader;

/* Adds a facet with finite corners, unless two of them are the same. */
slv_status slv_stl_add(slv_stl_reader *reader, double corners[3][SLV_AXES], size_t origin);

/* How text is stored: the bytes of a character, and which of them is the lowest. */
typedef struct {
    int width, lowest;
} slv_stl_encoding;

/* stl_text.c */
slv_status slv_read_stl_text(slv_stl_reader *reader, slv_stl_encoding encoding);

#endif

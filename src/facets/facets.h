/* A closed surface of triangles. A position is inside it if a ray from there meets it an odd number
 * of times.
 *
 * It is read by slv_facets_read. Then its vertices may be moved, and slv_facets_prepare makes it
 * ready for use. */
#ifndef SLV_FACETS_FACETS_H
#define SLV_FACETS_FACETS_H

#include "base/stream.h"
#include "base/tree.h"

enum { SLV_MAX_FACETS = 5000000 };
#define SLV_NO_FACET UINT32_MAX

typedef struct {
    uint32_t corners[3]; /* once prepared, anticlockwise as seen from outside */
    /* Across the edge from each corner to the next, if exactly two facets share it. */
    uint32_t beside[3];
    uint32_t origin; /* its line in a text file, or its number in a binary one, from 1 */
    uint32_t face;   /* the same for facets that smooth edges join */
    uint8_t creases; /* a bit for each edge that is not smooth */
} slv_facet;

/* Starts as {0}; free it whatever a call returned. */
typedef struct slv_facets {
    const char *file;
    bool binary;
    size_t missing; /* facets that a binary file announces and lacks */
    size_t unread;  /* bytes after its facets, unless they are mere padding */
    double (*as_read)[SLV_AXES], (*vertices)[SLV_AXES];
    size_t vertex_count;
    slv_facet *items;
    size_t count, capacity;
    bool checked; /* it is known not to cross itself */
    bool touches; /* some of its shells lie face to face */
    /* How far a vertex may be from its place: in single precision, and in six digits. */
    double fine_error, coarse_error;
    float (*bends)[3][SLV_AXES]; /* at each corner, the smooth normal less the facet's own */
    slv_box bounds;
    slv_tree tree;
    slv_arena arena;
} slv_facets;

/* Reads `size` bytes of STL, or of a stored copy, and closes the seams. The file must be seekable.
 * Refuses a surface that is open. */
slv_status slv_facets_read(FILE *file, size_t size, const char *name, slv_facets *facets,
                           slv_error *error);
/* The move has stretched no length by more than `stretch`. Refuses a surface that crosses itself.
 * Normals are smoothed where the curved surface that they stand for stays close to the facets, as
 * measured by `spacing`. */
slv_status slv_facets_prepare(slv_facets *facets, double stretch, double spacing, slv_error *error);
void slv_facets_free(slv_facets *facets);
size_t slv_facets_bytes(const slv_facets *facets);

/* Writes the copy for an output folder, with the vertices as they were read. */
slv_status slv_facets_store(const slv_facets *facets, slv_byte_sink *sink, void *context,
                            slv_error *error);

static inline const double *slv_corner(const slv_facets *facets, size_t facet, int corner)
{
    return facets->vertices[facets->items[facet].corners[corner % 3]];
}

static inline bool slv_is_crease(const slv_facet *facet, int edge)
{
    return (unsigned)facet->creases >> (unsigned)edge & 1U;
}

/* The outward unit normal, or 0 without area. Returns twice the area. */
double slv_facet_normal(const slv_facets *facets, size_t facet, double normal[SLV_AXES]);
/* The weights with which the corners' mean is a position in the facet. */
void slv_facet_weights(const slv_facets *facets, size_t facet, const double x[SLV_AXES],
                       double weights[3]);
/* The smooth normal, at the mean of the corners with these weights. */
void slv_smooth_normal(const slv_facets *facets, size_t facet, const double weights[3],
                       double normal[SLV_AXES]);

/* A facet's corners in the frame of a line. */
typedef struct {
    double along[3], across[3][2];
} slv_shadow;

slv_shadow slv_shadow_of(const slv_facets *facets, size_t facet, const slv_line *line,
                         double across[2][SLV_AXES]);
/* Whether a parallel line, at `offset` across, pierces the facet; if so, where along it, and with
 * which weights of the corners. It is exact, and a line through an edge or a vertex counts as just
 * beside it, so no line slips between facets or meets the surface twice in one place. */
bool slv_pierces(const slv_shadow *shadow, const double offset[2], double *at, double weights[3]);
/* Whether an odd number of facets lie further along the line than `from`. One may be left out. */
bool slv_is_odd_beyond(const slv_facets *facets, const slv_line *line, double from,
                       size_t left_out);
bool slv_facets_hold(const slv_facets *facets, const double x[SLV_AXES]);

#endif

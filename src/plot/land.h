/* Dry land: the points at which a model's `dry` variable has vanished, and the ground there. */
#ifndef SLV_PLOT_LAND_H
#define SLV_PLOT_LAND_H

#include "plot/page.h"

struct slv_frame;

/* Over a frame's lattice, with NaN in solids. All is 0 for a model without `dry`. */
typedef struct {
    const double *ground; /* its height */
    double *wetness;      /* above 0 where wet, and linear across a shore; NULL if all is wet */
    double film;          /* the greatest depth that counts as dry */
    bool unknown;         /* the frame cannot tell where it is dry */
    slv_arena arena;
} slv_land;

/* For a model with `dry`: the variable, its balanced quantity, and the floor. */
typedef struct {
    slv_quantity depth, level, ground;
} slv_land_terms;

slv_land_terms slv_land_terms_of(const slv_description *description);

/* Sets the frame's land from its fields. */
slv_status slv_frame_find_land(struct slv_frame *frame, slv_error *error);

static inline bool slv_is_land(const slv_land *land, slv_index at)
{
    return land->wetness && land->wetness[at] <= 0;
}

/* Whether there is land, and the field reads the state. The ground itself does not. */
bool slv_land_hides(const struct slv_frame *frame, int field);
/* A field with NaN on land; NULL without memory. */
const double *slv_wet_values(const struct slv_frame *frame, int field, slv_arena *arena);

/* Adds land to the legend if any frame has some, and says whether one has. */
bool slv_page_key_land(slv_page *page, struct slv_frame *const *frames, size_t count);

static const slv_pen slv_earth_pen = {SLV_EARTH, 7, SLV_FULL_LINE, SLV_NO_MARKER};

#endif

/* Colours for values and for lines. */
#ifndef SLV_PLOT_COLORS_H
#define SLV_PLOT_COLORS_H

#include "base/core.h"

typedef uint32_t slv_color; /* 0xRRGGBB, in sRGB */

enum {
    SLV_INK = 0x1A1A1A,
    SLV_FAINT_INK = 0x5F6368,
    SLV_RULE = 0xE6E6E6,
    SLV_STONE = 0xB4B4B4, /* solids */
    SLV_EARTH = 0xC2A97F, /* dry land, and the ground */
    SLV_PALE_EARTH = 0xEFE6D5,
    SLV_SHORE = 0x6B5533,
    SLV_PAPER = 0xFFFFFF
};

typedef enum {
    SLV_ANY_PALETTE, /* not chosen yet */
    SLV_SEA,         /* violet, blue, green, yellow */
    SLV_FIRE,        /* black, purple, red, yellow */
    SLV_DIVERGING,   /* blue, white, red */
    SLV_GRAY,        /* white to black */
    SLV_SHADOW,      /* white to black, quickly at first: for schlieren */
    SLV_RELIEF       /* brown to sand: for land */
} slv_palette;

enum { SLV_SHADES = 255 }; /* odd, so that values near the middle of a range share one shade */

typedef struct {
    slv_color shade[SLV_SHADES];
} slv_shades;

/* Lightness changes by equal steps (on each half, for SLV_DIVERGING), except in SLV_SHADOW. */
slv_shades slv_palette_shades(slv_palette palette);

/* The shade at a share of the way along, which is held between 0 and 1. */
static inline slv_color slv_shade(const slv_shades *shades, double share)
{
    if (!(share > 0)) return shades->shade[0];
    return shades->shade[share < 1 ? (int)(share * SLV_SHADES) : SLV_SHADES - 1];
}

/* The colour of the k-th line of a chart. */
slv_color slv_line_color(size_t k);

#endif

/* PNG files. cairo's own writer has no setting for speed, and cannot name the file's maker. */
#ifndef SLV_PLOT_PNG_H
#define SLV_PLOT_PNG_H

#include "base/text.h"
#include "plot/colors.h"

/* Appends an image whose rows are `pitch` pixels apart. A failure marks `out` as failed. */
void slv_add_png(slv_text *out, const slv_color *pixels, int width, int height, ptrdiff_t pitch,
                 const char *maker);

#endif

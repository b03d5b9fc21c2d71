/* Pictures as files. */
#ifndef SLV_PLOT_SAVE_H
#define SLV_PLOT_SAVE_H

#include "base/error.h"

/* SLV_PNG, SLV_SVG or SLV_PDF for "png", "svg" or "pdf" in either case; otherwise 0. */
unsigned slv_picture_format(const char *ending);

/* The format that a file's name asks for. */
slv_status slv_picture_format_of(const char *file, unsigned *format, slv_error *error);

/* Refuses unless the file is missing or is a picture that selvage drew. */
slv_status slv_picture_check_ours(const char *file, slv_error *error);

/* The file appears whole or not at all. */
slv_status slv_picture_save(const char *file, const slv_text *bytes, slv_error *error);

#endif

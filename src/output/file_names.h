/* The names of the files in an output folder. */
#ifndef SLV_OUTPUT_FILE_NAMES_H
#define SLV_OUTPUT_FILE_NAMES_H

#include "case/case.h"

#define SLV_MANIFEST_FILE "selvage.manifest"
#define SLV_SUMMARY_FILE "summary.json"
#define SLV_CASE_FILE "case.resolved.yaml"
#define SLV_CHECKPOINT_FILE "checkpoint.h5"
#define SLV_COLLECTION_FILE "frames.pvd"
#define SLV_SKINS_FILE "solids.pvd"
#define SLV_REPORT_FILE "report.html"

typedef struct {
    unsigned bit;
    const char *key, *ending;
} slv_format;

enum { SLV_FORMAT_COUNT = 5, SLV_PICTURES = SLV_PNG | SLV_SVG | SLV_PDF };
extern const slv_format slv_formats[SLV_FORMAT_COUNT];

typedef struct {
    char text[240]; /* file systems allow 255 bytes, and a draft's name is a little longer */
} slv_name;

slv_name slv_frame_name(size_t frame, unsigned format);
slv_name slv_skins_name(size_t frame);
slv_name slv_series_name(const slv_description *description, int probe);
slv_name slv_surface_name(const slv_description *description, int probe, size_t frame);

/* Whether each frame comes with the surfaces of the solids. */
static inline bool slv_writes_skins(const slv_description *description)
{
    return description->grid.dimension == 3 && description->solid_count > 0 &&
           (description->output.formats & SLV_VTK);
}

/* Whether a run of this case may write a file of this name for frame `first` or a later one. */
bool slv_names_frame(const slv_description *description, const char *name, size_t first);
/* Whether it may write a file of this name at all. */
bool slv_names_output(const slv_description *description, const char *name);

#endif

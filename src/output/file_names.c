#include "output/file_names.h"

#include "case/copies.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

const slv_format slv_formats[SLV_FORMAT_COUNT] = {{SLV_CSV, "csv", "csv"},
                                                  {SLV_VTK, "vtk", "vti"},
                                                  {SLV_PNG, "png", "png"},
                                                  {SLV_SVG, "svg", "svg"},
                                                  {SLV_PDF, "pdf", "pdf"}};

slv_name slv_frame_name(size_t frame, unsigned format)
{
    slv_name name = {{0}};
    for (int k = 0; k < SLV_FORMAT_COUNT; k++)
        if (slv_formats[k].bit == format)
            snprintf(name.text, sizeof name.text, "frame-%04zu.%s", frame, slv_formats[k].ending);
    return name;
}

slv_name slv_skins_name(size_t frame)
{
    slv_name name;
    snprintf(name.text, sizeof name.text, "solids-%04zu.vtp", frame);
    return name;
}

slv_name slv_series_name(const slv_description *description, int probe)
{
    slv_name name;
    snprintf(name.text, sizeof name.text, "probe-%s.csv", description->probes[probe].name);
    return name;
}

slv_name slv_surface_name(const slv_description *description, int probe, size_t frame)
{
    slv_name name;
    snprintf(name.text, sizeof name.text, "surface-%s-%04zu.csv", description->probes[probe].name,
             frame);
    return name;
}

bool slv_names_frame(const slv_description *description, const char *name, size_t first)
{
    const char *dash = strrchr(name, '-');
    if (!dash) return false;
    size_t frame = strtoull(dash + 1, NULL, 10);
    if (frame < first) return false;
    for (int k = 0; k < SLV_FORMAT_COUNT; k++)
        if ((description->output.formats & slv_formats[k].bit) &&
            strcmp(name, slv_frame_name(frame, slv_formats[k].bit).text) == 0)
            return true;
    for (int k = 0; k < description->probe_count; k++)
        if (description->probes[k].boundary >= 0 &&
            strcmp(name, slv_surface_name(description, k, frame).text) == 0)
            return true;
    return slv_writes_skins(description) && strcmp(name, slv_skins_name(frame).text) == 0;
}

bool slv_names_output(const slv_description *description, const char *name)
{
    unsigned formats = description->output.formats;
    if (strcmp(name, SLV_COLLECTION_FILE) == 0) return formats & SLV_VTK;
    if (strcmp(name, SLV_SKINS_FILE) == 0) return slv_writes_skins(description);
    if (strcmp(name, SLV_REPORT_FILE) == 0) return formats & SLV_PICTURES;
    for (int k = 0; k < description->probe_count; k++)
        if (strcmp(name, slv_series_name(description, k).text) == 0) return true;
    for (const slv_copy *copy = description->copies; copy; copy = copy->next)
        if (strcmp(name, copy->name) == 0) return true;
    return strcmp(name, SLV_SUMMARY_FILE) == 0 || strcmp(name, SLV_CASE_FILE) == 0 ||
           strcmp(name, SLV_CHECKPOINT_FILE) == 0 || slv_names_frame(description, name, 0);
}

/* What VTK's XML files have in common. Their arrays are appended raw, each after its length. */
#ifndef SLV_OUTPUT_VTK_MARKUP_H
#define SLV_OUTPUT_VTK_MARKUP_H

#include "output/run.h"

typedef uint64_t slv_vtk_length;

#define SLV_VTK_DATA "<AppendedData encoding=\"raw\">\n_"
#define SLV_VTK_END "\n</AppendedData>\n</VTKFile>\n"

void slv_vtk_add_start(slv_text *xml, const char *type);
void slv_vtk_add_time(slv_text *xml, const slv_run *run);
/* The offset is that of its length, within the appended data. */
void slv_vtk_add_array(slv_text *xml, const char *type, const char *name, int components,
                       slv_index offset);

/* Writes the files that list the run's frames with their times. Not collective. */
slv_status slv_vtk_write_collections(const slv_run *run, slv_error *error);

#endif

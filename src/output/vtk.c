#include "output/vtk.h"

#include "base/number.h"
#include "output/escape.h"
#include "output/solid_values.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { LENGTH_SIZE = sizeof(uint64_t) };

static slv_index points_of(const slv_run *run)
{
    return slv_range_size(slv_range_of_grid(&run->description->grid));
}

static bool has_solid_points(const slv_run *run)
{
    return slv_stepper_partition(run->stepper)->fluid_points < points_of(run);
}

/* Within the appended data. The array after the last field is vtkGhostType. */
static slv_index array_offset(const slv_run *run, int array)
{
    return array * (LENGTH_SIZE + points_of(run) * (slv_index)sizeof(double));
}

static const char *byte_order(void)
{
    const uint16_t one = 1;
    return *(const unsigned char *)&one ? "LittleEndian" : "BigEndian";
}

static void add_image(slv_text *xml, const slv_run *run)
{
    const slv_grid *grid = &run->description->grid;
    slv_index last[SLV_AXES] = {grid->points[0] - 1, grid->points[1] - 1};
    slv_text_add(xml, "<ImageData WholeExtent=\"0 %" PRId64 " 0 %" PRId64 " 0 0\" Origin=\"",
                 last[0], last[1]);
    for (int axis = 0; axis < SLV_AXES; axis++) {
        slv_text_add_number(xml, slv_coordinate(grid, axis, 0));
        slv_text_add(xml, " ");
    }
    slv_text_add(xml, "0\" Spacing=\"");
    for (int axis = 0; axis < 3; axis++) {
        slv_text_add_number(xml, grid->spacing[axis < grid->dimension ? axis : 0]);
        slv_text_add(xml, axis < 2 ? " " : "\">\n");
    }
    slv_text_add(xml, "<FieldData><DataArray type=\"Float64\" Name=\"TimeValue\" "
                      "NumberOfTuples=\"1\" format=\"ascii\">");
    slv_text_add_number(xml, slv_stepper_history(run->stepper)->time);
    slv_text_add(xml, "</DataArray></FieldData>\n");
    slv_text_add(xml, "<Piece Extent=\"0 %" PRId64 " 0 %" PRId64 " 0 0\">\n", last[0], last[1]);
}

static void add_array(slv_text *xml, const char *type, const char *name, slv_index offset)
{
    slv_text_add(xml, "<DataArray type=\"%s\" Name=\"", type);
    slv_add_xml_text(xml, name);
    slv_text_add(xml, "\" format=\"appended\" offset=\"%" PRId64 "\"/>\n", offset);
}

static void add_header(slv_text *xml, const slv_run *run)
{
    slv_quantities fields = run->description->output.fields;
    slv_text_add(xml,
                 "<?xml version=\"1.0\"?>\n<VTKFile type=\"ImageData\" version=\"1.0\" "
                 "byte_order=\"%s\" header_type=\"UInt64\">\n",
                 byte_order());
    add_image(xml, run);
    slv_text_add(xml, "<PointData>\n");
    for (int k = 0; k < fields.count; k++)
        add_array(xml, "Float64", fields.items[k].name, array_offset(run, k));
    if (has_solid_points(run))
        add_array(xml, "UInt8", "vtkGhostType", array_offset(run, fields.count));
    slv_text_add(xml, "</PointData>\n</Piece>\n</ImageData>\n<AppendedData encoding=\"raw\">\n_");
}

slv_status slv_vtk_start(slv_draft *draft, const slv_run *run, slv_error *error)
{
    static const char footer[] = "\n</AppendedData>\n</VTKFile>\n";
    slv_text xml = {0};
    add_header(&xml, run);
    slv_status status = slv_draft_add(draft, &xml, error);
    slv_text_free(&xml);
    SLV_TRY(status);

    int fields = run->description->output.fields.count;
    slv_index at = draft->size;
    for (int k = 0; k < fields + has_solid_points(run); k++) {
        uint64_t length = (uint64_t)points_of(run) * (k < fields ? sizeof(double) : 1);
        SLV_TRY(slv_draft_put(draft, &length, LENGTH_SIZE, at, error));
        at += LENGTH_SIZE + (slv_index)length;
    }
    return slv_draft_put(draft, footer, sizeof footer - 1, at, error);
}

static slv_status put_flags(slv_draft *draft, const slv_chunk *chunk, slv_index at,
                            slv_error *error)
{
    unsigned char *flags = malloc(chunk->points);
    if (!flags) return slv_no_memory(error);
    for (size_t p = 0; p < chunk->points; p++)
        flags[p] = chunk->kinds[p] == SLV_SOLID_POINT ? SLV_HIDDEN_POINT : 0;
    slv_status status = slv_draft_put(draft, flags, chunk->points, at, error);
    free(flags);
    return status;
}

slv_status slv_vtk_put(slv_draft *draft, const slv_run *run, const slv_chunk *chunk,
                       slv_error *error)
{
    int fields = run->description->output.fields.count;
    slv_index data = draft->size + LENGTH_SIZE;
    const slv_grid *grid = &run->description->grid;
    slv_index start = slv_chunk_start(grid, chunk);
    bool hides = has_solid_points(run);
    for (int k = 0; k < fields; k++) {
        double *values = chunk->values + (size_t)k * chunk->points;
        double filler = isfinite(run->measures.least[k]) ? run->measures.least[k] : 0;
        for (size_t p = 0; hides && grid->dimension == 1 && p < chunk->points; p++)
            if (chunk->kinds[p] == SLV_SOLID_POINT) values[p] = filler;
        SLV_TRY(slv_draft_put(draft, values, chunk->points * sizeof *values,
                              data + array_offset(run, k) + start * (slv_index)sizeof *values,
                              error));
    }
    if (!hides) return SLV_OK;
    slv_index flags = data + array_offset(run, fields);
    SLV_TRY(put_flags(draft, chunk, flags + start, error));
    if (grid->dimension == 1 || start + (slv_index)chunk->points < points_of(run)) return SLV_OK;
    slv_stored_arrays arrays = {.width = grid->points[0],
                                .rows = grid->points[1],
                                .fields = fields,
                                .values = data,
                                .pitch = array_offset(run, 1),
                                .flags = flags};
    return slv_fill_solids(draft, arrays, error);
}

slv_status slv_vtk_write_collection(const slv_run *run, slv_error *error)
{
    slv_text xml = {0};
    slv_text_add(&xml, "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n"
                       "<Collection>\n");
    for (size_t frame = 0; frame < run->frame_count; frame++) {
        slv_text_add(&xml, "<DataSet timestep=\"");
        slv_text_add_number(&xml, slv_run_frame(run, frame)[SLV_FRAME_TIME]);
        slv_text_add(&xml, "\" part=\"0\" file=\"%s\"/>\n", slv_frame_name(frame, SLV_VTK).text);
    }
    slv_text_add(&xml, "</Collection>\n</VTKFile>\n");
    return slv_folder_write(run->folder, SLV_COLLECTION_FILE, &xml, error);
}

#include "output/vtk.h"

#include "base/number.h"
#include "output/shared_draft.h"
#include "output/solid_values.h"
#include "output/vtk_markup.h"

#include <inttypes.h>

enum { LENGTH_SIZE = sizeof(slv_vtk_length) };
enum { HIDDEN_POINT = 2 }; /* VTK's flag in vtkGhostType */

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

static void add_extent(slv_text *xml, const slv_grid *grid)
{
    for (int axis = 0; axis < SLV_INDICES; axis++)
        slv_text_add(xml, "%s0 %" PRId64, axis ? " " : "", grid->points[axis] - 1);
}

static void add_image(slv_text *xml, const slv_run *run)
{
    const slv_grid *grid = &run->description->grid;
    slv_text_add(xml, "<ImageData WholeExtent=\"");
    add_extent(xml, grid);
    for (int axis = 0; axis < SLV_INDICES; axis++) {
        slv_text_add(xml, axis ? " " : "\" Origin=\"");
        slv_text_add_number(xml, slv_coordinate(grid, axis, 0));
    }
    slv_text_add(xml, "\" Spacing=\"");
    for (int axis = 0; axis < 3; axis++) {
        slv_text_add_number(xml, grid->spacing[axis < grid->dimension ? axis : 0]);
        slv_text_add(xml, axis < 2 ? " " : "\">\n");
    }
    slv_vtk_add_time(xml, run);
    slv_text_add(xml, "<Piece Extent=\"");
    add_extent(xml, grid);
    slv_text_add(xml, "\">\n");
}

static void add_header(slv_text *xml, const slv_run *run)
{
    slv_quantities fields = run->description->output.fields;
    slv_vtk_add_start(xml, "ImageData");
    add_image(xml, run);
    slv_text_add(xml, "<PointData>\n");
    for (int k = 0; k < fields.count; k++)
        slv_vtk_add_array(xml, "Float64", fields.items[k].name, 1, array_offset(run, k));
    if (has_solid_points(run))
        slv_vtk_add_array(xml, "UInt8", "vtkGhostType", 1, array_offset(run, fields.count));
    slv_text_add(xml, "</PointData>\n</Piece>\n</ImageData>\n" SLV_VTK_DATA);
}

/* The length of the appended data. */
static slv_index data_size(const slv_run *run)
{
    slv_index fields = array_offset(run, run->description->output.fields.count);
    return has_solid_points(run) ? fields + LENGTH_SIZE + points_of(run) : fields;
}

/* `data` is where the appended data start. */
static slv_status put_block(slv_run *run, slv_scan *scan, slv_shared_draft *shared, slv_index data,
                            slv_error *error)
{
    static const unsigned char hidden[SLV_MARKED_POINT + 1] = {[SLV_SOLID_POINT] = HIDDEN_POINT};
    const int fields = run->description->output.fields.count;
    const slv_grid_array values = {data + LENGTH_SIZE, array_offset(run, 1), fields, NULL};
    const slv_grid_array flags = {values.offset + array_offset(run, fields), .layers = 1};
    const slv_range own = slv_stepper_partition(run->stepper)->own;
    if (run->solid_values) slv_solid_values_fetch(run->solid_values, scan);
    for (slv_range range = {{0}, {0}}; slv_scan_next(scan, own, &range);) {
        slv_chunk chunk = slv_scan_own(scan, range);
        if (run->solid_values) {
            slv_solid_values_fill(run->solid_values, &chunk);
            SLV_TRY(slv_shared_draft_put_kinds(shared, flags, &chunk, hidden, error));
        }
        SLV_TRY(slv_shared_draft_put(shared, values, &chunk, error));
    }
    return SLV_OK;
}

/* All but the values. */
static slv_status put_markup(const slv_run *run, slv_draft *draft, slv_text *header,
                             slv_error *error)
{
    SLV_TRY(slv_draft_add(draft, header, error));
    const int fields = run->description->output.fields.count;
    for (int k = 0; k < fields + has_solid_points(run); k++) {
        slv_vtk_length length = (slv_vtk_length)points_of(run) * (k < fields ? sizeof(double) : 1);
        SLV_TRY(
            slv_draft_put(draft, &length, LENGTH_SIZE, draft->size + array_offset(run, k), error));
    }
    return slv_draft_put(draft, SLV_VTK_END, sizeof SLV_VTK_END - 1, draft->size + data_size(run),
                         error);
}

slv_status slv_vtk_write_frame(slv_run *run, slv_scan *scan, slv_error *error)
{
    if (has_solid_points(run) && !run->solid_values)
        SLV_TRY(slv_solid_values_create(run->stepper, (size_t)run->description->output.fields.count,
                                        &run->solid_values, error));
    const slv_name name = slv_frame_name(run->frame_count, SLV_VTK);
    slv_text header = {0};
    slv_draft draft = {0};
    add_header(&header, run);
    const slv_index data = (slv_index)header.size;
    slv_status status = header.failed ? slv_no_memory(error) : SLV_OK;
    if (status == SLV_OK && run->folder)
        status = slv_draft_open(run->folder, name.text, &draft, error);
    status = slv_ranks_agree(run->ranks, status, error);
    if (status == SLV_OK) {
        slv_shared_draft shared;
        status =
            slv_shared_draft_open(run, &draft, name.text, data + data_size(run), &shared, error);
        if (status == SLV_OK) status = put_block(run, scan, &shared, data, error);
        status = slv_shared_draft_close(&shared, status, error);
    }
    if (status == SLV_OK && run->folder) status = put_markup(run, &draft, &header, error);
    slv_text_free(&header);
    return slv_ranks_agree(run->ranks, slv_draft_close(&draft, status, error), error);
}

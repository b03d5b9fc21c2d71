#include "output/vtk_markup.h"

#include "base/number.h"
#include "output/escape.h"

#include <inttypes.h>

void slv_vtk_add_start(slv_text *xml, const char *type)
{
    const uint16_t one = 1;
    slv_text_add(xml,
                 "<?xml version=\"1.0\"?>\n<VTKFile type=\"%s\" version=\"1.0\" "
                 "byte_order=\"%s\" header_type=\"UInt64\">\n",
                 type, *(const unsigned char *)&one ? "LittleEndian" : "BigEndian");
}

void slv_vtk_add_time(slv_text *xml, const slv_run *run)
{
    slv_text_add(xml, "<FieldData><DataArray type=\"Float64\" Name=\"TimeValue\" "
                      "NumberOfTuples=\"1\" format=\"ascii\">");
    slv_text_add_number(xml, slv_stepper_history(run->stepper)->time);
    slv_text_add(xml, "</DataArray></FieldData>\n");
}

void slv_vtk_add_array(slv_text *xml, const char *type, const char *name, int components,
                       slv_index offset)
{
    slv_text_add(xml, "<DataArray type=\"%s\" Name=\"", type);
    slv_add_xml_text(xml, name);
    if (components > 1) slv_text_add(xml, "\" NumberOfComponents=\"%d", components);
    slv_text_add(xml, "\" format=\"appended\" offset=\"%" PRId64 "\"/>\n", offset);
}

static slv_name image_name(size_t frame)
{
    return slv_frame_name(frame, SLV_VTK);
}

static slv_status write_collection(const slv_run *run, const char *name,
                                   slv_name (*frame_name)(size_t), slv_error *error)
{
    slv_text xml = {0};
    slv_text_add(&xml, "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n"
                       "<Collection>\n");
    for (size_t frame = 0; frame < run->frame_count; frame++) {
        slv_text_add(&xml, "<DataSet timestep=\"");
        slv_text_add_number(&xml, slv_run_frame(run, frame)[SLV_FRAME_TIME]);
        slv_text_add(&xml, "\" part=\"0\" file=\"%s\"/>\n", frame_name(frame).text);
    }
    slv_text_add(&xml, "</Collection>\n</VTKFile>\n");
    return slv_folder_write(run->folder, name, &xml, error);
}

slv_status slv_vtk_write_collections(const slv_run *run, slv_error *error)
{
    SLV_TRY(write_collection(run, SLV_COLLECTION_FILE, image_name, error));
    if (!slv_writes_skins(run->description)) return SLV_OK;
    return write_collection(run, SLV_SKINS_FILE, slv_skins_name, error);
}

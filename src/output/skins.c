#include "output/skins.h"

#include "model/structure.h"
#include "output/blend.h"
#include "output/vtk_markup.h"
#include "solver/gradients.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { STRETCH = 256 }; /* vertices evaluated at once */
enum { CORNERS = 3 };

/* One piece of the file: vertices count on from one solid to the next. */
typedef struct slv_skins {
    slv_skin *of; /* per solid */
    int solids;
    size_t vertices, triangles;
    slv_blend *blends;
    slv_quantities fields;
    slv_program *program;
    slv_arena arena;
} slv_skins;

void slv_skins_destroy(slv_skins *skins)
{
    if (!skins) return;
    for (int s = 0; s < skins->solids; s++) slv_skin_free(&skins->of[s]);
    slv_program_destroy(skins->program);
    slv_arena_free(&skins->arena);
    free(skins);
}

static slv_status prepare(slv_skins *self, const slv_run *run, const slv_solid_nodes *nodes,
                          slv_error *error)
{
    const slv_description *description = run->description;
    self->fields = description->output.on_surfaces;
    SLV_TRY(slv_program_of(description, self->fields, &self->program, error));
    self->of = SLV_NEW(&self->arena, slv_skin, description->solid_count);
    if (!self->of) return slv_no_memory(error);
    for (int s = 0; s < description->solid_count; s++) {
        SLV_TRY(slv_geometry_skin(slv_stepper_geometry(run->stepper), SLV_SIDES + s, &self->of[s],
                                  error));
        self->solids++;
        self->vertices += self->of[s].vertex_count;
        self->triangles += self->of[s].triangle_count;
    }
    slv_blend *blends = self->blends = SLV_NEW(&self->arena, slv_blend, self->vertices);
    if (!blends) return slv_no_memory(error);
    for (int s = 0; s < self->solids; blends += self->of[s++].vertex_count) {
#pragma omp parallel for num_threads(slv_stepper_threads(run->stepper))
        for (size_t v = 0; v < self->of[s].vertex_count; v++)
            blends[v] = slv_blend_at(description, nodes, SLV_SIDES + s, &self->of[s].vertices[v]);
    }
    return SLV_OK;
}

/* ---- The fields ---- */

/* Differences from the first node leave a uniform state exactly as it is. */
static void mix(const slv_blend *blend, const slv_solid_nodes *nodes, size_t size, double *jet)
{
    for (size_t k = 0; k < size; k++) {
        const double first = jet[k] = blend->count ? nodes->items[blend->node[0]].jet[k] : NAN;
        for (int n = 1; n < blend->count; n++)
            jet[k] += blend->weight[n] * (nodes->items[blend->node[n]].jet[k] - first);
    }
}

/* Field k at vertex v becomes values[k * vertices + v]. */
static void evaluate(const slv_skins *self, const slv_run *run, const slv_solid_nodes *nodes,
                     double *jets, double *values)
{
    const slv_description *description = run->description;
    const size_t size = slv_jet_size(description);
    const slv_blend *blend = self->blends;
    for (const slv_skin *skin = self->of; skin < self->of + self->solids; skin++)
        for (size_t from = 0, count; from < skin->vertex_count; from += count, values += count) {
            count = SLV_MIN(skin->vertex_count - from, STRETCH);
            for (size_t v = 0; v < count; v++) mix(blend++, nodes, size, jets + v * size);
            slv_inputs inputs = slv_surface_inputs(run->stepper, skin->vertices + from, jets);
            slv_program_run(self->program, &inputs, count, values, self->vertices);
        }
}

/* ---- The file ---- */

typedef struct {
    slv_text xml, data;
} parts;

/* The caller appends its bytes to the data. */
static void start_array(parts *file, const char *type, const char *name, int components,
                        slv_vtk_length length)
{
    slv_vtk_add_array(&file->xml, type, name, components, (slv_index)file->data.size);
    slv_text_add_bytes(&file->data, &length, sizeof length);
}

static void add_integer(parts *file, size_t value)
{
    slv_text_add_bytes(&file->data, &(int64_t){(int64_t)value}, sizeof(int64_t));
}

static void add_point_data(parts *file, const slv_skins *self, const double *values)
{
    static const char normals[] = "normal into the fluid"; /* no field can have this name */
    const size_t length = self->vertices * sizeof *values;
    slv_text_add(&file->xml, "<PointData Normals=\"%s\">\n", normals);
    for (int k = 0; k < self->fields.count; k++, values += self->vertices) {
        start_array(file, "Float64", self->fields.items[k].name, 1, length);
        slv_text_add_bytes(&file->data, values, length);
    }
    start_array(file, "Float32", normals, SLV_AXES, self->vertices * sizeof(float[SLV_AXES]));
    for (const slv_skin *skin = self->of; skin < self->of + self->solids; skin++)
        for (size_t v = 0; v < skin->vertex_count; v++)
            for (int d = 0; d < SLV_AXES; d++)
                slv_text_add_bytes(&file->data, &(float){(float)-skin->vertices[v].normal[d]},
                                   sizeof(float));
    slv_text_add(&file->xml, "</PointData>\n");
}

static void add_shape(parts *file, const slv_skins *self)
{
    const size_t length = self->triangles * sizeof(int64_t);
    slv_text_add(&file->xml, "<CellData>\n");
    start_array(file, "Int64", "solid", 1, length);
    for (int s = 0; s < self->solids; s++)
        for (size_t t = 0; t < self->of[s].triangle_count; t++) add_integer(file, (size_t)s + 1);

    slv_text_add(&file->xml, "</CellData>\n<Points>\n");
    start_array(file, "Float64", "Points", SLV_AXES, self->vertices * sizeof(double[SLV_AXES]));
    for (const slv_skin *skin = self->of; skin < self->of + self->solids; skin++)
        for (size_t v = 0; v < skin->vertex_count; v++)
            slv_text_add_bytes(&file->data, skin->vertices[v].x, sizeof skin->vertices[v].x);

    slv_text_add(&file->xml, "</Points>\n<Polys>\n");
    start_array(file, "Int64", "connectivity", 1, CORNERS * length);
    size_t first = 0;
    for (int s = 0; s < self->solids; first += self->of[s++].vertex_count)
        for (size_t t = 0; t < self->of[s].triangle_count; t++)
            for (int c = 0; c < CORNERS; c++)
                add_integer(file, first + self->of[s].triangles[t][c]);
    start_array(file, "Int64", "offsets", 1, length);
    for (size_t t = 1; t <= self->triangles; t++) add_integer(file, CORNERS * t);
    slv_text_add(&file->xml, "</Polys>\n");
}

static slv_status write_file(const slv_skins *self, const slv_run *run, const double *values,
                             slv_error *error)
{
    parts file = {{0}, {0}};
    slv_vtk_add_start(&file.xml, "PolyData");
    slv_text_add(&file.xml, "<PolyData>\n");
    slv_vtk_add_time(&file.xml, run);
    slv_text_add(&file.xml, "<Piece NumberOfPoints=\"%zu\" NumberOfPolys=\"%zu\">\n",
                 self->vertices, self->triangles);
    add_point_data(&file, self, values);
    add_shape(&file, self);
    slv_text_add(&file.xml, "</Piece>\n</PolyData>\n" SLV_VTK_DATA);
    slv_text_add(&file.data, SLV_VTK_END);

    slv_draft draft;
    slv_status status =
        slv_draft_open(run->folder, slv_skins_name(run->frame_count).text, &draft, error);
    if (status == SLV_OK) status = slv_draft_add(&draft, &file.xml, error);
    if (status == SLV_OK) status = slv_draft_add(&draft, &file.data, error);
    slv_text_free(&file.xml);
    slv_text_free(&file.data);
    return slv_draft_close(&draft, status, error);
}

static slv_status create(slv_run *run, const slv_solid_nodes *nodes, slv_error *error)
{
    slv_skins *made = calloc(1, sizeof *made);
    slv_status status = made ? prepare(made, run, nodes, error) : slv_no_memory(error);
    if (status == SLV_OK)
        run->skins = made;
    else
        slv_skins_destroy(made);
    return status;
}

static slv_status write_skins(slv_run *run, slv_solid_nodes *nodes, slv_error *error)
{
    if (!run->skins) SLV_TRY(create(run, nodes, error));
    const slv_skins *self = run->skins;
    double *jets = SLV_NEW(&nodes->arena, double, slv_jet_size(run->description) * STRETCH);
    double *values = SLV_NEW(&nodes->arena, double, (size_t)self->fields.count * self->vertices);
    if (!jets || !values) return slv_no_memory(error);
    evaluate(self, run, nodes, jets, values);
    return write_file(self, run, values, error);
}

slv_status slv_skins_write(slv_run *run, slv_error *error)
{
    slv_solid_nodes nodes = {0};
    slv_status status = slv_stepper_solid_nodes(run->stepper, &nodes, error);
    if (status == SLV_OK && run->folder) status = write_skins(run, &nodes, error);
    slv_arena_free(&nodes.arena);
    return slv_ranks_agree(run->ranks, status, error);
}

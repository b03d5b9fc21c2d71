/* One variable of a NetCDF file, over one or two dimensions that have coordinates. It is read as an
 * array and not as an image, so the coordinates may be uneven, and in either order. */
#include "case/readers/gdal.h"
#include "case/readers/headings.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_DIMENSIONS = 8 };

typedef struct {
    void *handle, **dimensions;
    size_t rank;
    int arguments; /* the dimensions longer than 1 */
    size_t of[2];  /* which of them are x and y */
} variable;

typedef struct {
    slv_gdal gdal;
    void *group, *doubles;
    variable chosen;
} archive;

static void release(const slv_gdal *gdal, variable *v)
{
    if (v->dimensions) gdal->GDALReleaseDimensions(v->dimensions, v->rank);
    if (v->handle) gdal->GDALMDArrayRelease(v->handle);
    *v = (variable){0};
}

static int axis_of(const slv_gdal *gdal, void *dimension)
{
    const char *type = gdal->GDALDimensionGetType(dimension);
    if (type && strncmp(type, "HORIZONTAL_", strlen("HORIZONTAL_")) == 0)
        return strcmp(type, "HORIZONTAL_X") != 0;
    return slv_axis_of_heading(gdal->GDALDimensionGetName(dimension));
}

/* Unless their names tell otherwise, the last dimension is x. */
static variable open_variable(const archive *file, const char *name)
{
    const slv_gdal *gdal = &file->gdal;
    variable v = {.handle = gdal->GDALGroupOpenMDArray(file->group, name, NULL)};
    if (v.handle) v.dimensions = gdal->GDALMDArrayGetDimensions(v.handle, &v.rank);
    for (size_t k = v.rank; v.dimensions && k--;)
        if (gdal->GDALDimensionGetSize(v.dimensions[k]) != 1 && v.arguments++ < 2)
            v.of[v.arguments - 1] = k;
    if (v.dimensions && v.arguments == 2 && axis_of(gdal, v.dimensions[v.of[0]]) != 0 &&
        (axis_of(gdal, v.dimensions[v.of[0]]) == 1 || axis_of(gdal, v.dimensions[v.of[1]]) == 0))
        v = (variable){v.handle, v.dimensions, v.rank, 2, {v.of[1], v.of[0]}};
    return v;
}

static bool read_values(const archive *file, const variable *v, const size_t from[2],
                        const size_t count[2], double *values)
{
    const slv_gdal *gdal = &file->gdal;
    uint64_t start[MOST_DIMENSIONS] = {0};
    size_t extent[MOST_DIMENSIONS];
    ptrdiff_t stride[MOST_DIMENSIONS];
    for (size_t k = 0; k < MOST_DIMENSIONS; k++) stride[k] = (ptrdiff_t)(extent[k] = 1);
    for (int d = 0; d < v->arguments; d++) {
        start[v->of[d]] = from[d];
        extent[v->of[d]] = count[d];
        stride[v->of[d]] = d ? (ptrdiff_t)count[0] : 1;
    }
    if (v->rank > MOST_DIMENSIONS || !gdal->GDALMDArrayRead(v->handle, start, extent, NULL, stride,
                                                            file->doubles, values, NULL, 0))
        return false;
    slv_netcdf_unpack(gdal, v->handle, values, count[0] * count[1]);
    return true;
}

static slv_status read_part(slv_raster *raster, const size_t from[2], const size_t count[2],
                            double *values, slv_error *error)
{
    const archive *file = raster->state;
    return read_values(file, &file->chosen, from, count, values)
               ? SLV_OK
               : slv_gdal_refuse(&file->gdal, error);
}

static void close_archive(void *state)
{
    archive *file = state;
    release(&file->gdal, &file->chosen);
    if (file->doubles) file->gdal.GDALExtendedDataTypeRelease(file->doubles);
    if (file->group) file->gdal.GDALGroupRelease(file->group);
    slv_gdal_close(&file->gdal);
    free(file);
}

/* Takes the variable that `layer` names, or else the only one that is no coordinate. */
static slv_status choose_variable(archive *file, const slv_table_request *request, slv_error *error)
{
    const slv_gdal *gdal = &file->gdal;
    char **names = gdal->GDALGroupGetMDArrayNames(file->group, NULL);
    slv_text list = {0};
    int found = 0;
    for (char **name = names; name && *name; name++) {
        variable v = open_variable(file, *name);
        const bool holds_data =
            v.arguments > 1 ||
            (v.arguments && strcmp(*name, gdal->GDALDimensionGetName(v.dimensions[v.of[0]])) != 0);
        if (holds_data) slv_text_add(&list, "%s'%s'", list.size ? ", " : "", *name);
        if (holds_data && (!request->layer || strcmp(request->layer, *name) == 0) && !found++)
            file->chosen = v;
        else
            release(gdal, &v);
    }
    gdal->CSLDestroy(names);
    const slv_status status =
        found == 1 ? SLV_OK
                   : slv_refuse(error, request->named_at,
                                "'layer' must name one of the variables of '%s', which has %.1000s",
                                request->path, list.size ? list.data : "none");
    slv_text_free(&list);
    return status;
}

static slv_status read_coordinates(const archive *file, slv_raster *raster, int d, slv_error *error)
{
    const slv_gdal *gdal = &file->gdal;
    const char *name = gdal->GDALDimensionGetName(file->chosen.dimensions[file->chosen.of[d]]);
    variable v = open_variable(file, name);
    const bool sound =
        v.arguments == 1 && gdal->GDALDimensionGetSize(v.dimensions[v.of[0]]) == raster->count[d] &&
        read_values(file, &v, (size_t[]){0, 0}, (size_t[]){raster->count[d], 1}, raster->knot[d]);
    release(gdal, &v);
    if (sound) return SLV_OK;
    return slv_refuse(
        error, (slv_where){.file = gdal->path},
        "the dimension '%.200s' has no coordinates, which a variable of the same name "
        "must give",
        name);
}

slv_status slv_netcdf_open(slv_raster *raster, slv_error *error)
{
    archive *file = raster->state = calloc(1, sizeof *file);
    if (!file) return slv_no_memory(error);
    raster->read = read_part;
    raster->close = close_archive;
    slv_gdal *gdal = &file->gdal;
    SLV_TRY(slv_gdal_open(gdal, &raster->request, "netCDF", SLV_GDAL_ARRAYS, error));
    file->group = gdal->GDALDatasetGetRootGroup(gdal->dataset);
    file->doubles = gdal->GDALExtendedDataTypeCreate(SLV_GDAL_DOUBLE);
    if (!file->group || !file->doubles) return slv_gdal_refuse(gdal, error);
    SLV_TRY(choose_variable(file, &raster->request, error));
    const variable *v = &file->chosen;
    if (v->arguments > 2 || v->rank > MOST_DIMENSIONS)
        return slv_refuse(error, (slv_where){.file = gdal->path},
                          "the variable varies along %d dimensions, and a table has 1 or 2; save "
                          "one slice of it",
                          v->arguments);
    double count[2] = {1, 1};
    for (int d = 0; d < v->arguments; d++)
        count[d] = (double)gdal->GDALDimensionGetSize(v->dimensions[v->of[d]]);
    SLV_TRY(slv_raster_allocate(raster, count[0], count[1], error));
    for (int d = 0; d < v->arguments; d++) SLV_TRY(read_coordinates(file, raster, d, error));
    return SLV_OK;
}

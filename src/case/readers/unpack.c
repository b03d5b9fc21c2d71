/* The attributes by which a NetCDF variable packs its values and marks those that are missing. */
#include "case/readers/gdal.h"

#include <float.h>
#include <math.h>
#include <string.h>

typedef struct {
    double *items;
    size_t count;
    int type;
} numbers;

/* The code of a type, whose handle it releases. */
static int take_type(const slv_gdal *gdal, void *handle)
{
    const int type = gdal->GDALExtendedDataTypeGetNumericDataType(handle);
    gdal->GDALExtendedDataTypeRelease(handle);
    return type;
}

/* An attribute may be a double although its variable holds floats. Free the items with VSIFree. */
static numbers read_attribute(const slv_gdal *gdal, void *array, int type, const char *name)
{
    numbers list = {0};
    void *attribute = gdal->GDALMDArrayGetAttribute(array, name);
    if (!attribute) return list;
    list.items = gdal->GDALAttributeReadAsDoubleArray(attribute, &list.count);
    list.type = take_type(gdal, gdal->GDALAttributeGetDataType(attribute));
    gdal->GDALAttributeRelease(attribute);
    if (!list.items) list.count = 0;
    for (size_t k = 0; type == SLV_GDAL_FLOAT && k < list.count; k++)
        if (fabs(list.items[k]) <= FLT_MAX) list.items[k] = (float)list.items[k];
    return list;
}

static bool is_real(int type)
{
    return type == SLV_GDAL_FLOAT || type == SLV_GDAL_DOUBLE;
}

/* A valid range is one of stored numbers. Some files give that of the values instead, which shows
 * as real bounds on whole numbers; such a range marks nothing. */
static void read_range(const slv_gdal *gdal, void *array, int type, double range[2])
{
    static const char *const names[] = {"valid_min", "valid_max", "valid_range"};
    for (size_t k = 0; k < SLV_COUNT(names); k++) {
        const numbers list = read_attribute(gdal, array, type, names[k]);
        const size_t count = is_real(list.type) && !is_real(type) ? 0 : list.count;
        if (k < 2 && count == 1) range[k] = list.items[0];
        if (k == 2 && count == 2 && list.items[0] < list.items[1])
            memcpy(range, list.items, sizeof(double[2]));
        gdal->VSIFree(list.items);
    }
}

/* What a variable holds where nothing was written, if it names no value for that. */
static double default_fill(int type)
{
    return type == SLV_GDAL_INT16   ? -32767
           : type == SLV_GDAL_INT32 ? -2147483647
                                    : 9.969209968386869e36;
}

void slv_netcdf_unpack(const slv_gdal *gdal, void *array, double *values, size_t count)
{
    const int type = take_type(gdal, gdal->GDALMDArrayGetDataType(array));
    int has_fill = 0, has_scale = 0, has_offset = 0;
    double fill = gdal->GDALMDArrayGetNoDataValueAsDouble(array, &has_fill);
    if (!has_fill) fill = default_fill(type);
    const double scale = gdal->GDALMDArrayGetScale(array, &has_scale);
    const double offset = gdal->GDALMDArrayGetOffset(array, &has_offset);
    const numbers marks = read_attribute(gdal, array, type, "missing_value");
    double range[2] = {-INFINITY, INFINITY};
    read_range(gdal, array, type, range);
    for (double *value = values; value < values + count; value++) {
        bool missing = *value == fill || *value < range[0] || *value > range[1];
        for (size_t k = 0; k < marks.count; k++) missing |= *value == marks.items[k];
        *value = missing ? NAN : *value * (has_scale ? scale : 1) + (has_offset ? offset : 0);
    }
    gdal->VSIFree(marks.items);
}

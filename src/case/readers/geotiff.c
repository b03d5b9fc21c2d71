/* One band of a GeoTIFF. */
#include "case/readers/gdal.h"
#include "case/readers/headings.h"

#include <math.h>
#include <stdlib.h>

enum { LEAST_ROWS = 64 }; /* read at a time */

typedef struct {
    slv_gdal gdal;
    void *band;
} image;

/* The mask is 0 wherever the file marks missing data, by a value, an alpha band or its own mask. */
static bool read_rows(const image *tiff, int column, int row, int width, int height, double *values,
                      unsigned char *valid)
{
    const slv_gdal *gdal = &tiff->gdal;
    void *mask = gdal->GDALGetMaskBand(tiff->band);
    if (gdal->GDALRasterIO(tiff->band, 0, column, row, width, height, values, width, height,
                           SLV_GDAL_DOUBLE, 0, 0) ||
        gdal->GDALRasterIO(mask, 0, column, row, width, height, valid, width, height, SLV_GDAL_BYTE,
                           0, 0))
        return false;
    const double scale = gdal->GDALGetRasterScale(tiff->band, NULL);
    const double offset = gdal->GDALGetRasterOffset(tiff->band, NULL);
    for (size_t k = 0; k < (size_t)width * (size_t)height; k++)
        values[k] = valid[k] ? values[k] * scale + offset : NAN;
    /* GDAL would keep every block that it read, and a block may be a row of the whole file. */
    gdal->GDALFlushRasterCache(tiff->band);
    gdal->GDALFlushRasterCache(mask);
    return true;
}

static slv_status read_part(slv_raster *raster, const size_t from[2], const size_t count[2],
                            double *values, slv_error *error)
{
    const image *tiff = raster->state;
    int block[2] = {1, 1};
    tiff->gdal.GDALGetBlockSize(tiff->band, &block[0], &block[1]);
    const size_t band = (size_t)SLV_MAX(block[1], LEAST_ROWS);
    unsigned char *valid = malloc(SLV_MIN(band, count[1]) * count[0]);
    if (!valid) return slv_no_memory(error);
    bool sound = true;
    for (size_t j = 0, rows; sound && j < count[1]; j += rows) {
        rows = SLV_MIN(band - (from[1] + j) % band, count[1] - j);
        sound = read_rows(tiff, (int)from[0], (int)(from[1] + j), (int)count[0], (int)rows,
                          values + j * count[0], valid);
    }
    free(valid);
    return sound ? SLV_OK : slv_gdal_refuse(&tiff->gdal, error);
}

static void close_image(void *state)
{
    slv_gdal_close(&((image *)state)->gdal);
    free(state);
}

static slv_status choose_band(image *tiff, const slv_table_request *request, slv_error *error)
{
    const slv_gdal *gdal = &tiff->gdal;
    const int bands = gdal->GDALGetRasterCount(gdal->dataset);
    const int chosen = request->layer ? slv_column_number(request->layer) : bands == 1 ? 0 : -1;
    if (chosen < 0 || chosen >= bands)
        return slv_refuse(error, request->named_at,
                          "'%s' has %d band%s; choose one by its number, as in 'layer: 1'",
                          request->path, bands, bands == 1 ? "" : "s");
    tiff->band = gdal->GDALGetRasterBand(gdal->dataset, chosen + 1);
    if (!gdal->GDALDataTypeIsComplex(gdal->GDALGetRasterDataType(tiff->band))) return SLV_OK;
    return slv_refuse(error, request->named_at, "'%s' holds complex numbers", request->path);
}

slv_status slv_geotiff_open(slv_raster *raster, slv_error *error)
{
    image *tiff = raster->state = calloc(1, sizeof *tiff);
    if (!tiff) return slv_no_memory(error);
    raster->read = read_part;
    raster->close = close_image;
    slv_gdal *gdal = &tiff->gdal;
    SLV_TRY(slv_gdal_open(gdal, &raster->request, "GTiff", SLV_GDAL_RASTER, error));
    SLV_TRY(choose_band(tiff, &raster->request, error));
    /* The corner of pixel (i, j) is at x = a0 + a1 i + a2 j, y = a3 + a4 i + a5 j. */
    double a[6];
    const slv_where where = {.file = gdal->path};
    if (gdal->GDALGetGeoTransform(gdal->dataset, a))
        return slv_refuse(error, where,
                          "this image has no coordinates; add a world file, or set them with "
                          "gdal_translate -a_ullr");
    if (a[2] != 0 || a[4] != 0)
        return slv_refuse(error, where,
                          "this raster is rotated; align it with the axes by gdalwarp");
    SLV_TRY(slv_raster_allocate(raster, gdal->GDALGetRasterXSize(gdal->dataset),
                                gdal->GDALGetRasterYSize(gdal->dataset), error));
    slv_raster_space_evenly(raster, 0, a[0], 0.5, a[1]);
    slv_raster_space_evenly(raster, 1, a[3], 0.5, a[5]);
    return SLV_OK;
}

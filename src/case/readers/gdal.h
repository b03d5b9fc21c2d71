/* The few functions of GDAL's C interface that rasters need. The library is loaded when a case
 * names such a file, so neither building nor other cases need it. */
#ifndef SLV_CASE_READERS_GDAL_H
#define SLV_CASE_READERS_GDAL_H

#include "case/readers/table_file.h"

enum {
    SLV_GDAL_BYTE = 1,
    SLV_GDAL_INT16 = 3,
    SLV_GDAL_INT32 = 5,
    SLV_GDAL_FLOAT = 6,
    SLV_GDAL_DOUBLE = 7
};
enum { SLV_GDAL_RASTER = 0x02, SLV_GDAL_ARRAYS = 0x10 };

/* Each is F(result, name, parameters). All of GDAL's handles are void pointers. */
#define SLV_GDAL_FUNCTIONS(F)                                                                      \
    F(void, GDALAllRegister, (void))                                                               \
    F(void *, GDALOpenEx, (const char *, unsigned, const char *const *, void *, void *))           \
    F(void, GDALClose, (void *))                                                                   \
    F(void, CPLPushErrorHandler, (void (*)(int, int, const char *)))                               \
    F(void, CPLPopErrorHandler, (void))                                                            \
    F(void, CPLQuietErrorHandler, (int, int, const char *))                                        \
    F(const char *, CPLGetLastErrorMsg, (void))                                                    \
    F(void, CSLDestroy, (char **))                                                                 \
    F(int, GDALGetRasterXSize, (void *))                                                           \
    F(int, GDALGetRasterYSize, (void *))                                                           \
    F(int, GDALGetRasterCount, (void *))                                                           \
    F(int, GDALGetGeoTransform, (void *, double *))                                                \
    F(void *, GDALGetRasterBand, (void *, int))                                                    \
    F(void *, GDALGetMaskBand, (void *))                                                           \
    F(void, GDALGetBlockSize, (void *, int *, int *))                                              \
    F(int, GDALGetRasterDataType, (void *))                                                        \
    F(int, GDALDataTypeIsComplex, (int))                                                           \
    F(double, GDALGetRasterScale, (void *, int *))                                                 \
    F(double, GDALGetRasterOffset, (void *, int *))                                                \
    F(int, GDALRasterIO, (void *, int, int, int, int, int, void *, int, int, int, int, int))       \
    F(int, GDALFlushRasterCache, (void *))                                                         \
    F(void *, GDALDatasetGetRootGroup, (void *))                                                   \
    F(void, GDALGroupRelease, (void *))                                                            \
    F(char **, GDALGroupGetMDArrayNames, (void *, void *))                                         \
    F(void *, GDALGroupOpenMDArray, (void *, const char *, void *))                                \
    F(void, GDALMDArrayRelease, (void *))                                                          \
    F(double, GDALMDArrayGetNoDataValueAsDouble, (void *, int *))                                  \
    F(double, GDALMDArrayGetScale, (void *, int *))                                                \
    F(double, GDALMDArrayGetOffset, (void *, int *))                                               \
    F(void *, GDALMDArrayGetAttribute, (void *, const char *))                                     \
    F(double *, GDALAttributeReadAsDoubleArray, (void *, size_t *))                                \
    F(void *, GDALAttributeGetDataType, (void *))                                                  \
    F(void, VSIFree, (void *))                                                                     \
    F(void *, GDALMDArrayGetDataType, (void *))                                                    \
    F(int, GDALExtendedDataTypeGetNumericDataType, (void *))                                       \
    F(void, GDALAttributeRelease, (void *))                                                        \
    F(void **, GDALMDArrayGetDimensions, (void *, size_t *))                                       \
    F(void, GDALReleaseDimensions, (void **, size_t))                                              \
    F(const char *, GDALDimensionGetName, (void *))                                                \
    F(const char *, GDALDimensionGetType, (void *))                                                \
    F(uint64_t, GDALDimensionGetSize, (void *))                                                    \
    F(void *, GDALExtendedDataTypeCreate, (int))                                                   \
    F(void, GDALExtendedDataTypeRelease, (void *))                                                 \
    F(int, GDALMDArrayRead,                                                                        \
      (void *, const uint64_t *, const size_t *, const int64_t *, const ptrdiff_t *, void *,       \
       void *, const void *, size_t))

typedef struct {
#define SLV_GDAL_MEMBER(result, name, parameters) result(*name) parameters; /* NOLINT */
    SLV_GDAL_FUNCTIONS(SLV_GDAL_MEMBER)
    void *dataset;
    bool quiet; /* GDAL's messages are being kept from the terminal */
    const char *path;
} slv_gdal;

/* Loads GDAL and opens a file with one driver. Starts as {0}; close it also after a failure. */
slv_status slv_gdal_open(slv_gdal *gdal, const slv_table_request *request, const char *driver,
                         unsigned flags, slv_error *error);
void slv_gdal_close(slv_gdal *gdal);
/* Reports GDAL's last error. */
slv_status slv_gdal_refuse(const slv_gdal *gdal, slv_error *error);

/* unpack.c: turns the numbers that a NetCDF variable stores into its values, or NaN if missing. */
void slv_netcdf_unpack(const slv_gdal *gdal, void *array, double *values, size_t count);

#endif

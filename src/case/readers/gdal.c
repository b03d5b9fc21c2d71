#include "case/readers/gdal.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

/* GDAL 3.1, the first with arrays, is libgdal.so.27, and each half year adds 1. */
enum { OLDEST = 27, NEWEST = 60 };

/* It stays loaded, since its drivers keep threads and exit handlers. */
static void *load_library(const char *chosen)
{
    const int flags = RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE;
    void *library = dlopen(chosen ? chosen : "libgdal.so", flags);
    for (int version = NEWEST; !chosen && !library && version >= OLDEST; version--) {
        char name[32];
        snprintf(name, sizeof name, "libgdal.so.%d", version);
        library = dlopen(name, flags);
    }
    return library;
}

/* Returns the name of a function that the library lacks, or null. */
static const char *bind_functions(void *library, slv_gdal *gdal)
{
#define ENTRY(result, name, parameters) {#name, offsetof(slv_gdal, name)},
    static const struct {
        const char *name;
        size_t offset;
    } functions[] = {SLV_GDAL_FUNCTIONS(ENTRY)};
    for (size_t k = 0; k < SLV_COUNT(functions); k++) {
        void *address = dlsym(library, functions[k].name);
        if (!address) return functions[k].name;
        memcpy((char *)gdal + functions[k].offset, (const void *)&address, sizeof address);
    }
    return NULL;
}

slv_status slv_gdal_open(slv_gdal *gdal, const slv_table_request *request, const char *driver,
                         unsigned flags, slv_error *error)
{
    enum { VERBOSE_ERRORS = 0x40 };
    const char *chosen = getenv("SELVAGE_GDAL");
    if (chosen && !*chosen) chosen = NULL;
    void *library = load_library(chosen);
    if (!library)
        return slv_refuse(
            error, request->named_at,
            "reading '%s' needs the GDAL library, which cannot be loaded%s%s; install "
            "it (on Debian, gdal-bin), or save the table as an ESRI ASCII grid",
            request->path, chosen ? ": " : "", chosen ? dlerror() : "");
    const char *lacking = bind_functions(library, gdal);
    dlclose(library);
    if (lacking)
        return slv_refuse(error, request->named_at,
                          "reading '%s' needs GDAL 3.1 or later, but the library found lacks %s",
                          request->path, lacking);
    gdal->path = request->path;
    gdal->CPLPushErrorHandler(gdal->CPLQuietErrorHandler);
    gdal->quiet = true;
    gdal->GDALAllRegister();
    /* GDAL gives a meaning to some starts of a name, such as a driver's prefix or a URL's. */
    slv_text name = {0};
    slv_text_add(&name, "%s%s", *request->path == '/' ? "/." : "./", request->path);
    if (!name.failed)
        gdal->dataset = gdal->GDALOpenEx(name.data, flags | VERBOSE_ERRORS,
                                         (const char *const[]){driver, NULL}, NULL, NULL);
    const bool failed = name.failed;
    slv_text_free(&name);
    return failed ? slv_no_memory(error) : gdal->dataset ? SLV_OK : slv_gdal_refuse(gdal, error);
}

void slv_gdal_close(slv_gdal *gdal)
{
    if (gdal->dataset) gdal->GDALClose(gdal->dataset);
    if (gdal->quiet) gdal->CPLPopErrorHandler();
}

slv_status slv_gdal_refuse(const slv_gdal *gdal, slv_error *error)
{
    return slv_refuse(error, (slv_where){.file = gdal->path}, "GDAL cannot read it: %.1000s",
                      gdal->CPLGetLastErrorMsg());
}

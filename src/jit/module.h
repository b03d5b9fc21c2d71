/* Compiles kernel sources with the system's compiler, caches the result and loads it. */
#ifndef SLV_JIT_MODULE_H
#define SLV_JIT_MODULE_H

#include "base/ranks.h"

/* The files that kernels are compiled from, named by their paths within src. */
extern const slv_file slv_kernel_sources[];
extern const char slv_kernel_sources_digest[];

typedef struct {
    const char *unit;  /* the one of slv_kernel_sources to compile; it may include the others */
    const char *model; /* the text that it includes as "model.h"; with a null unit, all the code */
    const void *entry; /* set on loading: the address of the unit's symbol `slv_entry` */
    void *handle;
} slv_module;

/* Collective, with one status for all ranks. Rank 0 compiles what the cache lacks, all at once, and
 * sends it to the others. Adds the time spent compiling to *seconds. */
slv_status slv_modules_load(slv_module *modules, size_t count, const slv_ranks *ranks,
                            double *seconds, slv_text *warnings, slv_error *error);
void slv_module_unload(slv_module *module);

#endif

/* Runs the compiler on kernel sources. */
#ifndef SLV_JIT_COMPILE_H
#define SLV_JIT_COMPILE_H

#include "jit/compiler.h"
#include "jit/module.h"

/* Fills each empty objects[k] with the shared object of modules[k], running the compilers side by
 * side in a temporary folder. */
slv_status slv_compile(const slv_compiler *compiler, const slv_module *modules, size_t count,
                       slv_text *objects, slv_error *error);

#endif

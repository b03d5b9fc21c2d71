/* The system's C compiler: which one, with which flags, for which CPU. */
#ifndef SLV_JIT_COMPILER_H
#define SLV_JIT_COMPILER_H

#include "base/error.h"
#include "base/memory.h"

typedef struct {
    char *program;
    char **words; /* those of $CC, then the flags */
    size_t count;
    const char *native; /* the flag among them that targets this CPU, or NULL */
    bool sleef;         /* whether kernels link to SLEEF */
    slv_text identity;  /* all of the above that decides what a compilation yields */
    slv_arena arena;
} slv_compiler;

/* Reads $CC and $SELVAGE_CFLAGS, and starts no process. Free the result after a failure too. */
slv_status slv_compiler_find(slv_compiler *compiler, slv_error *error);
void slv_compiler_free(slv_compiler *compiler);

/* Appends the CPU's model and features. */
void slv_describe_cpu(slv_text *text);

#endif

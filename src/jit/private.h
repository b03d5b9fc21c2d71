/* Folders that no other user can change, and whole files in them. */
#ifndef SLV_JIT_PRIVATE_H
#define SLV_JIT_PRIVATE_H

#include "base/error.h"

#include <limits.h>

/* Starts as {0}, which is closed. */
typedef struct {
    char *path; /* absolute */
    int descriptor;
} slv_private_folder;

/* These three return 0 or an errno value. */
int slv_private_open(const char *path, slv_private_folder *folder);
/* The file must be new. A failure leaves none. */
int slv_private_write(const slv_private_folder *folder, const char *name, const void *bytes,
                      size_t size);
/* Appends to `bytes`. */
int slv_read_to_end(int descriptor, slv_text *bytes);

void slv_private_close(slv_private_folder *folder);

/* Makes a folder in $TMPDIR or /tmp, unless `folder` is open already. */
slv_status slv_temporary_open(slv_private_folder *folder, slv_error *error);
/* Closes it and removes it with all that it holds. */
void slv_temporary_remove(slv_private_folder *folder);

/* The value of an environment variable; NULL if it is unset or empty. */
const char *slv_environment(const char *name);

#endif

/* The list of the files that runs wrote in a folder. Whoever has locked it has the folder.
 * Functions that return an int give 0 or an errno value. */
#ifndef SLV_OUTPUT_MANIFEST_H
#define SLV_OUTPUT_MANIFEST_H

#include "output/file_names.h"

#include <sys/types.h>

/* Starts as {.descriptor = -1}. */
typedef struct {
    int directory, descriptor;
    pid_t holder;    /* of the lock; 0 until it is taken */
    void *lock_page; /* see hide_lock */
    slv_text listed; /* the header, then a name on each line */
    size_t synced;   /* the files listed before this offset are on the disk */
} slv_manifest;

/* Creates the file if need be. EWOULDBLOCK if another run holds the lock. */
int slv_manifest_lock(slv_manifest *manifest, int directory);
/* EEXIST if the file of that name is no manifest. */
int slv_manifest_read(slv_manifest *manifest);
/* The holder removes a manifest that lists nothing. */
void slv_manifest_close(slv_manifest *manifest);

bool slv_manifest_lists(const slv_manifest *manifest, const char *name);
int slv_manifest_add(slv_manifest *manifest, const char *name);
int slv_manifest_empty(slv_manifest *manifest);
/* Brings the files that were added since the last call to the disk, and then the list. After a
 * failure, `name` is the file's. */
int slv_manifest_flush(slv_manifest *manifest, slv_name *name);

#endif

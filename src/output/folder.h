/* An output folder that one process has locked. Its manifest lists the files that runs wrote there,
 * and no call changes any other. */
#ifndef SLV_OUTPUT_FOLDER_H
#define SLV_OUTPUT_FOLDER_H

#include "output/file_names.h"

typedef struct slv_folder slv_folder;

/* For a new run. Refuses a folder that holds another's file under a name that the case needs. */
slv_status slv_folder_claim(const char *path, slv_reuse reuse, const slv_description *description,
                            slv_folder **folder, slv_error *error);
/* For a run that continues from the folder's checkpoint. */
slv_status slv_folder_reopen(const char *path, slv_folder **folder, slv_error *error);
/* Makes way for that run, which will write the frames from `first` on again. */
slv_status slv_folder_rewind(slv_folder *folder, const slv_description *description, size_t first,
                             slv_error *error);
void slv_folder_close(slv_folder *folder);

const char *slv_folder_path(const slv_folder *folder);
/* Whether this is the child of a fork, which does not hold the lock and may only close it. */
bool slv_folder_is_inherited(const slv_folder *folder);

/* A file being written under a temporary name. Starts as {0}. */
typedef struct {
    slv_folder *folder; /* NULL unless open */
    slv_name name;
    int descriptor;
    slv_index size; /* of what slv_draft_add wrote */
    slv_text path;  /* of the temporary file */
} slv_draft;

/* Appends the temporary path of the file with this name. */
void slv_add_draft_path(slv_text *path, const char *folder, const char *name);

slv_status slv_draft_open(slv_folder *folder, const char *name, slv_draft *draft, slv_error *error);
slv_status slv_draft_put(slv_draft *draft, const void *bytes, size_t size, slv_index offset,
                         slv_error *error);
/* Appends the text and empties it. */
slv_status slv_draft_add(slv_draft *draft, slv_text *text, slv_error *error);
/* Gives the file its name if `status` is SLV_OK, and otherwise removes it. Accepts a draft that was
 * never opened. Returns the first failure. */
slv_status slv_draft_close(slv_draft *draft, slv_status status, slv_error *error);
/* The same, and the file and all before it will outlast a power cut. */
slv_status slv_draft_close_durably(slv_draft *draft, slv_status status, slv_error *error);

/* Writes a whole file through a draft, and frees the text. */
slv_status slv_folder_write(slv_folder *folder, const char *name, slv_text *text, slv_error *error);
/* Leaves the file as its first `keep` bytes and then the text; after a failure, without
 * the text. */
slv_status slv_folder_extend(slv_folder *folder, const char *name, slv_index keep,
                             const slv_text *text, bool durably, slv_error *error);
/* -1 if there is no such file. */
slv_index slv_folder_size(const slv_folder *folder, const char *name);

/* Reports `cause`, an errno, for a file of the folder. */
slv_status slv_folder_failure(const slv_folder *folder, const char *name, int cause,
                              slv_error *error);

#endif

/* HDF5 files whose metadata, texts and tables have checksums. No other file mentions HDF5, and none
 * of it prints.
 *
 * After a failure an archive ignores further calls, so a run of them needs one check. */
#ifndef SLV_OUTPUT_ARCHIVE_H
#define SLV_OUTPUT_ARCHIVE_H

#include "case/case.h"

typedef enum { SLV_REALS, SLV_INTEGERS } slv_element;

/* Starts as {0}. */
typedef struct {
    int64_t file;
    bool open, failed;
    bool busy; /* it did not open, since a program has marked it as being written */
} slv_archive;

/* The archive will take at most `room` bytes, which are reserved through the descriptor, already
 * open on this path. Returns an errno, or 0. */
int slv_archive_create(slv_archive *archive, const char *path, int descriptor, slv_index room);
/* Closes it and gives back the room that it did not need. */
void slv_archive_finish(slv_archive *archive, int descriptor);

void slv_archive_open(slv_archive *archive, const char *path);
void slv_archive_close(slv_archive *archive);

/* One value, as an attribute of the root. */
void slv_archive_put_value(slv_archive *archive, const char *name, slv_element element,
                           const void *value);
void slv_archive_get_value(slv_archive *archive, const char *name, slv_element element,
                           void *value);
bool slv_archive_has_value(slv_archive *archive, const char *name);

void slv_archive_put_text(slv_archive *archive, const char *name, const char *text);
/* Appends it. */
void slv_archive_get_text(slv_archive *archive, const char *name, slv_text *text);

/* A table with no rows is not stored. Getting fails unless the table has this shape. */
void slv_archive_put_table(slv_archive *archive, const char *name, slv_element element,
                           const void *values, size_t rows, size_t columns);
void slv_archive_get_table(slv_archive *archive, const char *name, slv_element element,
                           void *values, size_t rows, size_t columns);

/* An array [layer][y][x] over the grid, or [layer][z][y][x] in three dimensions. */
typedef struct {
    const char *name;
    int layers;
    bool small; /* holds small whole numbers, stored as bytes */
    const slv_grid *grid;
} slv_stack;

/* Leaves room for it in one piece, for the caller to fill, and returns its offset in the file. */
slv_index slv_archive_add_stack(slv_archive *archive, slv_stack stack);
/* Reads a range of it as doubles, however it is laid out. */
void slv_archive_get_chunk(slv_archive *archive, slv_stack stack, slv_range chunk, double *values);

typedef struct {
    int descriptor; /* the archive's own */
    slv_index offset, size;
} slv_stored_bytes;

/* Where a stack lies. False if it is not in one piece. */
bool slv_archive_find_stack(slv_archive *archive, const char *name, slv_stored_bytes *bytes);

#endif

/* File system calls that need care. Each leaves the cause of a failure in errno. */
#ifndef SLV_OUTPUT_FILES_H
#define SLV_OUTPUT_FILES_H

#include "base/text.h"

bool slv_write_at(int descriptor, const void *bytes, size_t size, slv_index offset);
/* The end of the file is the failure EIO. */
bool slv_read_at(int descriptor, void *bytes, size_t size, slv_index offset);
/* Waits until the file is on the disk. */
bool slv_flush_file(int descriptor);
/* Appends the rest of the file. */
bool slv_read_all(int descriptor, slv_text *text);
/* Makes the folders that the path's last part lies in. */
bool slv_make_parents(const char *path);

#endif

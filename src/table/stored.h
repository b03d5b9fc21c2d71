/* The copy of a table in an output folder. docs/output.md gives the format. */
#ifndef SLV_TABLE_STORED_H
#define SLV_TABLE_STORED_H

#include "base/stream.h"
#include "table/data_table.h"

/* A file starts with this, its format's number and a line end. */
#define SLV_STORED_TABLE "selvage table "

slv_status slv_table_store(const slv_data_table *table, slv_byte_sink *sink, void *context,
                           slv_error *error);
/* Reads a file of `size` bytes from its start. The table has its name and its interpolation. */
slv_status slv_table_restore(FILE *file, size_t size, slv_where where, slv_data_table *table,
                             slv_error *error);

#endif

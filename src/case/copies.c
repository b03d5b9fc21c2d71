#include "case/copies.h"

#include "facets/facets.h"
#include "table/stored.h"

#include <string.h>

slv_status slv_add_copy(slv_reader *reader, const slv_item *file, const char *what,
                        const slv_copy *copy)
{
    const slv_case_source *source = reader->source;
    if (source->stands_alone && (!source->file || strcmp(file->text, copy->name) != 0))
        return slv_refuse_file(reader, file, what);
    slv_copy *added;
    SLV_TAKE(reader, added, 1);
    *added = *copy;
    added->next = reader->description->copies;
    reader->description->copies = added;
    return SLV_OK;
}

slv_status slv_store_copy(const slv_copy *copy, slv_byte_sink *sink, void *context,
                          slv_error *error)
{
    return copy->table ? slv_table_store(copy->table, sink, context, error)
                       : slv_facets_store(copy->facets, sink, context, error);
}

static slv_status add_to_text(void *context, const void *bytes, size_t size, slv_error *error)
{
    slv_text *text = context;
    slv_text_add_bytes(text, bytes, size);
    return text->failed ? slv_no_memory(error) : SLV_OK;
}

slv_status slv_open_former_copy(slv_reader *reader, const char *name, slv_text *bytes, FILE **file)
{
    slv_status status = SLV_OK;
    for (const slv_copy *copy = reader->source->former_copies; copy; copy = copy->next)
        if (strcmp(copy->name, name) == 0)
            status = slv_store_copy(copy, add_to_text, bytes, reader->error);
    *file = status == SLV_OK ? fmemopen(bytes->data, bytes->size, "r") : NULL;
    if (*file) return SLV_OK;
    slv_text_free(bytes);
    return status == SLV_OK ? slv_no_memory(reader->error) : status;
}

static double table_bytes(const slv_data_table *table)
{
    return (double)table->axis[0].count * (double)table->axis[1].count *
           (double)(sizeof *table->values + (table->cubic ? sizeof *table->slopes : 0));
}

double slv_copies_bytes(const slv_description *description)
{
    double bytes = 0;
    for (const slv_copy *copy = description->copies; copy; copy = copy->next)
        bytes += copy->table ? table_bytes(copy->table) : (double)slv_facets_bytes(copy->facets);
    return bytes;
}

/* The key `tables`. */
#include "case/tables.h"

#include "base/number.h"
#include "case/copies.h"
#include "case/names.h"
#include "case/readers/table_file.h"
#include "table/stored.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TABLES = 1000 }; /* names are looked up one by one */

static const char *const interpolations[] = {"linear", "cubic", NULL};

static slv_status read_columns(slv_reader *reader, const slv_item *item, slv_table_request *request)
{
    SLV_TRY(slv_expect_list(reader, item, "[time, discharge]"));
    if (item && (item->count < 2 || item->count > 3))
        return slv_refuse(reader->error, item->where,
                          "'columns' lists one or two arguments and then the value, as in [time, "
                          "discharge] or [x, y, z]");
    for (SLV_MEMBERS(column, item)) {
        SLV_TRY(slv_expect_scalar(reader, column, "a column's heading or number"));
        request->columns[request->column_count++] = column->text;
    }
    return SLV_OK;
}

static slv_status read_missing(slv_reader *reader, const slv_item *item, slv_table_request *request)
{
    request->missing = NAN;
    request->knows_missing = item != NULL;
    if (!item || strcmp(item->text, "none") == 0) return SLV_OK;
    const size_t length = slv_read_number(item->text, &request->missing);
    if (length && !item->text[length]) return SLV_OK;
    return slv_refuse(reader->error, item->where,
                      "'missing' is the number that marks missing data, such as -9999, or 'none'");
}

static slv_status read_options(slv_reader *reader, const slv_item *item, slv_table_request *request,
                               slv_data_table *table)
{
    int cubic = 0, decimal = -1;
    SLV_TRY(slv_choice_in(reader, slv_item_find(item, "interpolation"), interpolations, &cubic));
    SLV_TRY(slv_choice_in(reader, slv_item_find(item, "decimal"), SLV_WORDS("point", "comma"),
                          &decimal));
    table->cubic = cubic;
    if (decimal >= 0) request->decimal = ".,"[decimal];
    const slv_item *layer = slv_item_find(item, "layer");
    SLV_TRY(slv_expect_scalar(reader, layer, "a variable's name or a band's number"));
    request->layer = layer ? layer->text : NULL;
    SLV_TRY(read_columns(reader, slv_item_find(item, "columns"), request));
    return read_missing(reader, slv_item_find(item, "missing"), request);
}

/* The resolved case names the copy that an output folder holds beside it. */
static slv_status name_copy(slv_reader *reader, slv_item *item, const char *copy, bool cubic)
{
    slv_item mapping = {.kind = SLV_MAPPING, .text = "", .where = item->where, .flow = true};
    for (int k = 0; k < 2; k++) {
        slv_item *member =
            slv_item_create(reader->arena, SLV_SCALAR, k ? "interpolation" : "file", item->where);
        if (!member) return slv_no_memory(reader->error);
        member->text = k ? interpolations[cubic] : copy;
        slv_item_append(&mapping, member);
    }
    slv_item_assign(item, &mapping);
    return SLV_OK;
}

static slv_status read_former(slv_reader *reader, const slv_item *item, slv_data_table *table)
{
    slv_text bytes = {0};
    FILE *file;
    SLV_TRY(slv_open_former_copy(reader, item->text, &bytes, &file));
    const slv_status status =
        slv_table_restore(file, bytes.size, item->where, table, reader->error);
    fclose(file);
    slv_text_free(&bytes);
    return status;
}

static slv_status read_table(slv_reader *reader, slv_item *item, slv_data_table *table,
                             slv_table_origin *origin)
{
    SLV_TRY(slv_check_name(reader, item, "table"));
    table->name = item->key;
    origin->where = item->key_where;
    slv_item *file = item;
    if (item->kind == SLV_MAPPING) {
        SLV_TRY(slv_expect_keys(
            reader, item,
            SLV_WORDS("file", "columns", "interpolation", "decimal", "missing", "layer")));
        SLV_TRY(slv_require(reader, item, "file", "river.csv", &file));
    }
    SLV_TRY(slv_expect_scalar(reader, file, "a file's name"));
    slv_table_request request = {.named_at = file->where,
                                 .warnings = &reader->description->warnings};
    SLV_TRY(read_options(reader, item, &request, table));
    slv_copy copy = {.table = table};
    snprintf(copy.name, sizeof copy.name, "table-%s.bin", table->name);
    SLV_TRY(slv_add_copy(reader, file, "the table", &copy));
    if (reader->source->former_copies) return read_former(reader, file, table);
    SLV_TRY(slv_path_in(reader, file, &request.path));
    SLV_TRY(slv_table_open(&request, table, &origin->raster, reader->error));
    return name_copy(reader, item, reader->description->copies->name, table->cubic);
}

slv_status slv_read_tables(slv_reader *reader)
{
    const slv_item *items = slv_item_find(reader->root, "tables");
    SLV_TRY(slv_expect_mapping(reader, items, "{flow: river.csv}"));
    if (!slv_item_count(items)) return SLV_OK;
    if (items->count > MOST_TABLES)
        return slv_refuse(reader->error, items->key_where,
                          "there are more tables than the limit of %d", MOST_TABLES);
    struct slv_tables *tables;
    SLV_TAKE(reader, tables, 1);
    SLV_TAKE(reader, tables->items, items->count);
    SLV_TAKE(reader, tables->origins, items->count);
    reader->description->tables = tables;
    for (SLV_MEMBERS(item, items)) {
        const int k = tables->count++;
        SLV_TRY(read_table(reader, item, &tables->items[k], &tables->origins[k]));
    }
    slv_formulas_use_tables(reader->pool, tables->items, tables->count);
    return SLV_OK;
}

bool slv_formula_list_add(slv_formula_list *list, slv_expr formula)
{
    if (!slv_reserve(&list->items, &list->capacity, list->count + 1, sizeof formula)) return false;
    list->items[list->count++] = formula;
    return true;
}

slv_status slv_note_lookups(slv_reader *reader, slv_expr formula, unsigned reads)
{
    struct slv_tables *tables = reader->description->tables;
    if (!tables || !reader->source) return SLV_OK;
    const bool everywhere = !tables->model_is_read && reads & SLV_KIND(SLV_POSITION) &&
                            !(slv_formula_reads(reader->pool, formula) & ~(unsigned)SLV_OF_FIELD);
    if (slv_formula_list_add(&tables->formulas, formula) &&
        (!everywhere || slv_formula_list_add(&tables->of_model, formula)))
        return SLV_OK;
    return slv_no_memory(reader->error);
}

slv_status slv_close_model_lookups(slv_reader *reader)
{
    if (reader->description->tables) reader->description->tables->model_is_read = true;
    return SLV_OK;
}

static void close_files(struct slv_tables *tables)
{
    for (int k = 0; k < tables->count; k++) {
        slv_raster_close(tables->origins[k].raster);
        tables->origins[k].raster = NULL;
    }
}

slv_status slv_finish_tables(slv_reader *reader)
{
    struct slv_tables *tables = reader->description->tables;
    if (!tables) return SLV_OK;
    /* A picture may ask for a definition that the run does not need. */
    const struct slv_names *names = reader->description->names;
    for (size_t k = 0; k < names->count; k++)
        SLV_TRY(slv_note_lookups(reader, names->sorted[k].formula, 0));
    SLV_TRY(slv_load_parts(reader, tables->formulas.items, tables->formulas.count));
    close_files(tables);
    for (int k = 0; k < tables->count; k++)
        if (!tables->origins[k].used)
            slv_warn(&reader->description->warnings, tables->origins[k].where,
                     "the table '%s' is never used", tables->items[k].name);
    return slv_continue_tables(reader);
}

void slv_tables_free(struct slv_tables *tables)
{
    if (!tables) return;
    close_files(tables);
    for (int k = 0; k < tables->count; k++) slv_table_clear(&tables->items[k]);
    free(tables->formulas.items);
    free(tables->of_model.items);
}

#include "case/families.h"
#include "case/input.h"
#include "case/tables.h"
#include "facets/facets.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_HALVINGS = 31 }; /* more would pass the limit on points from any grid */

static slv_status load_case(slv_reader *reader)
{
    const slv_case_source *source = reader->source;
    const char *name = source->file ? source->file : "case";
    slv_where origin = {slv_arena_string(reader->arena, name, strlen(name)), 1, 0};
    if (!origin.file) return slv_no_memory(reader->error);
    reader->description->file = origin.file;
    slv_text bytes = {0};
    slv_status status = SLV_OK;
    if (!source->text)
        status = slv_input_load(name, "the case file", (slv_where){0}, &bytes, reader->error);
    if (status == SLV_OK)
        status = slv_document_read(reader->arena, source->text ? source->text : bytes.data,
                                   source->text ? source->size : bytes.size, origin, &reader->root,
                                   reader->error);
    slv_text_free(&bytes);
    SLV_TRY(status);
    if (reader->root->kind != SLV_MAPPING)
        return slv_refuse(reader->error, reader->root->where,
                          "%s; a case has the keys 'model', 'domain', 'grid', 'initial', "
                          "'boundary' and 'time'",
                          reader->root->kind == SLV_NOTHING ? "the file is empty"
                                                            : "expected lines of 'key: value'");
    for (size_t k = 0; k < source->setting_count; k++)
        SLV_TRY(slv_apply_setting(reader, source->settings[k]));
    if (slv_item_find(reader->root, "equations") && !slv_item_find(reader->root, "model"))
        return slv_refuse(reader->error, slv_item_find(reader->root, "equations")->key_where,
                          "'equations' belongs to a model; a case holds it, or its file's name, "
                          "under 'model'");
    return slv_expect_keys(reader, reader->root,
                           SLV_WORDS("title", "model", "parameters", "define", "source", "domain",
                                     "grid", "initial", "exact", "steady", "manufacture", "errors",
                                     "boundary", "time", "scheme", "output", "probes", "tables"));
}

static slv_status read_title(slv_reader *reader)
{
    const slv_item *title = slv_item_find(reader->root, "title");
    reader->description->title = title ? title->text : "";
    if (!title || title->kind == SLV_NOTHING) return SLV_OK;
    bool ascii = true;
    for (const char *at = title->text; *at; at++) ascii &= (unsigned char)*at < 0x80;
    if (!ascii && reader->root->latin && title->where.line)
        slv_warn(&reader->description->warnings, title->where,
                 "the file is not Unicode, so the title is read as Latin-1; if it looks wrong, "
                 "save the file as UTF-8");
    return slv_expect_scalar(reader, title, "text (in quotes, if it has brackets or a colon)");
}

static slv_status write_resolved(slv_reader *reader)
{
    slv_description *description = reader->description;
    slv_text text = {0};
    SLV_TRY(slv_formulas_check(reader->pool, reader->root->where, reader->error));
    slv_status status = slv_document_write(reader->root, &text, reader->error);
    if (status == SLV_OK)
        description->resolved = slv_arena_string(reader->arena, text.data, text.size);
    slv_text_free(&text);
    return description->resolved && !description->warnings.failed ? SLV_OK
                                                                  : slv_no_memory(reader->error);
}

slv_status slv_description_read(const slv_case_source *source, slv_description **description,
                                slv_error *error)
{
    /* Each part uses only what the earlier ones have filled in. */
    static slv_status (*const parts[])(slv_reader *) = {
        load_case,           read_title,
        slv_inline_model,    slv_read_dimension,
        slv_read_geometry,   slv_read_tables,
        slv_read_model,      slv_close_model_lookups,
        slv_read_waves,      slv_find_periodic_axes,
        slv_read_grid,       slv_check_radius,
        slv_read_hoop_terms, slv_read_bounds,
        slv_read_solids,     slv_read_states,
        slv_read_solutions,  slv_read_boundaries,
        slv_choose_form,     slv_read_time,
        slv_read_scheme,     slv_read_output,
        slv_read_probes,     slv_report_unused,
        slv_finish_tables,   write_resolved};
    *description = NULL;
    if (source->halvings < 0 || source->halvings > MOST_HALVINGS)
        return slv_refuse(error, (slv_where){0}, "the spacing can be halved 0 to %d times, not %d",
                          MOST_HALVINGS, source->halvings);
    slv_description *result = calloc(1, sizeof *result);
    if (!result) return slv_no_memory(error);
    result->formulas = slv_formulas_create();
    slv_reader reader = {.source = source,
                         .description = result,
                         .pool = result->formulas,
                         .arena = &result->arena,
                         .error = error};
    slv_status status = result->formulas ? SLV_OK : slv_no_memory(error);
    for (size_t k = 0; k < SLV_COUNT(parts) && status == SLV_OK; k++) status = parts[k](&reader);
    if (status == SLV_BAD_INPUT && *reader.member) {
        const size_t used = strlen(error->message);
        snprintf(error->message + used, sizeof error->message - used, " (in the member %s)",
                 reader.member);
    }
    if (status == SLV_OK)
        *description = result;
    else
        slv_description_destroy(result);
    return status;
}

void slv_description_destroy(slv_description *description)
{
    if (!description) return;
    if (description->formulas) slv_formulas_destroy(description->formulas);
    for (int k = 0; k < description->solid_count; k++)
        slv_facets_free(description->solids[k].facets);
    slv_tables_free(description->tables);
    slv_text_free(&description->warnings);
    slv_arena_free(&description->arena);
    free(description);
}

slv_status slv_description_formula(slv_description *description, const char *text,
                                   slv_expr *formula, slv_error *error)
{
    slv_reader reader = {.description = description,
                         .pool = description->formulas,
                         .arena = &description->arena,
                         .error = error};
    slv_item item = {.kind = SLV_SCALAR, .text = text, .key = text};
    return slv_formula_in(&reader, &item, SLV_OF_FIELD, formula);
}

slv_inputs slv_inputs_at(const slv_description *description, slv_sample sample)
{
    return (slv_inputs){{[SLV_VARIABLE] = sample.u,
                         [SLV_PARAMETER] = slv_same(description->parameters),
                         [SLV_SPACING] = slv_same(description->grid.spacing),
                         [SLV_POSITION] = sample.x,
                         [SLV_TIME] = slv_same(sample.time),
                         [SLV_NORMAL] = sample.normal,
                         [SLV_EXTRA] = sample.extra}};
}

slv_place_name slv_name_place(const slv_description *description, const double x[SLV_AXES])
{
    slv_place_name name;
    double size = 0;
    for (int d = 0; d < description->grid.dimension; d++) size = fmax(size, fabs(x[d]));
    int digits = size < 1e4 ? 6 : 9; /* a map's coordinates need more */
    size_t used = 0;
    for (int d = 0; d < description->grid.dimension; d++)
        used += (size_t)snprintf(name.text + used, sizeof name.text - used, "%s%c = %.*g",
                                 d ? ", " : "", 'x' + d, digits, x[d]);
    return name;
}

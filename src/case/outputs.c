/* The keys `output` and `probes`. */
#include "base/number.h"
#include "case/terms.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_FRAMES = 1000000, /* more is a slip in an exponent, and would fill the disk */
    MOST_PROBES = 1000,    /* each writes a file */
    MOST_LETTERS = 64      /* of a probe's name, which becomes part of that file's */
};

/* The first list, then those of the second whose names are new. */
static slv_status join(slv_reader *reader, slv_quantities first, slv_quantities second,
                       slv_quantities *joined)
{
    SLV_TAKE(reader, joined->items, first.count + second.count);
    for (int k = 0; k < first.count; k++) joined->items[k] = first.items[k];
    joined->count = first.count;
    for (int k = 0; k < second.count; k++) {
        bool known = false;
        for (int j = 0; j < first.count; j++)
            known |= strcmp(first.items[j].name, second.items[k].name) == 0;
        if (!known) joined->items[joined->count++] = second.items[k];
    }
    return SLV_OK;
}

static slv_status read_fields(slv_reader *reader, const slv_item *item, unsigned reads,
                              slv_quantities *fields)
{
    SLV_TRY(slv_quantities_in(reader, item, reads, fields));
    if (item) slv_allow_dry(reader, fields);
    if (!item || fields->count > 0) return SLV_OK;
    return slv_refuse(reader->error, item->where,
                      "'fields' leaves nothing to write; name a quantity, or leave the key out");
}

static int ascending(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

static slv_status read_times(slv_reader *reader, const slv_item *item, slv_outputs *output)
{
    if (!item) return SLV_OK;
    SLV_TAKE(reader, output->times, item->count);
    SLV_TRY(slv_numbers_in(reader, item, item->count, "[0.5, 1]", output->times));
    qsort(output->times, item->count, sizeof *output->times, ascending);
    if (item->count > 0 && output->times[0] < 0)
        return slv_refuse(reader->error, item->where,
                          "'times' cannot be negative; time starts at 0");
    for (size_t k = 0; k < item->count; k++)
        if (k == 0 || output->times[k] > output->times[k - 1])
            output->times[output->time_count++] = output->times[k];
    return SLV_OK;
}

static slv_status read_interval(slv_reader *reader, const slv_item *item, double *interval)
{
    SLV_TRY(slv_positive_in(reader, item, SLV_OF_GRID, interval));
    const slv_timing *time = &reader->description->time;
    if (!item || time->max_steps >= 0 || time->end <= MOST_FRAMES * *interval) return SLV_OK;
    return slv_refuse(reader->error, item->where,
                      "'%s' would write %s times, more than the limit of %d; choose a longer time",
                      item->key, slv_rounded(time->end / *interval, 3).text, MOST_FRAMES);
}

static slv_status read_formats(slv_reader *reader, const slv_item *item, unsigned *formats)
{
    static const char *const words[] = {"csv", "vtk", "png", "svg", "pdf", NULL};
    static const unsigned bits[] = {SLV_CSV, SLV_VTK, SLV_PNG, SLV_SVG, SLV_PDF};
    *formats = SLV_PNG;
    *formats |= reader->description->grid.dimension == 1 ? SLV_CSV : SLV_VTK;
    if (!item) return SLV_OK;
    bool single = item->kind == SLV_SCALAR;
    if (!single) SLV_TRY(slv_expect_list(reader, item, "[csv, png], or [] for none"));
    *formats = 0;
    for (const slv_item *entry = single ? item : item->first; entry;
         entry = single ? NULL : entry->next) {
        int format = 0;
        SLV_TRY(slv_choice_in(reader, entry, words, &format));
        *formats |= bits[format];
    }
    return SLV_OK;
}

slv_status slv_read_output(slv_reader *reader)
{
    const slv_model *model = &reader->description->model;
    slv_outputs *output = &reader->description->output;
    const slv_item *item = slv_item_find(reader->root, "output");
    SLV_TRY(slv_expect_keys(reader, item,
                            SLV_WORDS("every", "times", "fields", "formats", "checkpoint_every")));
    SLV_TRY(slv_exclude(reader, item, "every", "times"));
    SLV_TRY(read_interval(reader, slv_item_find(item, "every"), &output->every));
    SLV_TRY(
        read_interval(reader, slv_item_find(item, "checkpoint_every"), &output->checkpoint_every));
    SLV_TRY(read_times(reader, slv_item_find(item, "times"), output));
    slv_quantities single = {0}; /* a family is written only if `fields` names it */
    SLV_TAKE(reader, single.items, model->family_count);
    for (int k = 0; k < model->family_count; k++)
        if (!model->families[k].has_indices)
            single.items[single.count++] = model->variables.items[model->families[k].first];
    SLV_TRY(join(reader, single, model->fields, &output->fields));
    if (!output->fields.count && !slv_item_find(item, "fields"))
        return slv_refuse(reader->error, item ? item->key_where : model->where,
                          "there is nothing to write, since a family is written only when it is "
                          "named; list quantities under 'output.fields', as in [%s]",
                          model->families->name);
    SLV_TRY(read_fields(reader, slv_item_find(item, "fields"), SLV_OF_FIELD, &output->fields));
    SLV_TRY(join(reader, output->fields, model->surface, &output->on_surfaces));
    return read_formats(reader, slv_item_find(item, "formats"), &output->formats);
}

static slv_status read_point(slv_reader *reader, const slv_item *item, slv_probe *probe)
{
    const slv_grid *grid = &reader->description->grid;
    if (grid->dimension == 1 && item->kind == SLV_SCALAR)
        SLV_TRY(slv_number_in(reader, item, SLV_OF_GRID, probe->point));
    else
        SLV_TRY(slv_numbers_in(reader, item, (size_t)grid->dimension,
                               SLV_WORDS("[x]", "[x, y]", "[x, y, z]")[grid->dimension - 1],
                               probe->point));
    for (int axis = 0; axis < grid->dimension; axis++)
        if (probe->point[axis] < grid->lo[axis] || probe->point[axis] > grid->hi[axis])
            return slv_refuse(reader->error, item->where, "the probe '%s' lies outside the domain",
                              probe->name);
    probe->boundary = -1;
    probe->quantities = reader->description->output.fields;
    return SLV_OK;
}

static slv_status read_surface(slv_reader *reader, const slv_item *item, slv_probe *probe)
{
    const slv_description *description = reader->description;
    SLV_TRY(slv_expect_scalar(reader, item, "the name of a side or a solid"));
    SLV_TRY(slv_find_boundary(reader, item->text, item->where, &probe->boundary));
    if (description->boundaries[probe->boundary].kind == SLV_PERIODIC)
        return slv_refuse(reader->error, item->where,
                          "'%s' is periodic, so there is no boundary there to probe", item->text);
    probe->quantities = description->output.on_surfaces;
    return SLV_OK;
}

static slv_status read_probe(slv_reader *reader, const slv_item *item, slv_probe *probe)
{
    size_t length =
        strspn(item->key, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-");
    if (length == 0 || length > MOST_LETTERS || item->key[length])
        return slv_refuse(reader->error, item->key_where,
                          "the probe '%.200s' names a file, so use up to %d of a-z, A-Z, 0-9, '_' "
                          "and '-'",
                          item->key, MOST_LETTERS);
    probe->name = item->key;
    probe->where = item->key_where;
    SLV_TRY(slv_expect_keys(reader, item, SLV_WORDS("at", "on", "fields")));
    const slv_item *at = slv_item_find(item, "at"), *on = slv_item_find(item, "on");
    if (!at == !on)
        return slv_refuse(reader->error, item->key_where,
                          "the probe '%s' needs either 'at: [x, y]' or 'on:' a side or solid",
                          item->key);
    SLV_TRY(at ? read_point(reader, at, probe) : read_surface(reader, on, probe));
    return read_fields(reader, slv_item_find(item, "fields"),
                       at ? SLV_OF_FIELD : SLV_OF_FIELD | SLV_WITH_NORMAL, &probe->quantities);
}

slv_status slv_read_probes(slv_reader *reader)
{
    slv_description *description = reader->description;
    const slv_item *probes = slv_item_find(reader->root, "probes");
    SLV_TRY(slv_expect_mapping(reader, probes, "{gauge: {at: [0, 0]}}"));
    if (slv_item_count(probes) > MOST_PROBES)
        return slv_refuse(reader->error, probes->key_where,
                          "there are more probes than the limit of %d", MOST_PROBES);
    SLV_TAKE(reader, description->probes, slv_item_count(probes));
    for (SLV_MEMBERS(item, probes))
        SLV_TRY(read_probe(reader, item, &description->probes[description->probe_count++]));
    return SLV_OK;
}

/* The solids of a domain. */
#include "case/polygon.h"
#include "case/reader.h"

#include <math.h>
#include <string.h>

enum { MOST_SOLIDS = 10000 }; /* names are looked up one by one */

static slv_status read_box(slv_reader *reader, const slv_item *item, slv_solid *solid)
{
    static const char *const keys[] = {"x", "y", NULL};
    SLV_TRY(slv_expect_keys(reader, item, keys));
    if (item->count == 0)
        return slv_refuse(reader->error, item->where, "a box needs 'x: [lo, hi]', 'y' or both");
    for (int axis = 0; axis < SLV_AXES; axis++) {
        const slv_item *interval = slv_item_find(item, keys[axis]);
        if (interval && axis >= reader->description->grid.dimension)
            return slv_refuse(reader->error, interval->key_where,
                              "this box has 'y', but the domain is 1D; give the domain a 'y'");
        solid->lo[axis] = -INFINITY;
        solid->hi[axis] = INFINITY;
        SLV_TRY(slv_interval_in(reader, interval, SLV_OF_GRID, &solid->lo[axis], &solid->hi[axis]));
    }
    return SLV_OK;
}

static slv_status read_circle(slv_reader *reader, const slv_item *item, slv_solid *solid)
{
    slv_item *center, *radius;
    SLV_TRY(slv_expect_keys(reader, item, SLV_WORDS("center", "radius")));
    SLV_TRY(slv_require(reader, item, "center", "[0, 0]", &center));
    SLV_TRY(slv_require(reader, item, "radius", "1", &radius));
    SLV_TRY(slv_numbers_in(reader, center, 2, "[0, 0]", solid->center));
    return slv_positive_in(reader, radius, SLV_OF_GRID, &solid->radius);
}

static slv_status read_vertices(slv_reader *reader, const slv_item *item, slv_polygon *polygon)
{
    SLV_TRY(slv_expect_list(reader, item, "[[0, 0], [1, 0], [0, 1]], or a file's name"));
    for (SLV_MEMBERS(entry, item)) {
        slv_vertex vertex = {.where = entry->where};
        SLV_TRY(slv_numbers_in(reader, entry, 2, "[x, y] for each vertex", vertex.at));
        SLV_TRY(slv_polygon_add(polygon, vertex, reader->error));
    }
    return SLV_OK;
}

/* Puts the vertices in place of the file's name, so that the resolved case stands alone. */
static slv_status inline_vertices(slv_reader *reader, slv_item *item, const slv_polygon *polygon)
{
    slv_item list = {.kind = SLV_LIST, .text = "", .where = item->where};
    for (size_t k = 0; k < polygon->count; k++) {
        slv_item *three; /* the pair and its numbers */
        SLV_TAKE(reader, three, 3);
        three[0] = (slv_item){.kind = SLV_LIST, .flow = true};
        for (int axis = 0; axis < 2; axis++) {
            SLV_TRY(slv_store_number(reader, &three[1 + axis], polygon->vertices[k].at[axis]));
            slv_item_append(three, &three[1 + axis]);
        }
        slv_item_append(&list, three);
    }
    slv_item_assign(item, &list);
    return SLV_OK;
}

static slv_status read_table(slv_reader *reader, slv_item *item, slv_polygon *polygon)
{
    slv_text bytes = {0};
    const char *path;
    slv_status status = slv_file_in(reader, item, "the polygon file", &path, &bytes);
    if (status == SLV_OK)
        status = slv_polygon_parse(bytes.data, bytes.size, path, polygon, reader->error);
    slv_text_free(&bytes);
    return status == SLV_OK ? inline_vertices(reader, item, polygon) : status;
}

static slv_status fill_polygon(slv_reader *reader, slv_item *item, slv_polygon *polygon,
                               slv_solid *solid)
{
    SLV_TRY(item->kind == SLV_SCALAR ? read_table(reader, item, polygon)
                                     : read_vertices(reader, item, polygon));
    reader->vertices += polygon->count;
    if (reader->vertices > SLV_MAX_VERTICES)
        return slv_refuse(reader->error, item->where,
                          "the polygons together have more vertices than the limit of %d",
                          SLV_MAX_VERTICES);
    SLV_TRY(slv_polygon_check(polygon, item->where, reader->error));
    SLV_TAKE(reader, solid->vertices, polygon->count);
    solid->vertex_count = polygon->count;
    for (size_t k = 0; k < polygon->count; k++)
        memcpy(solid->vertices[k], polygon->vertices[k].at, sizeof *solid->vertices);
    return SLV_OK;
}

static slv_status read_polygon(slv_reader *reader, slv_item *item, slv_solid *solid)
{
    slv_polygon polygon = {0};
    slv_status status = fill_polygon(reader, item, &polygon, solid);
    slv_polygon_free(&polygon);
    return status;
}

static slv_status read_solid(slv_reader *reader, const slv_item *item, slv_solid *solid)
{
    static const char *const shapes[] = {[SLV_BOX] = "box",
                                         [SLV_CIRCLE] = "circle",
                                         [SLV_POLYGON] = "polygon",
                                         [SLV_INEQUALITY] = "where",
                                         NULL};
    if (!*item->key || !strcmp(item->key, "default") ||
        slv_word_index(item->key, slv_side_names) >= 0)
        return slv_refuse(reader->error, item->key_where,
                          "a solid cannot be named '%s', which means something else in "
                          "'boundary'; choose another name",
                          item->key);
    SLV_TRY(slv_expect_keys(reader, item, shapes));
    if (item->count != 1)
        return slv_refuse(reader->error, item->key_where,
                          "the solid '%s' needs exactly one of 'box', 'circle', 'polygon' and "
                          "'where'",
                          item->key);
    slv_item *shape = item->first;
    solid->name = item->key;
    solid->where = item->key_where;
    solid->shape = (slv_shape)slv_word_index(shape->key, shapes);
    if (solid->shape == SLV_BOX) return read_box(reader, shape, solid);
    if (solid->shape == SLV_INEQUALITY)
        return slv_condition_in(reader, shape, SLV_OF_PLACE, &solid->inside);
    if (reader->description->grid.dimension < 2)
        return slv_refuse(reader->error, shape->key_where,
                          "a %s needs a 2D domain; give the domain a 'y', or use a box",
                          shape->key);
    return solid->shape == SLV_CIRCLE ? read_circle(reader, shape, solid)
                                      : read_polygon(reader, shape, solid);
}

slv_status slv_read_solids(slv_reader *reader)
{
    slv_description *description = reader->description;
    const slv_item *solids = slv_item_find(slv_item_find(reader->root, "domain"), "solids");
    SLV_TRY(slv_expect_mapping(reader, solids, "{post: {circle: {center: [0, 0], radius: 1}}}"));
    if (slv_item_count(solids) > MOST_SOLIDS)
        return slv_refuse(reader->error, solids->key_where,
                          "there are more solids than the limit of %d", MOST_SOLIDS);
    SLV_TAKE(reader, description->solids, slv_item_count(solids));
    for (SLV_MEMBERS(item, solids))
        SLV_TRY(read_solid(reader, item, &description->solids[description->solid_count++]));
    return SLV_OK;
}

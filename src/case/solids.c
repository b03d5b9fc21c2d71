/* The solids of a domain. */
#include "base/number.h"
#include "base/vectors.h"
#include "case/copies.h"
#include "case/input.h"
#include "case/placement.h"
#include "case/polygon.h"
#include "case/reader.h"
#include "facets/facets.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

enum { MOST_SOLIDS = 10000 }; /* names are looked up one by one */

static slv_status read_box(slv_reader *reader, const slv_item *item, slv_solid *solid)
{
    static const char *const keys[] = {"x", "y", "z", NULL};
    SLV_TRY(slv_expect_keys(reader, item, keys));
    if (item->count == 0)
        return slv_refuse(reader->error, item->where,
                          "a box needs its extent along some axis, as in 'x: [0, 1]'");
    for (int axis = 0; axis < SLV_AXES; axis++) {
        const slv_item *interval = slv_item_find(item, keys[axis]);
        if (interval && axis >= reader->description->grid.dimension)
            return slv_refuse(reader->error, interval->key_where,
                              "this box has '%s', but the domain is %dD; give the domain a '%s'",
                              keys[axis], reader->description->grid.dimension, keys[axis]);
        solid->lo[axis] = -INFINITY;
        solid->hi[axis] = INFINITY;
        SLV_TRY(slv_interval_in(reader, interval, SLV_OF_GRID, &solid->lo[axis], &solid->hi[axis]));
    }
    return SLV_OK;
}

static slv_status read_position(slv_reader *reader, const slv_item *item, const char *key,
                                double x[SLV_AXES])
{
    int dimension = reader->description->grid.dimension;
    const char *example = dimension == SLV_AXES ? "[0, 0, 0]" : "[0, 0]";
    slv_item *position;
    SLV_TRY(slv_require(reader, item, key, example, &position));
    return slv_numbers_in(reader, position, (size_t)dimension, example, x);
}

static slv_status read_radius(slv_reader *reader, const slv_item *item, slv_solid *solid)
{
    slv_item *radius;
    SLV_TRY(slv_require(reader, item, "radius", "1", &radius));
    return slv_positive_in(reader, radius, SLV_OF_GRID, &solid->radius);
}

static slv_status read_ball(slv_reader *reader, const slv_item *item, slv_solid *solid)
{
    SLV_TRY(slv_expect_keys(reader, item, SLV_WORDS("center", "radius")));
    SLV_TRY(read_position(reader, item, "center", solid->center));
    return read_radius(reader, item, solid);
}

static slv_status read_cylinder(slv_reader *reader, const slv_item *item, slv_solid *solid)
{
    SLV_TRY(slv_expect_keys(reader, item, SLV_WORDS("from", "to", "radius")));
    SLV_TRY(read_position(reader, item, "from", solid->center));
    SLV_TRY(read_position(reader, item, "to", solid->axis));
    slv_way(solid->center, solid->axis, solid->axis);
    solid->length = slv_normalize(solid->axis);
    if (solid->length > 0 && isfinite(solid->length)) return read_radius(reader, item, solid);
    return slv_refuse(
        reader->error, item->where,
        "'from' and 'to' are the centers of the cylinder's ends, and must be a finite "
        "distance apart");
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
        status = slv_polygon_parse(bytes.data, bytes.size, path, polygon,
                                   &reader->description->warnings, reader->error);
    slv_text_free(&bytes);
    return status == SLV_OK ? inline_vertices(reader, item, polygon) : status;
}

static slv_status fill_polygon(slv_reader *reader, slv_item *item, const slv_placement *placement,
                               slv_polygon *polygon, slv_solid *solid)
{
    const slv_grid *grid = &reader->description->grid;
    const bool in_file = item->kind == SLV_SCALAR;
    SLV_TRY(in_file ? read_table(reader, item, polygon) : read_vertices(reader, item, polygon));
    if (in_file && (!placement->given || placement->stretch == 1) &&
        grid->hi[0] - grid->lo[0] < 100 && slv_polygon_spans_percent(polygon))
        slv_warn(&reader->description->warnings, item->where,
                 "x runs from 0 to 100 in this file, which is more than the domain's length; if it "
                 "is in percent of the chord, add 'scale: 0.01'");
    reader->vertices += polygon->count;
    if (reader->vertices > SLV_MAX_VERTICES)
        return slv_refuse(reader->error, item->where,
                          "the polygons together have more vertices than the limit of %d",
                          SLV_MAX_VERTICES);
    for (size_t k = 0; k < polygon->count; k++)
        SLV_TRY(slv_place(placement, SLV_PLANE, polygon->vertices[k].at, reader->error));
    SLV_TRY(slv_polygon_check(polygon, item->where, reader->error));
    SLV_TAKE(reader, solid->vertices, polygon->count);
    solid->vertex_count = polygon->count;
    for (size_t k = 0; k < polygon->count; k++)
        memcpy(solid->vertices[k], polygon->vertices[k].at, sizeof *solid->vertices);
    return SLV_OK;
}

static slv_status read_polygon(slv_reader *reader, slv_item *item, const slv_placement *placement,
                               slv_solid *solid)
{
    slv_polygon polygon = {0};
    slv_status status = fill_polygon(reader, item, placement, &polygon, solid);
    slv_polygon_free(&polygon);
    return status;
}

static const double VAST_SURFACE = 30; /* times the domain's length */

static slv_status read_facets(slv_reader *reader, const slv_item *item, slv_facets *facets)
{
    const char *path;
    int descriptor;
    size_t size;
    SLV_TRY(slv_path_in(reader, item, &path));
    SLV_TRY(slv_input_open(path, "the surface", item->where, &descriptor, &size, reader->error));
    FILE *file = fdopen(descriptor, "rb");
    if (!file) {
        close(descriptor);
        return slv_no_memory(reader->error);
    }
    slv_status status = slv_facets_read(file, size, path, facets, reader->error);
    fclose(file);
    return status;
}

static slv_status read_former_facets(slv_reader *reader, const slv_item *item, slv_facets *facets)
{
    slv_text bytes = {0};
    FILE *file;
    SLV_TRY(slv_open_former_copy(reader, item->text, &bytes, &file));
    const slv_status status = slv_facets_read(file, bytes.size, item->text, facets, reader->error);
    fclose(file);
    slv_text_free(&bytes);
    return status;
}

/* The surface is closed, but whole bodies may be lost. And a file has no unit of length. */
static void warn_of_surface(slv_description *description, const slv_facets *facets, slv_where where)
{
    const slv_where file = {.file = facets->file};
    if (facets->missing)
        slv_warn(&description->warnings, file,
                 "the file lacks %zu of the facets that byte 80 announces; if it is cut short, a "
                 "body is missing",
                 facets->missing);
    if (facets->unread)
        slv_warn(&description->warnings, file,
                 "the last %zu bytes follow the facets that byte 80 announces, and are skipped; if "
                 "they are another body, give it a file of its own",
                 facets->unread);
    double domain = 0;
    for (int d = 0; d < SLV_AXES; d++)
        domain = fmax(domain, description->grid.hi[d] - description->grid.lo[d]);
    if (slv_box_size(&facets->bounds) > VAST_SURFACE * domain)
        slv_warn(&description->warnings, where,
                 "the surface is %s long, and the domain %s; if it is drawn in millimetres, add "
                 "'scale: 0.001'",
                 slv_rounded(slv_box_size(&facets->bounds), 4).text, slv_rounded(domain, 4).text);
}

/* The resolved case names the copy that an output folder holds beside it. */
static slv_status read_surface(slv_reader *reader, slv_item *item, const slv_placement *placement,
                               slv_solid *solid)
{
    const slv_description *description = reader->description;
    SLV_TRY(slv_expect_scalar(reader, item, "the name of an STL file"));
    SLV_TAKE(reader, solid->facets, 1);
    slv_facets *facets = solid->facets;
    slv_copy copy = {.facets = facets};
    snprintf(copy.name, sizeof copy.name, "solid-%d.bin", description->solid_count);
    SLV_TRY(slv_add_copy(reader, item, "the surface", &copy));
    SLV_TRY(
        (reader->source->former_copies ? read_former_facets : read_facets)(reader, item, facets));
    size_t all = 0;
    for (const slv_copy *other = description->copies; other; other = other->next)
        all += other->facets ? other->facets->count : 0;
    if (all > SLV_MAX_FACETS)
        return slv_refuse(reader->error, item->where,
                          "the surfaces together have more triangles than the limit of %d",
                          SLV_MAX_FACETS);
    for (size_t k = 0; k < facets->vertex_count; k++)
        SLV_TRY(slv_place(placement, SLV_AXES, facets->vertices[k], reader->error));
    SLV_TRY(slv_facets_prepare(facets, placement->stretch, slv_least_spacing(&description->grid),
                               reader->error));
    warn_of_surface(reader->description, facets, item->where);
    item->text = description->copies->name;
    return SLV_OK;
}

/* The keys of a solid: its shapes, and then what may stand beside one. */
static const char *const solid_keys[] = {[SLV_BOX] = "box",
                                         [SLV_CIRCLE] = "circle",
                                         [SLV_POLYGON] = "polygon",
                                         [SLV_SPHERE] = "sphere",
                                         [SLV_CYLINDER] = "cylinder",
                                         [SLV_FACETS] = "surface",
                                         [SLV_INEQUALITY] = "where",
                                         "fluid",
                                         "scale",
                                         "rotate",
                                         "translate",
                                         NULL};

static slv_status find_shape(slv_reader *reader, const slv_item *item, slv_item **shape)
{
    static const char *const choices[] = {"'box' and 'where'",
                                          "'box', 'circle', 'polygon' and 'where'",
                                          "'box', 'sphere', 'cylinder', 'surface' and 'where'"};
    int count = 0;
    SLV_TRY(slv_expect_keys(reader, item, solid_keys));
    for (SLV_MEMBERS(member, item))
        if (slv_word_index(member->key, solid_keys) <= SLV_INEQUALITY) *shape = member, count++;
    if (count == 1) return SLV_OK;
    return slv_refuse(reader->error, item->key_where, "the solid '%s' needs exactly one of %s",
                      item->key, choices[reader->description->grid.dimension - 1]);
}

static slv_status check_dimension(slv_reader *reader, const slv_item *item, slv_shape shape)
{
    static const char *const in_space[] = {
        [SLV_CIRCLE] = "use a sphere or a cylinder", [SLV_POLYGON] = "use 'surface' or 'where'"};
    int dimension = reader->description->grid.dimension;
    int needed = shape == SLV_CIRCLE || shape == SLV_POLYGON ? SLV_PLANE : SLV_AXES;
    if (shape == SLV_BOX || shape == SLV_INEQUALITY || dimension == needed) return SLV_OK;
    const char *advice = dimension == SLV_AXES ? in_space[shape]
                         : needed == SLV_PLANE ? "give the domain a 'y', or use a box"
                         : dimension == 1      ? "give the domain a 'y' and a 'z', or use a box"
                                          : "give the domain a 'z', or use a circle or a polygon";
    return slv_refuse(reader->error, item->key_where, "a %s needs a %dD domain; %s", item->key,
                      needed, advice);
}

static slv_status read_shape(slv_reader *reader, slv_item *item, const slv_placement *placement,
                             slv_solid *solid)
{
    switch (solid->shape) {
    case SLV_BOX: return read_box(reader, item, solid);
    case SLV_CIRCLE:
    case SLV_SPHERE: return read_ball(reader, item, solid);
    case SLV_CYLINDER: return read_cylinder(reader, item, solid);
    case SLV_POLYGON: return read_polygon(reader, item, placement, solid);
    case SLV_FACETS: return read_surface(reader, item, placement, solid);
    case SLV_INEQUALITY: break;
    }
    SLV_TRY(slv_condition_in(reader, item, SLV_OF_PLACE, &solid->inside));
    if (solid->vessel) solid->inside = slv_unary(reader->pool, SLV_NOT, solid->inside);
    solid->vessel = false;
    return SLV_OK;
}

static slv_status read_solid(slv_reader *reader, const slv_item *item, slv_solid *solid)
{
    int side = slv_word_index(item->key, slv_side_names);
    int reserved_sides = 2 * SLV_MAX(reader->description->grid.dimension, SLV_PLANE);
    if (!*item->key || !strcmp(item->key, "default") || (side >= 0 && side < reserved_sides))
        return slv_refuse(reader->error, item->key_where,
                          "a solid cannot be named '%s', which means something else in "
                          "'boundary'; choose another name",
                          item->key);
    slv_item *shape = NULL;
    int inside = 0;
    SLV_TRY(find_shape(reader, item, &shape));
    SLV_TRY(slv_choice_in(reader, slv_item_find(item, "fluid"), SLV_WORDS("outside", "inside"),
                          &inside));
    *solid = (slv_solid){.name = item->key,
                         .shape = (slv_shape)slv_word_index(shape->key, solid_keys),
                         .vessel = inside,
                         .where = item->key_where};
    SLV_TRY(check_dimension(reader, shape, solid->shape));
    slv_placement placement;
    SLV_TRY(slv_read_placement(reader, item, shape, &placement));
    return read_shape(reader, shape, &placement, solid);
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

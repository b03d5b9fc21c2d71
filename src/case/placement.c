#include "case/placement.h"

#include "base/vectors.h"

#include <string.h>

static slv_status read_scale(slv_reader *reader, const slv_item *item, slv_placement *placement)
{
    int dimension = reader->description->grid.dimension;
    double scale[SLV_AXES] = {1, 1, 1};
    if (item && item->kind == SLV_LIST) {
        SLV_TRY(slv_numbers_in(reader, item, (size_t)dimension,
                               dimension == SLV_AXES ? "[2, 1, 1]" : "[2, 1]", scale));
    } else {
        SLV_TRY(slv_number_in(reader, item, SLV_OF_GRID, scale));
        scale[1] = scale[2] = scale[0];
    }
    for (int axis = 0; axis < dimension; axis++) {
        if (item && scale[axis] == 0)
            return slv_refuse(reader->error, item->where, "'scale' cannot be 0");
        placement->matrix[axis][axis] = scale[axis];
        placement->stretch = fmax(placement->stretch, fabs(scale[axis]));
    }
    return SLV_OK;
}

/* Anticlockwise as seen from the axis's positive end. Quarter turns are exact. */
static void turn(slv_placement *placement, int axis, double degrees)
{
    double angle = fmod(degrees, 360) * (SLV_PI / 180), cosine = cos(angle), sine = sin(angle);
    if (fmod(degrees, 90) == 0) cosine = round(cosine), sine = round(sine);
    double *a = placement->matrix[(axis + 1) % SLV_AXES];
    double *b = placement->matrix[(axis + 2) % SLV_AXES];
    for (int d = 0; d < SLV_AXES; d++) {
        double turned = cosine * a[d] - sine * b[d];
        b[d] = sine * a[d] + cosine * b[d];
        a[d] = turned;
    }
}

static slv_status read_rotation(slv_reader *reader, const slv_item *item, slv_placement *placement)
{
    double degrees[SLV_AXES] = {0};
    if (reader->description->grid.dimension == SLV_AXES)
        SLV_TRY(slv_numbers_in(reader, item, SLV_AXES, "[0, 0, 30], in degrees about x, y and z",
                               degrees));
    else
        SLV_TRY(slv_number_in(reader, item, SLV_OF_GRID, &degrees[2]));
    for (int axis = 0; axis < SLV_AXES; axis++) turn(placement, axis, degrees[axis]);
    return SLV_OK;
}

slv_status slv_read_placement(slv_reader *reader, const slv_item *solid, const slv_item *shape,
                              slv_placement *placement)
{
    int dimension = reader->description->grid.dimension;
    const slv_item *scale = slv_item_find(solid, "scale"), *rotate = slv_item_find(solid, "rotate");
    const slv_item *translate = slv_item_find(solid, "translate");
    const slv_item *first = scale ? scale : rotate ? rotate : translate;
    *placement = (slv_placement){.given = first, .where = first ? first->key_where : shape->where};
    if (first && slv_word_index(shape->key, SLV_WORDS("polygon", "surface")) < 0)
        return slv_refuse(reader->error, first->key_where,
                          "'%s' places a surface or a polygon; '%s' is placed by its own numbers",
                          first->key, shape->key);
    SLV_TRY(read_scale(reader, scale, placement));
    SLV_TRY(read_rotation(reader, rotate, placement));
    return slv_numbers_in(reader, translate, (size_t)dimension,
                          dimension == SLV_AXES ? "[1, 0, 0]" : "[1, 0]", placement->shift);
}

slv_status slv_place(const slv_placement *placement, int axes, double *x, slv_error *error)
{
    if (!placement->given) return SLV_OK;
    double from[SLV_AXES] = {0};
    memcpy(from, x, (size_t)axes * sizeof *x);
    for (int axis = 0; axis < axes; axis++) {
        x[axis] = slv_dot(placement->matrix[axis], from) + placement->shift[axis];
        if (!isfinite(x[axis]))
            return slv_refuse(error, placement->where, "this moves a vertex beyond all numbers");
    }
    return SLV_OK;
}

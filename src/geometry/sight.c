/* Questions about positions off the grid: what is there, and what can be seen from there. */
#include "base/vectors.h"
#include "geometry/glance.h"

/* The whole periods between a coordinate and its image in the domain. */
static double periods_away(const slv_grid *grid, int axis, double x)
{
    if (axis >= grid->dimension || !grid->periodic[axis]) return 0;
    double period = grid->hi[axis] - grid->lo[axis];
    return floor((x - grid->lo[axis]) / period) * period;
}

int slv_geometry_solid_at(slv_geometry *geometry, const double x[SLV_AXES])
{
    const slv_grid *grid = geometry->grid;
    double image[SLV_AXES] = {0};
    for (int axis = 0; axis < grid->dimension; axis++)
        image[axis] = x[axis] - periods_away(grid, axis, x[axis]);
    double to_side = fmin(image[0] - grid->lo[0], grid->hi[0] - image[0]);
    const slv_section *section =
        grid->periodic[0] && to_side < geometry->margin
            ? slv_cut_across(geometry, 0, image)
            : slv_cut(geometry, (slv_line){{0, image[1], image[2]}, {1}}, image[0], image[0], -1);
    return slv_section_owner(geometry, section, image[0]);
}

bool slv_geometry_is_fluid(slv_geometry *geometry, const double x[SLV_AXES])
{
    const slv_grid *grid = geometry->grid;
    for (int axis = 0; axis < grid->dimension; axis++)
        if (!grid->periodic[axis] && (x[axis] < grid->lo[axis] - geometry->tolerance ||
                                      x[axis] > grid->hi[axis] + geometry->tolerance))
            return false;
    return slv_geometry_solid_at(geometry, x) < 0;
}

bool slv_geometry_is_clear(const slv_geometry *geometry, const double x[SLV_AXES],
                           const double reach[SLV_AXES])
{
    const slv_grid *grid = geometry->grid;
    slv_box box = slv_box_of_point(x);
    for (int d = 0; d < grid->dimension; d++) {
        box.lo[d] -= reach[d], box.hi[d] += reach[d];
        if (grid->periodic[d] && (box.lo[d] < grid->lo[d] || box.hi[d] > grid->hi[d]))
            box.lo[d] = grid->lo[d], box.hi[d] = grid->hi[d];
    }
    slv_search search = {.box = slv_box_widened(box, geometry->margin)};
    for (size_t k; slv_tree_next(&geometry->tree, &search, &k);)
        if (grid->dimension < SLV_AXES || slv_body_may_cut(&geometry->bodies[k], &search.box))
            return false;
    return true;
}

static bool closes_all(const slv_section *section, unsigned rails)
{
    return (rails | section->outer_rails) == slv_all_rails(section);
}

static bool follows_a_side(const slv_geometry *geometry, const slv_line *line)
{
    for (int axis = 0; axis < geometry->grid->dimension; axis++)
        if (slv_side_followed(geometry, line, axis) >= 0) return true;
    return false;
}

/* A segment that grazes a surface has a rail free. Between touching solids it has none. */
static bool is_open(slv_geometry *geometry, slv_line line, double length)
{
    double tolerance = geometry->tolerance;
    if (length <= 2 * tolerance) return true;
    slv_view view = slv_glance(geometry, &line, length);
    if (view == SLV_CLEAR) return true;
    if (view == SLV_BLOCKED && !follows_a_side(geometry, &line)) return false;
    const slv_section *section = slv_cut(geometry, line, 0, length, -1);
    slv_contact contact = {0};
    while (slv_next_contact(geometry, section, &contact)) {
        if (contact.first <= tolerance) continue;
        unsigned touched = slv_covered_rails(contact.before);
        if (contact.last >= length - tolerance) return !closes_all(section, touched);
        for (size_t k = contact.begin; k < contact.end; k++)
            if (!section->hits[k].faceless) touched |= 1U << (unsigned)section->hits[k].rail;
        if (closes_all(section, touched)) return false;
    }
    return !closes_all(section, slv_covered_rails(contact.after));
}

bool slv_geometry_sees(slv_geometry *geometry, const double from[SLV_AXES],
                       const double to[SLV_AXES])
{
    const slv_grid *grid = geometry->grid;
    if (geometry->description->solid_count == 0) return true;
    double along[SLV_AXES] = {0};
    for (int axis = 0; axis < grid->dimension; axis++)
        if (fabs(to[axis] - from[axis]) > geometry->tolerance) along[axis] = to[axis] - from[axis];
    double length = grid->dimension < SLV_AXES ? hypot(along[0], along[1]) : slv_length(along);
    /* Piece by piece between periodic sides, each moved into the domain. */
    for (double done = 0; done < length;) {
        slv_line line = {{0}, {along[0] / length, along[1] / length, along[2] / length}};
        double piece = length - done;
        for (int axis = 0; axis < grid->dimension; axis++) {
            double rate = line.along[axis], x = from[axis] + done * rate;
            double ahead = x + geometry->tolerance * ((rate > 0) - (rate < 0));
            line.origin[axis] = x - periods_away(grid, axis, ahead);
            if (grid->periodic[axis] && rate != 0)
                piece = fmin(piece,
                             ((rate > 0 ? grid->hi : grid->lo)[axis] - line.origin[axis]) / rate);
        }
        if (!is_open(geometry, line, piece)) return false;
        done += fmax(piece, geometry->tolerance);
    }
    return true;
}

#include "boundary/view.h"

#include "base/vectors.h"
#include "boundary/kernels/boundary_tuning.h"

#include <string.h>

/* The points within a radius of a spot, fluid or not. The spots of a flat wall have the same. */
typedef struct {
    struct ball_shape {
        double offset[SLV_AXES], normal[SLV_AXES], radius, stretch, prism_axis;
    } shape;
    int count;
    slv_shift points[SLV_MOST_SEEN];
} ball;

struct slv_outlook {
    slv_view_of_spot view;
    ball near[2]; /* narrow, and wide */
};

static double stretch_of(const slv_site *site, const slv_view_of_spot *view)
{
    if (slv_view_axes(site, view) < SLV_AXES) return TANGENT_STRETCH;
    bool flat = view->side && view->room == SLV_OPEN && slv_is_aligned(view->normal, view->axis);
    return flat ? FLAT_STRETCH : SURFACE_STRETCH;
}

double slv_view_distance(const slv_site *site, const slv_view_of_spot *view, slv_shift point)
{
    double way[SLV_AXES];
    for (int d = 0; d < SLV_AXES; d++)
        way[d] = d == view->prism_axis ? 0 : point.of[d] - view->offset[d];
    slv_bearing to = slv_site_bearing(site, view->normal, way);
    return sqrt(to.depth * to.depth + view->stretch * view->stretch * to.along * to.along);
}

static void list_ball(const slv_site *site, const slv_view_of_spot *view, ball *near)
{
    double widening = view->wide ? MOST_WIDENING[slv_view_axes(site, view)] : 1;
    struct ball_shape shape = {.radius = STENCIL_RADIUS[view->reach] * widening,
                               .stretch = view->stretch,
                               .prism_axis = view->prism_axis};
    memcpy(shape.offset, view->offset, sizeof shape.offset);
    memcpy(shape.normal, view->normal, sizeof shape.normal);
    /* NOLINTNEXTLINE(bugprone-suspicious-memory-comparison): a miss only repeats the work */
    if (memcmp(&shape, &near->shape, sizeof shape) == 0) return;
    near->shape = shape;
    near->count = 0;
    slv_range cube = slv_site_cube(site, (slv_index)shape.radius + 2);
    if (view->prism_axis >= 0) cube.from[view->prism_axis] = 0, cube.to[view->prism_axis] = 1;
    double bound = pow(shape.radius + slv_length(view->offset) + 2 * SLV_TIE, 2);
    SLV_POINTS (way, cube) {
        slv_index square = way.of[0] * way.of[0] + way.of[1] * way.of[1] + way.of[2] * way.of[2];
        if ((double)square <= bound &&
            slv_view_distance(site, view, slv_shift_of(way)) <= shape.radius + SLV_TIE)
            near->points[near->count++] = slv_shift_of(way);
    }
}

static void fill_view(const slv_site *site, const slv_spot *spot, const slv_eye *eye,
                      int prism_axis)
{
    slv_view_of_spot *view = &site->outlook->view;
    ball *near = &site->outlook->near[view->wide];
    view->prism_axis = prism_axis;
    view->first_layer = view->last_layer = view->count = 0;
    view->room = slv_room_at(site, spot, eye, prism_axis);
    view->reach = view->room >= SLV_GAP ? 2 : site->reach;
    view->stretch = stretch_of(site, view);
    list_ball(site, view, near);
    for (int n = 0; n < near->count; n++)
        if (slv_site_sees(site, spot, eye, slv_shifted((slv_ijk){0}, near->points[n])))
            view->points[view->count++] = near->points[n];
}

/* Takes the nearest layers, until they determine the full degree. Returns false if a solid hides a
 * point of one. */
static bool find_layers(const slv_site *site, const slv_spot *spot, const slv_eye *eye)
{
    slv_view_of_spot *view = &site->outlook->view;
    const int axis = view->prism_axis, needed = 2 * view->reach - 1;
    for (int way = 1; way < needed && view->last_layer - view->first_layer + 1 < needed; way++) {
        for (int layer = -way; layer <= way; layer += 2 * way) {
            slv_index index = slv_wrap(site->grid, axis, spot->point.of[axis] + layer);
            if (index < 0 || index >= site->grid->points[axis]) continue;
            slv_ijk own = slv_moved((slv_ijk){0}, axis, layer);
            for (int n = 0; n < view->count; n++)
                if (!slv_site_sees(site, spot, eye, slv_shifted(own, view->points[n])))
                    return false;
            *(layer < 0 ? &view->first_layer : &view->last_layer) = layer;
        }
    }
    return true;
}

const slv_view_of_spot *slv_look(slv_site *site, const slv_spot *spot, bool wide)
{
    if (!site->outlook) site->outlook = SLV_NEW(&site->scratch, struct slv_outlook, 1);
    if (!site->outlook) return NULL;
    slv_view_of_spot *view = &site->outlook->view;
    const slv_eye own = slv_site_eye(site, spot), *eye = &own;
    memcpy(view->offset, spot->offset, sizeof view->offset);
    memcpy(view->normal, spot->normal, sizeof view->normal);
    view->axis = spot->axis, view->side = spot->side, view->wide = wide;
    int axis = site->extruded_axis;
    if (axis >= 0 && fabs(spot->normal[axis]) < SLV_TIE && !(spot->side && spot->axis == axis)) {
        fill_view(site, spot, eye, axis);
        if (find_layers(site, spot, eye)) return view;
    }
    fill_view(site, spot, eye, -1);
    return view;
}

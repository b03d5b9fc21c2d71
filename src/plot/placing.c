#include "plot/placing.h"

#include "base/number.h"

#include <string.h>

#define REFUSE(run, ...) slv_refuse(error, (slv_where){.file = (run)->folder}, __VA_ARGS__)

static const char *const dimension_names[] = {NULL, "one", "two", "three"};

static slv_status check_dimension(const slv_results *runs, const slv_request *request,
                                  slv_error *error)
{
    const slv_view *view = &request->view;
    int dimension = runs->description->grid.dimension;
    for (size_t run = 1; run < request->run_count; run++)
        if (runs[run].description->grid.dimension != dimension)
            return REFUSE(runs, "its dimension differs from that of %s", runs[run].folder);
    if (dimension == 1 && (view->has_cut || view->style || view->palette))
        return REFUSE(runs,
                      "--cut, --style, --levels and --colors need two dimensions, and the run "
                      "has one");
    const char *spatial = view->slices.count                    ? "--slice"
                          : request->cut_count == 6             ? "--cut with six numbers"
                          : slv_interval_given(view->window[2]) ? "--window with six numbers"
                                                                : NULL;
    if (spatial && dimension < 3)
        return REFUSE(runs, "%s needs three dimensions, and the run has %s", spatial,
                      dimension_names[dimension]);
    return SLV_OK;
}

/* A cut in space brings its own slice: the one that is given, or else any that holds it. */
static slv_status place_cut(const slv_results *runs, slv_request *request, slv_error *error)
{
    slv_view *view = &request->view;
    slv_slices *slices = &view->slices;
    const double *from = request->cut, *to = from + request->cut_count / 2;
    if (request->cut_count == 4) {
        memcpy(view->cut, from, sizeof view->cut);
        if (slices->count || runs->description->grid.dimension < 3) return SLV_OK;
        return REFUSE(runs, "in three dimensions --cut takes x0,y0,z0,x1,y1,z1, or four numbers "
                            "within a --slice");
    }
    for (int across = SLV_AXES - 1; across >= 0 && slices->count == 0; across--)
        if (from[across] == to[across]) *slices = (slv_slices){{{across, from[across]}}, 1};
    if (slices->count == 0) return REFUSE(runs, "a cut must keep one of x, y and z constant");
    slv_slice slice = slices->items[0];
    if (from[slice.across] != slice.at || to[slice.across] != slice.at)
        return REFUSE(runs, "the cut does not lie in the slice %s", slv_slice_name(slice).text);
    for (int side = 0; side < 2; side++) {
        view->cut[0][side] = from[slv_slice_axis(slice, side)];
        view->cut[1][side] = to[slv_slice_axis(slice, side)];
    }
    return SLV_OK;
}

/* Whether the segment of a cut meets the domain's box. */
static bool cut_meets(const slv_grid *space, const slv_view *view)
{
    slv_grid grid = slv_slice_grid(space, view->slices.items[0]);
    double first = 0, last = 1;
    for (int axis = 0; axis < 2; axis++) {
        double from = view->cut[0][axis], length = view->cut[1][axis] - from;
        if (length == 0 && (from < grid.lo[axis] || from > grid.hi[axis])) return false;
        if (length == 0) continue;
        double a = (grid.lo[axis] - from) / length, b = (grid.hi[axis] - from) / length;
        first = fmax(first, fmin(a, b));
        last = fmin(last, fmax(a, b));
    }
    return first < last;
}

/* All runs are drawn in the same planes, so a plane moves to where each has points. */
static slv_status place_slice(const slv_results *runs, size_t count, slv_slice *slice,
                              slv_error *error)
{
    int axis = slice->across;
    for (const slv_results *run = runs; run < runs + count; run++) {
        const slv_grid *grid = &run->description->grid;
        double slack = 1e-5 * (grid->hi[axis] - grid->lo[axis]); /* for 3.1416 in place of pi */
        if (!(slice->at >= grid->lo[axis] - slack && slice->at <= grid->hi[axis] + slack))
            return REFUSE(run, "the plane %c = %s misses the domain, where %c runs from %s to %s",
                          'x' + axis, slv_rounded(slice->at, 10).text, 'x' + axis,
                          slv_rounded(grid->lo[axis], 10).text,
                          slv_rounded(grid->hi[axis], 10).text);
        *slice = slv_slice_on_grid(grid, *slice);
    }
    return SLV_OK;
}

/* With --slice, two or four numbers follow the sides of the picture. */
static slv_status turn_window(const slv_results *runs, slv_view *view, slv_error *error)
{
    if (!slv_interval_given(view->window[0]) || slv_interval_given(view->window[2])) return SLV_OK;
    slv_slice first = view->slices.items[0];
    for (int k = 1; k < view->slices.count; k++)
        if (view->slices.items[k].across != first.across)
            return REFUSE(runs, "for slices across different axes, --window takes "
                                "x0,x1,y0,y1,z0,z1");
    slv_interval window[SLV_AXES] = {0};
    for (int side = 0; side < 2; side++) window[slv_slice_axis(first, side)] = view->window[side];
    memcpy(view->window, window, sizeof window);
    return SLV_OK;
}

static slv_status check_window(const slv_results *runs, const slv_view *view, slv_error *error)
{
    const slv_grid *grid = &runs->description->grid;
    for (int axis = 0; axis < grid->dimension; axis++)
        if (slv_interval_given(view->window[axis]) &&
            (view->window[axis].hi <= grid->lo[axis] || view->window[axis].lo >= grid->hi[axis]))
            return REFUSE(runs, "the window misses the domain");
    return SLV_OK;
}

slv_status slv_place_view(slv_results *runs, slv_request *request, slv_error *error)
{
    slv_view *view = &request->view;
    const slv_grid *grid = &runs->description->grid;
    SLV_TRY(check_dimension(runs, request, error));
    bool is_series = request->subject == SLV_SHOW_SERIES, is_chart = is_series || view->has_cut;
    if ((is_chart || grid->dimension == 1) && slv_interval_given(view->window[1]))
        return REFUSE(runs, "--window takes two numbers here; --range sets the values");
    if (is_chart && view->slices.count > 1)
        return REFUSE(runs, "--%s takes one slice", view->has_cut ? "cut" : "surface");
    if (view->has_cut) SLV_TRY(place_cut(runs, request, error));
    if (!is_chart && view->slices.count) SLV_TRY(turn_window(runs, view, error));
    if (!is_series) SLV_TRY(slv_results_choose_slices(runs, &view->slices, error));
    for (int k = 0; grid->dimension == 3 && k < view->slices.count; k++)
        SLV_TRY(place_slice(runs, request->run_count, &view->slices.items[k], error));
    if (view->has_cut && !cut_meets(grid, view)) return REFUSE(runs, "the cut misses the domain");
    return is_chart ? SLV_OK : check_window(runs, view, error);
}

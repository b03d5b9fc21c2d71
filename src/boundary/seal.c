#include "boundary/seal.h"

#include "boundary/room.h"

/* The next step of the staircase: walks around the face's end until a boundary is in the way. */
static const slv_crossing *next_step(const slv_crossings *all, const slv_crossing *crossing,
                                     int end)
{
    slv_ijk at = crossing->point;
    int across = crossing->axis, along = 1 - across;
    const struct {
        int axis, side;
    } moves[] = {{along, end}, {across, crossing->side}, {along, -end}, {across, -crossing->side}};
    for (size_t m = 0; m < SLV_COUNT(moves); m++) {
        const slv_crossing *found = slv_crossing_find(all, at, moves[m].axis, moves[m].side);
        if (found) return found;
        at.of[moves[m].axis] += moves[m].side;
    }
    return crossing;
}

/* Adds factor times the stream function that a step's tangent gives at a corner, which is measured
 * from the step's point in spacings. */
static void add_stream(const slv_grid *grid, const slv_crossing *step,
                       const double corner[SLV_AXES], double factor, double weights[SLV_AXES])
{
    double distance = 0;
    for (int d = 0; d < SLV_AXES; d++)
        distance += (corner[d] - (d == step->axis ? step->side * step->distance : 0)) *
                    grid->spacing[d] * step->normal[d];
    weights[0] += factor * distance * step->normal[1];
    weights[1] -= factor * distance * step->normal[0];
}

static bool in_slit(const slv_site *site, const slv_crossing *step)
{
    slv_spot spot = slv_spot_of(step);
    return slv_is_slit(site, &spot);
}

slv_seal slv_seal_of(const slv_site *site, const slv_crossings *all, const slv_crossing *crossing)
{
    if (in_slit(site, crossing)) return (slv_seal){.used = true};
    slv_seal seal = {.used = crossing->normal[0] * crossing->normal[1] != 0};
    int across = crossing->axis, along = 1 - across;
    for (int end = -1, slot = 1; end <= 1; end += 2, slot++) {
        const slv_crossing *next = next_step(all, crossing, end);
        if (in_slit(site, next)) {
            seal.used = true;
            continue;
        }
        if (site->description->boundaries[next->boundary].kind != SLV_EQUATIONS) next = crossing;
        /* F = (psi_y, -psi_x), and the two steps that meet at a corner each give half of psi. */
        double factor = (across ? -0.5 : 0.5) * end / site->grid->spacing[along], corner[SLV_AXES];
        corner[across] = 0.5 * crossing->side;
        corner[along] = 0.5 * end;
        add_stream(site->grid, crossing, corner, factor, seal.weights[0]);
        seal.used |= next->normal[0] * next->normal[1] != 0;
        seal.points[slot] = slv_minus(next->point, crossing->point);
        corner[0] -= (double)seal.points[slot].of[0];
        corner[1] -= (double)seal.points[slot].of[1];
        add_stream(site->grid, next, corner, factor, seal.weights[slot]);
    }
    return seal;
}

#include "solver/transfer/shore.h"

#include <math.h>

static const double MOST_RATIO = 2;

static bool was_dry(const slv_excerpt *excerpt, slv_index p)
{
    return excerpt->kind[p] & SLV_WAS_DRY;
}

static double level_at(const slv_excerpt *excerpt, slv_index p, int depth)
{
    return excerpt->balanced[p * excerpt->variables + depth];
}

bool slv_has_dry_corner(const slv_donors *donors, const slv_excerpt *excerpt)
{
    for (int c = 0; c < donors->corner_count; c++)
        if (was_dry(excerpt, donors->corner[c])) return true;
    return false;
}

/* A shore may curve into a cell between its dry corners. It does so at the lowest level of the
 * points around the cell, unless that would have flooded a corner too. */
static double level_around(const slv_donors *donors, const slv_excerpt *excerpt, int depth)
{
    slv_range around = slv_range_widen(donors->box, excerpt->grid->dimension, 2 - donors->reach);
    double level = NAN;
    SLV_POINTS (at, around) {
        slv_index p = donors->point[slv_point_number(donors->box, at)];
        if (p >= 0 && !was_dry(excerpt, p)) level = fmin(level, level_at(excerpt, p, depth));
    }
    for (int c = 0; c < donors->corner_count; c++)
        if (level_at(excerpt, donors->corner[c], depth) < level) return NAN;
    return level;
}

double slv_shore_level(const slv_donors *donors, const slv_excerpt *excerpt, int depth)
{
    double sum = 0, total = 0;
    for (int c = 0; c < donors->corner_count; c++) {
        if (was_dry(excerpt, donors->corner[c])) continue;
        sum += donors->weight[c] * level_at(excerpt, donors->corner[c], depth);
        total += donors->weight[c];
    }
    if (total == 0) return level_around(donors, excerpt, depth);

    /* Ground below the level of the other corners lowers it, as ahead of a flood. */
    double wet = sum / total, level = wet;
    for (int c = 0; c < donors->corner_count; c++)
        if (was_dry(excerpt, donors->corner[c]))
            level += donors->weight[c] * fmin(level_at(excerpt, donors->corner[c], depth) - wet, 0);
    return level;
}

void slv_limit_ratios(const slv_donors *donors, const slv_excerpt *excerpt, const slv_model *model,
                      double *u)
{
    int depth = model->dry.variable;
    for (int k = 0; k < excerpt->variables; k++) {
        if (k == depth || slv_is_balanced(model, k)) continue;
        double ratio = 0;
        for (int c = 0; c < donors->corner_count; c++) {
            const double *state = excerpt->state + donors->corner[c] * excerpt->variables;
            if (!was_dry(excerpt, donors->corner[c]))
                ratio = fmax(ratio, fabs(state[k]) / state[depth]);
        }
        double most = MOST_RATIO * ratio * u[depth];
        u[k] = fmin(fmax(u[k], -most), most);
    }
}

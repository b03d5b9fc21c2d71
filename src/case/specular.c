#include "case/specular.h"

#include <math.h>

static const double SAME_SPEED = 1e-12; /* as a share of the family's largest */

/* The velocities of one family. */
typedef struct {
    const double *along[SLV_AXES];
    int axes, count;
    double noise;
} velocities;

static velocities velocities_of(const slv_description *description, const double *speeds,
                                int family)
{
    const slv_model *model = &description->model;
    velocities set = {.axes = description->grid.dimension, .count = model->families[family].count};
    for (int d = 0; d < set.axes; d++) {
        set.along[d] =
            speeds + (ptrdiff_t)d * model->variables.count + model->families[family].first;
        for (int m = 0; m < set.count; m++)
            set.noise = fmax(set.noise, SAME_SPEED * fabs(set.along[d][m]));
    }
    return set;
}

static bool are_images(const velocities *set, int axis, int a, int b)
{
    for (int d = 0; d < set->axes; d++)
        if (fabs(set->along[d][a] - (d == axis ? -1 : 1) * set->along[d][b]) > set->noise)
            return false;
    return true;
}

static void add_equation(slv_reader *reader, slv_boundary *side, int k, int image)
{
    const slv_quantity *variables = reader->description->model.variables.items;
    const int e = side->equation_count++;
    side->equations[e] = slv_subtract(reader->pool, variables[k].formula, variables[image].formula);
    side->subjects[e] = k;
    side->by_member[e] = true;
}

/* Members with one velocity, such as those of several groups, pair off in their order. */
slv_status slv_mirror_side(slv_reader *reader, const double *speeds, slv_boundary *side)
{
    const slv_model *model = &reader->description->model;
    const int axis = side->whole / 2;
    bool *is_paired;
    SLV_TAKE(reader, is_paired, model->variables.count);
    SLV_TAKE(reader, side->equations, model->variables.count);
    SLV_TAKE(reader, side->subjects, model->variables.count);
    SLV_TAKE(reader, side->by_member, model->variables.count);
    side->is_specular = false;
    for (int f = 0; f < model->family_count; f++) {
        const velocities set = velocities_of(reader->description, speeds, f);
        const int first = model->families[f].first;
        for (int a = 0; a < set.count; a++) {
            if (is_paired[first + a] || set.along[axis][a] == 0) continue;
            int b = a;
            while (b < set.count && (is_paired[first + b] || !are_images(&set, axis, a, b))) b++;
            if (b == set.count)
                return slv_refuse(reader->error, side->where,
                                  "'%s' is specular, but no member of '%s' has the mirrored "
                                  "velocity of %s",
                                  side->name, model->families[f].name,
                                  model->variables.items[first + a].name);
            is_paired[first + b] = true;
            if (a != b) add_equation(reader, side, first + b, first + a);
            if (a != b) add_equation(reader, side, first + a, first + b);
        }
    }
    return SLV_OK;
}

static bool find_lattice(const velocities *set, slv_lattice *lattice)
{
    int size = 1;
    for (int d = 0; d < set->axes; d++) {
        const double *c = set->along[d];
        int stride = 1;
        while (stride < set->count && fabs(c[stride] - c[0]) <= set->noise) stride++;
        if (stride == set->count) return false;
        const double step = c[stride] - c[0], count = round(1 - 2 * c[0] / step);
        if (!(count >= 2 && count * size <= set->count) ||
            fabs(2 * c[0] + (count - 1) * step) > count * set->noise)
            return false;
        lattice->stride[d] = stride;
        size *= lattice->count[d] = (int)count;
        for (int m = 0; m < set->count; m++)
            if (fabs(c[m] - c[0] - (m / stride % lattice->count[d]) * step) > count * set->noise)
                return false;
    }
    /* The strides must be those of a family's indices, in any order. */
    int last = 0;
    for (int d = 0; d < set->axes; d++) last += lattice->stride[d] * (lattice->count[d] - 1);
    return size == set->count && last == size - 1;
}

slv_status slv_find_lattices(slv_reader *reader, const double *speeds, const slv_boundary *solid,
                             slv_loops *loops)
{
    const slv_model *model = &reader->description->model;
    SLV_TAKE(reader, loops->lattices, model->family_count);
    for (int f = 0; f < model->family_count; f++) {
        const velocities set = velocities_of(reader->description, speeds, f);
        if (set.noise > 0 && !find_lattice(&set, &loops->lattices[f]))
            return slv_refuse(reader->error, solid->where,
                              "the solid '%s' is specular, so '%s' needs one index for each axis, "
                              "with velocities that are spread evenly about 0",
                              solid->name, model->families[f].name);
    }
    return SLV_OK;
}

#include "grid/radial.h"

#include <math.h>

enum { MOST_REACH = 3, MOST_DEGREE = 7 };

/* Lengths are in spacings. */
typedef struct {
    int power, reach;
    double first; /* the radius of point 0 */
    bool has_axis;
    int changed; /* how many points have other weights than r^m */
} ray;

/* By Euler and Maclaurin, the midpoint rule integrates r U for an even U to the order 2 n + 2 if n
 * weights change by e_i, with sum e_i (i + 1/2)^2k = -1/24, 7/960, -31/8064. The rows are n = 2 and
 * n = 3. For r^2 U the rule needs no change. */
static const double EXCESS[][MOST_REACH] = {{-97.0 / 1920, 17.0 / 1920},
                                            {-26279.0 / 483840, 4691.0 / 322560, -367.0 / 193536}};

/* The weights of the central flux at orders 3 and 5, and of the diffusive flux's three faces. */
static const double CENTRAL[][2 * MOST_REACH] = {
    {-1.0 / 12, 7.0 / 12, 7.0 / 12, -1.0 / 12},
    {1.0 / 60, -8.0 / 60, 37.0 / 60, 37.0 / 60, -8.0 / 60, 1.0 / 60}};
static const double DIFFUSIVE[] = {-1.0 / 24, 26.0 / 24, -1.0 / 24};

static ray ray_of(const slv_grid *grid, int reach)
{
    const int axis = slv_radial_axis(grid);
    const bool has_axis = slv_is_axis(grid, 2 * axis);
    return (ray){grid->radial_power, reach, grid->lo[axis] / grid->spacing[axis] + grid->offset,
                 has_axis, has_axis && grid->radial_power == 1 ? reach : 0};
}

static double raised(double r, int power)
{
    return power == 2 ? r * r : power ? r : 1;
}

/* Beyond the axis there are no points, and any radius above 0 will do. */
static double radius_of(const ray *self, slv_index i)
{
    return fmax(self->first + (double)i, 0.5);
}

static double excess_of(const ray *self, slv_index i)
{
    const bool is_changed = i >= 0 && i < self->changed && i < MOST_REACH;
    return is_changed ? EXCESS[self->reach == MOST_REACH][i] : 0;
}

static double weight_of(const ray *self, slv_index i)
{
    return raised(radius_of(self, i), self->power) + excess_of(self, i);
}

/* Of the face below point j. From an axis, a r is m + 1 times the sum of the weights within. */
static double area_of(const ray *self, slv_index j)
{
    const double r = self->first + (double)j - 0.5;
    if (!self->has_axis) return raised(fmax(r, 0.5), self->power);
    if (j <= 0) return 0;
    if (self->power == 2) return r * r - 0.25;
    double excess = 0;
    for (int i = 0; i < SLV_MIN(j, self->changed); i++) excess += excess_of(self, i);
    return r + 2 * excess / r;
}

/* In powers of the distance from a face. */
typedef struct {
    double of[MOST_DEGREE + 1];
} polynomial;

/* Multiplies by (x - root)/unit. */
static void add_factor(polynomial *p, double root, double unit)
{
    for (int n = MOST_DEGREE; n >= 0; n--)
        p->of[n] = ((n ? p->of[n - 1] : 0) - root * p->of[n]) / unit;
}

/* r^m times the polynomial that is 1 at place s and 0 at the others, of `count` places around a
 * face with the radius r. An `odd` one also changes its sign at their mirror images in the axis. */
static polynomial cardinal(const ray *self, double r, int count, int s, bool odd)
{
    const double middle = 0.5 * (count - 1), own = s - middle;
    polynomial p = {{odd && r + own == 0 ? 0 : 1}};
    if (p.of[0] == 0) return p;
    for (int n = 0; n < self->power; n++) add_factor(&p, -r, 1);
    if (odd) add_factor(&p, -r, r + own);
    for (int n = 0; n < count; n++) {
        const double other = n - middle;
        if (n == s || (odd && r + other == 0)) continue;
        add_factor(&p, other, own - other);
        if (odd) add_factor(&p, -2 * r - other, own + other + 2 * r);
    }
    return p;
}

/* The flux at face j whose differences are exactly w/r^m times the derivative of g. Between points
 * with changed weights, it makes up for the changes of all that lie beyond it. */
static double exact_flux(const ray *self, slv_index j, const polynomial *g)
{
    double flux = g->of[0] - g->of[2] / 12 + g->of[4] * (7.0 / 240) - g->of[6] * (31.0 / 1344);
    for (slv_index i = j; i < self->changed; i++) {
        double slope = 0;
        for (int n = MOST_DEGREE; n > 0; n--)
            slope = slope * ((double)(i - j) + 0.5) + n * g->of[n];
        flux -= excess_of(self, i) * slope / radius_of(self, i);
    }
    return flux;
}

/* The weight of value s in C, for a flux with the weights `plain`. Since a f + C is then exact for
 * the polynomial through the values, its error is not magnified by 1/r near the axis. */
static double correction(const ray *self, slv_index j, const double *plain, int count, int s,
                         bool odd)
{
    if (self->has_axis && j < 0) return 0;
    const polynomial g = cardinal(self, self->first + (double)j - 0.5, count, s, odd);
    return exact_flux(self, j, &g) - area_of(self, j) * plain[s];
}

static double unit_of(const slv_grid *grid)
{
    return raised(grid->spacing[slv_radial_axis(grid)], grid->radial_power);
}

double slv_radial_weight(const slv_grid *grid, int reach, slv_ijk point)
{
    const ray self = ray_of(grid, reach);
    return weight_of(&self, point.of[slv_radial_axis(grid)]) * unit_of(grid);
}

double slv_face_area(const slv_grid *grid, int reach, slv_ijk point, int axis)
{
    if (axis != slv_radial_axis(grid)) return slv_radial_weight(grid, reach, point);
    const ray self = ray_of(grid, reach);
    return area_of(&self, point.of[axis]) * unit_of(grid);
}

double slv_radial_measure(const slv_grid *grid, const double x[SLV_AXES])
{
    return raised(x[slv_radial_axis(grid)], grid->radial_power);
}

double slv_full_turn(const slv_grid *grid)
{
    return grid->radial_power ? 2 * SLV_PI * grid->radial_power : 1;
}

static double entry_of(const ray *self, int entry, slv_index j)
{
    const double area = area_of(self, j);
    const int above = entry % 2, point = entry - SLV_FLUX_CORRECTION;
    const double weight = weight_of(self, j - 1 + above);
    if (entry < SLV_HOOP_SHARE) return (area - weight) / weight;
    if (entry < SLV_PER_WEIGHT) return (0.5 - above) * self->power / radius_of(self, j - 1 + above);
    if (entry < SLV_PER_WEIGHT + 2) return 1 / weight;
    if (entry >= SLV_FLUX_CORRECTION && entry < SLV_DIFFUSIVE_CORRECTION)
        return point < 2 * self->reach
                   ? correction(self, j, CENTRAL[self->reach - 2], 2 * self->reach, point, false)
                   : 0;
    if (area == 0) return 0;
    if (entry < SLV_FLUX_CORRECTION) return 1 / area;
    /* Three values are too few for the order at the axis, unless they are known to be odd. */
    return correction(self, j, DIFFUSIVE, SLV_COUNT(DIFFUSIVE), entry - SLV_DIFFUSIVE_CORRECTION,
                      self->has_axis) /
           area;
}

void slv_tabulate_radius(const slv_grid *grid, int reach, slv_mesh *mesh, slv_arena *arena)
{
    const ray self = ray_of(grid, reach);
    const int axis = slv_radial_axis(grid);
    const slv_index margin = mesh->layout.halo + (slv_index)3 * SLV_GROUP; /* as for coordinates */
    const slv_index count = slv_range_extent(mesh->points, axis) + 2 * margin;
    for (int entry = 0; grid->radial_power && entry < SLV_RADIAL_ENTRIES; entry++) {
        double *table = SLV_NEW(arena, double, count);
        if (!table) return;
        for (slv_index j = 0; j < count; j++)
            table[j] = entry_of(&self, entry, mesh->first.of[axis] - margin + j);
        mesh->radial[entry] = table + margin;
    }
}

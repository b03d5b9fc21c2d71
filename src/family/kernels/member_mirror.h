/* A specular wall at any angle, for families whose velocities c form a lattice.
 *
 * A member that comes in takes the value at c - 2 (c.n) n, which lies between members. Those around
 * it that leave give that value by linear interpolation, relative to the bell
 * exp(-|c - u|^2/(2 T)) that has the gas's temperature and its velocity along the wall. So a gas in
 * equilibrium stays so, however coarse the lattice is. A factor that is linear in the velocity
 * along the wall and in |c|^2 then lets no mass, no such momentum and no energy pass. */
#ifndef SLV_FAMILY_KERNELS_MEMBER_MIRROR_H
#define SLV_FAMILY_KERNELS_MEMBER_MIRROR_H

#include "family/kernels/levies.h"

/* The bell may raise a value by this factor at most, since a gas far from equilibrium may have
 * much longer tails. */
static const double MOST_RISE = 30;
/* The least temperature of the bell, in squared steps of the lattice. */
static const double COLDEST_BELL = 0.5;

/* One family at one node. Members count from its first. */
typedef struct {
    int count;
    const int *counts, *strides; /* of the lattice */
    const double *c[AXES];
    double n[AXES], step[AXES];
    double outward[VARIABLES], bell[VARIABLES], f[VARIABLES];
} mirror;

/* From the values at the nearest point, which `f` has for now. */
static void find_bell(mirror *self)
{
    double mass = ABSOLUTE_FLOOR, u[AXES] = {0}, across = 0, heat = 0;
    EACH (m, self->count) {
        mass += fabs(self->f[m]);
        EACH (d, AXES) u[d] += fabs(self->f[m]) * self->c[d][m];
    }
    EACH (d, AXES) across += (u[d] /= mass) * self->n[d];
    EACH (d, AXES) u[d] -= across * self->n[d];
    EACH (m, self->count) {
        self->bell[m] = 0;
        EACH (d, AXES) self->bell[m] += (self->c[d][m] - u[d]) * (self->c[d][m] - u[d]);
        heat += fabs(self->f[m]) * self->bell[m];
    }
    heat /= AXES * mass;
    EACH (d, AXES) heat = SLV_MAX(heat, COLDEST_BELL * self->step[d] * self->step[d]);
    EACH (m, self->count) self->bell[m] = exp(-0.5 / heat * self->bell[m]);
}

/* An image beyond the lattice takes its edge. */
static double image_of(const mirror *self, int m)
{
    double share[AXES], weights = 0, value = 0, bell = 0;
    int low = 0;
    UNROLLED (d, AXES) {
        const double image = self->c[d][m] - 2 * self->outward[m] * self->n[d];
        const double position =
            SLV_MIN(SLV_MAX((image - self->c[d][0]) / self->step[d], 0), self->counts[d] - 1);
        const int below = SLV_MIN((int)position, self->counts[d] - 2);
        share[d] = position - below;
        low += below * self->strides[d];
    }
    UNROLLED (corner, 1 << AXES) {
        double weight = 1;
        int from = low;
        UNROLLED (d, AXES) {
            weight *= corner >> d & 1 ? share[d] : 1 - share[d];
            from += (corner >> d & 1) * self->strides[d];
        }
        if (self->outward[from] < 0) continue;
        weights += weight, value += weight * self->f[from], bell += weight * self->bell[from];
    }
    return bell > 0 ? value * SLV_MIN(self->bell[m] / bell, MOST_RISE / weights) : 0;
}

/* Two unit vectors along a wall, of which 2D has only the first. */
static void find_tangents(const double *normal, double tangents[2][SLV_AXES])
{
    double n[SLV_AXES] = {0}, *t = tangents[0];
    EACH (d, AXES) n[d] = normal[d];
    const int other = fabs(n[2]) > fabs(n[0]) ? 2 : 0;
    const double length = hypot(n[other], n[1]);
    t[other] = -n[1] / length, t[1] = n[other] / length, t[2 - other] = 0;
    EACH (d, SLV_AXES)
        tangents[1][d] = n[(d + 1) % 3] * t[(d + 2) % 3] - n[(d + 2) % 3] * t[(d + 1) % 3];
}

static void close_fluxes(mirror *self)
{
    double weights[AXES + 1][VARIABLES], means[VARIABLES], levy[VARIABLES], tangents[2][SLV_AXES];
    amounts kept = {.count = AXES + 1};
    find_tangents(self->n, tangents);
    EACH (a, AXES + 1) kept.weights[a] = weights[a];
    EACH (m, self->count) {
        EACH (a, AXES + 1) weights[a][m] = a == 0;
        EACH (d, AXES) {
            weights[1][m] += self->c[d][m] * self->c[d][m];
            EACH (t, AXES - 1) weights[2 + t][m] += self->c[d][m] * tangents[t][d];
        }
        const double flux = self->outward[m] * self->f[m];
        EACH (a, AXES + 1) kept.debts[a] += weights[a][m] * flux;
        means[m] = self->outward[m] < 0 ? fabs(flux) : 0;
    }
    find_levies(&kept, self->count, means, levy);
    EACH (m, self->count)
        if (self->outward[m] < 0) self->f[m] += fabs(self->f[m]) * levy[m];
}

/* Sets the values of a family's members that come in, in one lane. */
OUTLINE void reflect_family(const place *at, int family, int lane, const vec *nearest, vec *value)
{
    const int first = family_start[family];
    mirror self;
    self.count = family_start[family + 1] - first;
    self.counts = lattice_count + family * AXES, self.strides = lattice_stride + family * AXES;
    if (!self.counts[0]) return;
    EACH (d, AXES) {
        self.c[d] = speeds_of(at->uniform, d) + first;
        self.n[d] = at->n[d][lane];
        self.step[d] = self.c[d][self.strides[d]] - self.c[d][0];
    }
    EACH (m, self.count) self.f[m] = nearest[first + m][lane];
    find_bell(&self);
    EACH (m, self.count) {
        self.f[m] = value[first + m][lane];
        self.outward[m] = 0;
        EACH (d, AXES) self.outward[m] += self.c[d][m] * self.n[d];
    }
    EACH (m, self.count)
        if (self.outward[m] < 0) self.f[m] = image_of(&self, m);
    close_fluxes(&self);
    EACH (m, self.count) value[first + m][lane] = self.f[m];
}

#endif

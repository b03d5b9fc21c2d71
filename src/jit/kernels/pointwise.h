/* The generated model, and what all kernels derive from it point by point.
 *
 * model.h gives the sizes VARIABLES, AXES, REACH, ACTIVE (the variables with a source) and
 * POSITIVES, switches for the scheme, and the functions that jit/write_*.c describe. */
#ifndef SLV_JIT_KERNELS_POINTWISE_H
#define SLV_JIT_KERNELS_POINTWISE_H

#include "grid/kernels/storage.h"
#include "jit/kernels/elementary.h"

/* Large or rarely called: one copy keeps the compilation short. */
#define OUTLINE static __attribute__((noinline, unused))

/* Asks gcc to interleave independent chains of operations, as clang does by itself. */
#ifdef __clang__
#define INTERLEAVED
#else
#define INTERLEAVED __attribute__((optimize("schedule-insns", "sched-pressure", "fp-contract=off")))
#endif

#include "model.h"

enum { SQUARE = VARIABLES * VARIABLES };
/* CARRIER is the first variable that must be positive, such as a density, or else -1. */
enum { DENSITY = CARRIER < 0 ? 0 : CARRIER };
/* C has no empty arrays. */
#define AT_LEAST_1(count) ((count) + !(count))

/* Unrolled loops keep a small model's state in registers. */
#if VARIABLES <= 8
#define OVER(k, count) UNROLLED (k, count)
#else
#define OVER(k, count) EACH (k, count)
#endif

/* slv_offset, knowing which entries of an index are 0. */
INLINE ptrdiff_t offset_of(const slv_mesh *mesh, int components, slv_ijk at)
{
    UNROLLED (d, SLV_INDICES - AXES) at.of[AXES + d] = 0;
    return slv_offset(&mesh->layout, components, at);
}

/* A vector of neighbours in a row, from column i on. */
INLINE place place_of(const slv_mesh *mesh, slv_ijk row, int i, double time)
{
    place at = {.x = {load(mesh->x[0] + i)}, .t = splat(time), .uniform = mesh->uniform};
    UNROLLED (d, AXES - 1) at.x[d + 1] = splat(mesh->x[d + 1][row.of[d + 1]]);
    row.of[0] = i;
    if (STORED)
        at.stored = mesh->stored + offset_of(mesh, STORED, row), at.pitch = mesh->layout.pitch;
    return at;
}

/* The same place, with the unit vector of an axis for its normal. */
INLINE place along_axis(const place *at, int axis)
{
    place along = *at;
    EACH (d, SLV_AXES) along.n[d] = splat(d == axis);
    return along;
}

INLINE mask all_lanes(void)
{
    return ~(mask){0};
}

/* The lanes whose kind has this bit. */
INLINE mask lanes_with(const unsigned char *kind, unsigned bit)
{
    static const union {
        unsigned char bytes[SLV_GROUP][SLV_GROUP];
        mask lanes;
    } own_byte = {{{255},
                   {0, 255},
                   {0, 0, 255},
                   {0, 0, 0, 255},
                   {0, 0, 0, 0, 255},
                   {0, 0, 0, 0, 0, 255},
                   {0, 0, 0, 0, 0, 0, 255},
                   {0, 0, 0, 0, 0, 0, 0, 255}}};
    int64_t kinds = 0;
    memcpy(&kinds, kind, LANES);
    return (own_byte.lanes & (kinds & (int64_t)(bit * 0x0101010101010101U))) != 0;
}

INLINE mask is_admissible(const vec *u, const place *at)
{
    vec zero = {0}, positive[AT_LEAST_1(POSITIVES)];
    OVER (k, VARIABLES) zero = vfma(u[k], splat(0), zero); /* NaN unless all are finite */
    mask good = zero == 0;
    model_positives(u, at, positive);
    OVER (k, POSITIVES) good &= positive[k] > 0;
    return good;
}

/* Every point is wet in a model without `dry`. */
INLINE mask is_wet(const vec *u)
{
    return DRIES ? u[DEPTH] > DRY_DEPTH : all_lanes();
}

INLINE void load_state(const double *from, ptrdiff_t pitch, vec *u)
{
    OVER (k, VARIABLES) u[k] = load(from + k * pitch);
}

INLINE void copy_vectors(vec *to, const vec *from, int count)
{
    memcpy(to, from, (size_t)count * sizeof *to);
}

INLINE vec dot(const vec *a, const vec *b)
{
    vec sum = a[0] * b[0];
    OVER (k, VARIABLES - 1) sum = vfma(a[k + 1], b[k + 1], sum);
    return sum;
}

/* Raises *most to the largest lane. */
INLINE void raise_to(double *most, vec values)
{
    EACH (lane, LANES) *most = values[lane] > *most ? values[lane] : *most;
}

#endif

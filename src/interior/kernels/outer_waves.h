/* The rough flux of a model without closed-form eigenvectors; part of rough.h.
 *
 * The slowest and the fastest wave follow from the Jacobian's characteristic polynomial, and are
 * reconstructed by themselves. What remains shares one set of weights. In a gas that is the
 * contact, and the result is nearly that with all waves. */
#ifndef SLV_INTERIOR_KERNELS_OUTER_WAVES_H
#define SLV_INTERIOR_KERNELS_OUTER_WAVES_H

enum {
    OUTER = VARIABLES <= MOST_SEPARATED ? 2 : 0,
    ORDER = OUTER ? VARIABLES : 2, /* of the polynomial */
    /* With a colour they must be exact, or a part of its jump would count as sound. */
    ROOT_STEPS = COLOURED        ? 8
                 : VARIABLES > 2 ? 3
                                 : 0
};

/* Of the speeds. The spread is the root of the sum of their squared deviations. */
typedef struct {
    vec mean, spread;
} moments;

/* Sets b to the Jacobian less its mean eigenvalue, with the variables in turn. */
INLINE moments centred_jacobian(int axis, const vec *u, const place *at, vec *b)
{
    enum { N = VARIABLES };
    vec a[SQUARE], mean = {0}, square = {0};
    model_axis_jacobian(axis, u, at, a);
    OVER (i, N)
        OVER (j, N) b[i * N + j] = a[in_turn(axis, i) * N + in_turn(axis, j)];
    OVER (k, N) mean += b[k * (N + 1)];
    mean *= 1.0 / N;
    OVER (k, N) b[k * (N + 1)] -= mean;
    OVER (i, N)
        OVER (j, i + 1) square = vfma((i == j ? 1.0 : 2.0) * b[i * N + j], b[j * N + i], square);
    return (moments){mean, vsqrt(vmax(square, splat(0)))};
}

/* No centred root is larger; Samuelson's inequality. */
INLINE vec root_bound(vec spread)
{
    return sqrt((VARIABLES - 1.0) / VARIABLES) * spread;
}

/* The largest root of z^N + c[2] z^(N-2) + ... + c[N], with the signs of the roots changed if
 * `mirrored`, by Laguerre's steps. */
INLINE vec outer_root(const vec *c, vec spread, bool mirrored)
{
    vec z = root_bound(spread);
    EACH (step, ROOT_STEPS) {
        vec fall = laguerre_fall(ORDER, c + 2, mirrored, z);
        z = choose((fall > 0) & (fall <= z), z - fall, z);
    }
    return z;
}

/* Faddeev and LeVerrier's recurrence. It gives the polynomial's coefficients c, and those of the
 * adjugate of z - b, which is z^(N-1) + term[1] z^(N-2) + ... + term[N-1]. */
INLINE void expand_adjugate(const vec *b, vec (*term)[SQUARE], vec *c)
{
    enum { N = VARIABLES };
    copy_vectors(term[1], b, SQUARE);
    for (int p = 2; p <= ORDER; p++) {
        vec trace = {0};
        EACH (i, N)
            OVER (j, N) {
                if (p == N && i != j) continue;
                vec sum = b[i * N] * term[p - 1][j];
                OVER (k, N - 1) sum = vfma(b[i * N + k + 1], term[p - 1][(k + 1) * N + j], sum);
                term[p][i * N + j] = sum;
            }
        OVER (k, N) trace += term[p][k * (N + 1)];
        c[p] = trace * (-1.0 / p);
        OVER (k, N) term[p][k * (N + 1)] += c[p];
    }
}

/* At a simple root z the adjugate is the wave's projector times its own trace. Its diagonal has no
 * units, so the largest entry there picks a row and a column. Gives 0 for a multiple root. */
INLINE mask outer_vectors(vec (*term)[SQUARE], vec z, mask distinct, vec *right, vec *left)
{
    enum { N = VARIABLES };
    vec adjugate[SQUARE], trace = {0}, pivot = {0}, power = splat(1);
    EACH (i, N)
        OVER (j, N) {
            vec sum = i == j ? z + term[1][i * N + j] : term[1][i * N + j];
            OVER (p, ORDER - 2) sum = vfma(sum, z, term[p + 2][i * N + j]);
            adjugate[i * N + j] = sum;
        }
    OVER (k, N) right[k] = left[k] = splat(0);
    EACH (j, N) {
        mask better = vabs(adjugate[j * (N + 1)]) > vabs(pivot);
        trace += adjugate[j * (N + 1)];
        pivot = choose(better, adjugate[j * (N + 1)], pivot);
        OVER (k, N) {
            right[k] = choose(better, adjugate[k * N + j], right[k]);
            left[k] = choose(better, adjugate[j * N + k], left[k]);
        }
    }
    OVER (k, N - 1) power *= z;
    mask simple = distinct & (vabs(trace) > LEAST_GAPS * vabs(power));
    vec over_trace = 1 / trace, over_pivot = 1 / pivot;
    OVER (k, N) {
        left[k] = choose(simple, left[k] * over_trace, splat(0));
        right[k] = choose(simple, right[k] * over_pivot, splat(0));
    }
    return simple;
}

/* Reconstructs all variables with one set of weights for each wind. */
INLINE void add_together(rough_face *face, treatment how, vec top)
{
    vec part[2][VARIABLES], unit[VARIABLES];
    OVER (k, VARIABLES) {
        vec size = top * face->size[k];
        unit[k] = 1 / vfma(size, size, splat(ABSOLUTE_FLOOR));
    }
    UNROLLED (wind, 2) {
        vec all[REACH];
        slopes split[VARIABLES];
        smoothness own[VARIABLES];
        UNROLLED (r, REACH) all[r] = splat(SOFTNESS * SOFTNESS);
        EACH (k, VARIABLES) {
            split[k] = with_the_wind(&face->change[k], how.speed, wind);
            own[k] = measure_slopes(split[k], splat(0));
            UNROLLED (r, REACH) all[r] = vfma(unit[k], own[k].indicator[r], all[r]);
        }
        weights w = weights_of(all);
        w = (weights){{w.of[0] / w.sum, w.of[1] / w.sum}, splat(1)};
        OVER (k, VARIABLES) part[wind][k] = increment(split[k], own[k], w);
    }
    OVER (k, VARIABLES) face->flux[k] += both_winds(&face->change[k], how, part[0][k], part[1][k]);
}

/* The centred speeds: the slowest, the fastest, and bounds on the others. Returns where both outer
 * waves were found. */
INLINE mask find_outer_waves(const vec *b, moments m, vec *z, vec (*right)[VARIABLES],
                             vec (*left)[VARIABLES])
{
    enum { INNER = VARIABLES - 2 };
    z[1] = z[3] = root_bound(m.spread), z[0] = z[2] = -z[1];
    if (!OUTER) return (mask){0};
    vec term[ORDER + 1][SQUARE], c[ORDER + 1];
    expand_adjugate(b, term, c);
    z[0] = -outer_root(c, m.spread, true), z[1] = outer_root(c, m.spread, false);
    mask both = all_lanes(), distinct = m.spread > LEAST_SPREAD * vabs(m.mean);
    EACH (w, OUTER) both &= outer_vectors(term, z[w], distinct, right[w], left[w]);
    /* Samuelson's bound again. The margin keeps a root of round-off out of it. */
    vec centre = (z[0] + z[1]) * (-1.0 / AT_LEAST_1(INNER));
    vec square = (1 - 1e-6) * m.spread * m.spread - (z[0] * z[0] + z[1] * z[1]);
    square = vmax(square - (double)INNER * centre * centre, splat(0));
    vec reach = INNER > 1 ? vsqrt(square * ((INNER - 1.0) / AT_LEAST_1(INNER))) : splat(0);
    z[2] = centre - reach, z[3] = centre + reach;
    return both;
}

/* Of the speeds at the face's mean state, at its two points, and at its inner states. */
typedef struct {
    moments mean, ends[2], inner[2];
} face_moments;

enum { SPEEDS = VARIABLES < 4 ? VARIABLES : 4 };

/* Each speed keeps its place within the spread from one state to another. */
INLINE void move_speeds(const vec *z, moments from, const moments *to, vec (*speeds)[VARIABLES])
{
    vec per_spread = choose(from.spread > 0, 1 / from.spread, splat(0));
    UNROLLED (e, 2)
        UNROLLED (w, SPEEDS) speeds[e][w] = vfma(z[w] * per_spread, to[e].spread, to[e].mean);
}

/* Here the face's variables are in turn, so one copy serves all axes. */
OUTLINE void add_waves_in_turn(const vec *b, const face_moments *m, rough_face *face)
{
    enum { N = VARIABLES };
    vec z[4], right[2][N], left[2][N], ends[2][N], amplitude[2];
    treatment how[SPEEDS];
    mask separated = find_outer_waves(b, m->mean, z, right, left);
    move_speeds(z, m->mean, m->ends, ends);
    vec top = split_locally(ends, SPEEDS, face->alpha, how);
    changes wave[2] = {0};
    vec size[2] = {0};
    EACH (w, OUTER)
        OVER (k, N) project(face, k, left[w][k], &wave[w], &size[w]);
    EACH (k, OUTER ? N : 0)
        UNROLLED (s, STENCIL - 1) {
            changes *rest = &face->change[k];
            rest->flux[s] -= right[0][k] * wave[0].flux[s] + right[1][k] * wave[1].flux[s];
            rest->state[s] -= right[0][k] * wave[0].state[s] + right[1][k] * wave[1].state[s];
        }
    if (!CONSTANT_JACOBIAN && any(face->strong)) {
        vec inner[2][N], strength[4] = {0};
        EACH (k, N) {
            vec per_size = 1 / face->size[k];
            UNROLLED (w, OUTER)
                strength[w] =
                    vmax(vabs(right[w][k] * wave[w].state[MIDDLE]) * per_size, strength[w]);
            strength[2] = vmax(vabs(face->change[k].state[MIDDLE]) * per_size, strength[2]);
        }
        strength[3] = strength[2];
        move_speeds(z, m->mean, m->inner, inner);
        heed_turning(face, ends, inner, strength, SPEEDS, how);
    }
    EACH (w, OUTER) amplitude[w] = amplitude_of(&wave[w], how[w], top * size[w]);
    OVER (k, OUTER ? N : 0)
        face->flux[k] += right[0][k] * amplitude[0] + right[1][k] * amplitude[1];
    if (N == 2 && !any(~separated)) return;
    treatment rest = {.order = splat(1)};
    UNROLLED (w, SPEEDS) {
        mask counts = w < 2 ? ~separated : all_lanes();
        rest.speed = choose(counts, vmax(how[w].speed, rest.speed), rest.speed);
        rest.order = choose(counts, vmin(how[w].order, rest.order), rest.order);
    }
    vec kept[N];
    copy_vectors(kept, face->flux, N);
    add_together(face, rest, top);
    EACH (k, N == 2 ? N : 0) face->flux[k] = choose(separated, kept[k], face->flux[k]);
}

INLINE void exchange_partners(int axis, rough_face *face)
{
    OVER (k, VARIABLES) {
        int other = in_turn(axis, k);
        if (other <= k) continue;
        changes change = face->change[k];
        vec size = face->size[k], flux = face->flux[k];
        face->change[k] = face->change[other], face->change[other] = change;
        face->size[k] = face->size[other], face->size[other] = size;
        face->flux[k] = face->flux[other], face->flux[other] = flux;
    }
}

INLINE void add_waves(int axis, const place *at, rough_face *face)
{
    vec b[SQUARE], inner[2][VARIABLES];
    face_moments m = {0};
    inner_states(face, inner);
    EACH (e, CONSTANT_JACOBIAN || !any(face->strong) ? 2 : 4)
        *(e < 2 ? &m.ends[e] : &m.inner[e - 2]) =
            centred_jacobian(axis, e < 2 ? face->state[e] : inner[e - 2], at, b);
    m.mean = centred_jacobian(axis, face->mean, at, b);
    exchange_partners(axis, face);
    add_waves_in_turn(b, &m, face);
    exchange_partners(axis, face);
}

#endif

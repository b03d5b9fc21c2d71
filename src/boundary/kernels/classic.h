/* The extrapolation that the paper prints (section 3.3), which it takes from Tan and Shu. */
#ifndef SLV_BOUNDARY_KERNELS_CLASSIC_H
#define SLV_BOUNDARY_KERNELS_CLASSIC_H

#include "boundary/kernels/waves.h"

/* Each wave blends the polynomials of degree 0, 1 and 2 through the three nearest points on its
 * line, with the weights h^2, h and 1 - h - h^2. Unless they are to stay linear, each is divided by
 * its polynomial's squared roughness. The result replaces the fit along that line. */
OUTLINE void classic_extrapolation(const slv_mesh *mesh, const slv_batch *batch,
                                   const double *field, expansion *fit)
{
    const batch_state *self = batch->state;
    state line[3], term[3] = {0};
    EACH (depth, 3) gather_inner(mesh, batch, field, depth, line[depth]);
    wave_set waves;
    find_waves(line[0], &self->at, self->scale, &waves);
    vec h = {0}, distance = {0}, inward = {0};
    mask has_line = {0};
    EACH (lane, LANES) {
        const slv_boundary_node *node = node_in(batch, lane);
        h[lane] = mesh->spacing[node->axis], distance[lane] = node->distance;
        inward[lane] = -node->side, has_line[lane] = -node->has_line;
    }
    EACH (wave, VARIABLES) {
        vec size = {0}, v[3];
        EACH (k, VARIABLES) size = vmax(vabs(waves.left[wave][k]), size);
        EACH (depth, 3) v[depth] = dot(waves.left[wave], line[depth]) / size;
        vec first = v[1] - v[0], second = v[2] - v[1] - first;
        vec rough[3] = {h * h, first * first,
                        (first - second) * (first - second) + 13.0 / 12 * second * second};
        vec weight[3] = {h * h, h, 1 - h - h * h}, sum = {0};
        EACH (r, 3) {
            vec penalty = LINEAR_WEIGHTS ? splat(1) : EXTRAPOLATION_EPSILON + rough[r];
            sum += weight[r] /= penalty * penalty;
        }
        first *= (weight[1] + weight[2]) / sum, second *= weight[2] / sum;
        /* v0 + z first + z (z - 1) second/2, and its derivatives, at z = -distance. */
        vec at[3] = {v[0] - distance * first + 0.5 * distance * (distance + 1) * second,
                     first - (distance + 0.5) * second, second};
        EACH (r, 3) add_multiple(term[r], at[r] * size, waves.right[wave]);
    }
    EACH (k, VARIABLES) {
        fit->of[0][k] = choose(has_line, term[0][k], fit->of[0][k]);
        EACH (d, AXES) {
            mask here = has_line & lies_along(batch, d);
            vec *curvature = fit->of[JET + d * AXES - d * (d - 1) / 2];
            fit->of[1 + d][k] = choose(here, term[1][k] * inward / h, fit->of[1 + d][k]);
            curvature[k] = choose(here, term[2][k] / (h * h), curvature[k]);
        }
        EACH (g, REACH) {
            vec z = distance - (g + 1.0), *ghost = &fit->of[FIRST_GHOST + g][k];
            *ghost = choose(has_line, term[0][k] + z * (term[1][k] + 0.5 * z * term[2][k]), *ghost);
        }
    }
}

#endif

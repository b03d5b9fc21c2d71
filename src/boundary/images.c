#include "boundary/images.h"

#include "base/vectors.h"

#include <math.h>

/* Multilinear over the corners in sight of the cell that holds `z`; with none, the
 * nearest point. */
static slv_image interpolate(slv_site *site, const slv_spot *spot, const slv_eye *eye,
                             const double z[SLV_AXES])
{
    slv_image image = {0};
    double total = 0;
    bool in_range = slv_largest((double[]){fabs(z[0]), fabs(z[1]), fabs(z[2])}) < SLV_FARTHEST;
    for (int corner = 0; in_range && corner < 1 << site->grid->dimension; corner++) {
        slv_ijk shift;
        double weight = 1;
        for (int d = 0; d < SLV_AXES; d++) {
            shift.of[d] = (slv_index)floor(z[d]) + (corner >> d & 1);
            weight *= 1 - fabs(z[d] - (double)shift.of[d]);
        }
        if (weight < SLV_TIE || !slv_site_sees(site, spot, eye, shift)) continue;
        slv_site_reads(site, spot, shift);
        image.points[image.count] = slv_shift_of(shift);
        total += image.weights[image.count++] = weight;
    }
    for (int n = 0; n < image.count; n++) image.weights[n] /= total;
    return image;
}

/* `depth` is that of the image, as a length. */
static double excess_depth(const slv_site *site, const slv_spot *spot, const slv_image *image,
                           double depth)
{
    double mean = 0;
    for (int n = 0; n < image->count; n++)
        for (int d = 0; d < site->grid->dimension; d++)
            mean += image->weights[n] * (spot->offset[d] - image->points[n].of[d]) *
                    site->grid->spacing[d] * spot->normal[d];
    return mean > (1 + SLV_TIE) * depth ? 1 - depth / mean : 0;
}

/* Only bodies in space do. On a ramp in the plane, pressure and density come out better with the
 * excess left in, and a wall that follows the grid is treated as it is there. */
static bool drops_excess(const slv_site *site, const slv_spot *spot)
{
    return site->grid->radial_power ||
           !(slv_site_is_plane(site, spot->normal) || slv_is_aligned(spot->normal, spot->axis));
}

const slv_image *slv_images_at(slv_site *site, const slv_spot *spot)
{
    slv_image images[SLV_MAX_REACH];
    const double *spacing = site->grid->spacing;
    const slv_eye own = slv_site_eye(site, spot), *eye = &own;
    for (int g = 0; g < site->reach; g++) {
        double z[SLV_AXES] = {0};
        z[spot->axis] = spot->side * (g + 1);
        double depth = (z[spot->axis] - spot->offset[spot->axis]) * spacing[spot->axis] *
                       spot->normal[spot->axis];
        for (int d = 0; d < site->grid->dimension; d++)
            z[d] -= 2 * depth * spot->normal[d] / spacing[d];
        images[g] = interpolate(site, spot, eye, z);
        if (drops_excess(site, spot))
            images[g].excess_depth = excess_depth(site, spot, &images[g], depth);
    }
    const slv_known *same = slv_recall(&site->images, images, (size_t)site->reach * sizeof *images);
    return same ? (const slv_image *)same->key : NULL;
}

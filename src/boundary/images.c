#include "boundary/images.h"

#include <math.h>

/* Bilinear over the corners in sight of the cell that holds `z`; with none, the nearest point. */
static slv_image interpolate(slv_site *site, const slv_spot *spot, const double eye[SLV_AXES],
                             const double z[SLV_AXES])
{
    slv_image image = {0};
    double total = 0;
    bool in_range = fmax(fabs(z[0]), fabs(z[1])) < SLV_FARTHEST;
    for (int corner = 0; in_range && corner < 4; corner++) {
        slv_ijk shift = {
            {(slv_index)floor(z[0]) + corner % 2, (slv_index)floor(z[1]) + corner / 2}};
        double weight =
            (1 - fabs(z[0] - (double)shift.of[0])) * (1 - fabs(z[1] - (double)shift.of[1]));
        if (weight < SLV_TIE || !slv_site_sees(site, spot, eye, shift)) continue;
        slv_site_reads(site, spot, shift);
        image.points[image.count] = shift;
        total += image.weights[image.count++] = weight;
    }
    for (int n = 0; n < image.count; n++) image.weights[n] /= total;
    return image;
}

void slv_images_at(slv_site *site, const slv_spot *spot, slv_image images[SLV_MAX_REACH])
{
    const double *spacing = site->grid->spacing;
    double eye[SLV_AXES];
    slv_site_eye(site, spot, eye);
    for (int g = 0; g < site->reach; g++) {
        double z[SLV_AXES] = {0};
        z[spot->axis] = spot->side * (g + 1);
        double depth = (z[spot->axis] - spot->offset[spot->axis]) * spacing[spot->axis] *
                       spot->normal[spot->axis];
        for (int d = 0; d < site->grid->dimension; d++)
            z[d] -= 2 * depth * spot->normal[d] / spacing[d];
        images[g] = interpolate(site, spot, eye, z);
    }
}

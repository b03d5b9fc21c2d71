/* Palettes are paths through Oklab (Ottosson, 2020), where equal distances look equal. */
#include "plot/colors.h"

#include <math.h>

enum { KNOTS = 7 };

/* Chroma and hue (in degrees) at evenly spaced knots, chosen to stay inside sRGB. */
typedef struct {
    double first_lightness, last_lightness, chroma[KNOTS], hue[KNOTS];
} path;

static const path sea = {0.27,
                         0.94,
                         {0.115, 0.115, 0.10, 0.095, 0.135, 0.17, 0.17},
                         {305, 276, 240, 198, 160, 130, 104}};
static const path fire = {
    0.13, 0.97, {0.035, 0.105, 0.15, 0.18, 0.18, 0.15, 0.07}, {280, 303, 335, 370, 402, 436, 462}};
static const path cold = {
    0.97, 0.38, {0, 0.042, 0.08, 0.108, 0.125, 0.135, 0.125}, {228, 230, 234, 241, 249, 256, 261}};
static const path warm = {
    0.97, 0.38, {0, 0.05, 0.10, 0.14, 0.165, 0.165, 0.14}, {58, 55, 49, 41, 33, 25, 19}};
static const path relief = {
    0.56, 0.92, {0.06, 0.064, 0.066, 0.064, 0.06, 0.055, 0.048}, {70, 73, 77, 80, 83, 86, 89}};
static const path gray = {1, 0.1, {0}, {0}};

/* Schlieren darken as 1 - exp(-c s), so that weak waves show beside strong shocks. */
static const double shadow_contrast = 3.5;

static slv_color encode(double linear)
{
    linear = fmin(fmax(linear, 0), 1);
    double coded = linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
    return (slv_color)lround(255 * coded);
}

static slv_color from_oklab(double lightness, double a, double b)
{
    double l = pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
    double m = pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
    double s = pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
    return encode(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s) << 16 |
           encode(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s) << 8 |
           encode(-0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s);
}

static slv_color along(const path *way, double share)
{
    int k = SLV_MIN((int)(share * (KNOTS - 1)), KNOTS - 2);
    double w = share * (KNOTS - 1) - k;
    double chroma = (1 - w) * way->chroma[k] + w * way->chroma[k + 1];
    double hue = ((1 - w) * way->hue[k] + w * way->hue[k + 1]) * SLV_PI / 180;
    double lightness = (1 - share) * way->first_lightness + share * way->last_lightness;
    return from_oklab(lightness, chroma * cos(hue), chroma * sin(hue));
}

static slv_color color_at(slv_palette palette, double share)
{
    switch (palette) {
    case SLV_FIRE: return along(&fire, share);
    case SLV_DIVERGING: return along(share < 0.5 ? &cold : &warm, fabs(2 * share - 1));
    case SLV_RELIEF: return along(&relief, share);
    case SLV_GRAY: return along(&gray, share);
    case SLV_SHADOW: return along(&gray, expm1(-shadow_contrast * share) / expm1(-shadow_contrast));
    default: return along(&sea, share);
    }
}

slv_shades slv_palette_shades(slv_palette palette)
{
    slv_shades shades;
    for (int k = 0; k < SLV_SHADES; k++) shades.shade[k] = color_at(palette, k / (SLV_SHADES - 1.));
    return shades;
}

slv_color slv_line_color(size_t k)
{
    /* Okabe and Ito's colours, which stay distinct under colour blindness, less their yellow. */
    static const slv_color colors[] = {0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7,
                                       0xE69F00, 0x56B4E9, 0x666666};
    return colors[k % SLV_COUNT(colors)];
}

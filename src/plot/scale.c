#include "plot/scale.h"

#include "base/number.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MINUS "−"

/* Values that agree to this share of their size differ by round-off alone. */
static const double round_off = 1e-13;
/* A smaller span would underflow when ticks are computed. */
static const double least_span = 1e-290;
/* Labels longer than this give up a common offset or power of ten. */
enum { MOST_DIGITS = 5 };

double slv_scale_value(slv_scale scale, double share)
{
    if (scale.logarithmic) return scale.lo * pow(scale.hi / scale.lo, share);
    return scale.lo + share * (scale.hi - scale.lo);
}

bool slv_scale_is_flat(slv_scale scale, double noise)
{
    double size = fmax(fabs(scale.lo), fabs(scale.hi));
    return !(scale.hi - scale.lo > fmax(fmax(noise, round_off * size), least_span));
}

slv_scale slv_scale_widen(slv_scale scale, double noise, double margin)
{
    bool logarithmic = scale.logarithmic;
    if (scale.lo > scale.hi) return (slv_scale){logarithmic ? 0.1 : -1, 1, logarithmic};
    scale.lo = fmin(fmax(scale.lo, -SLV_GREATEST_VALUE), SLV_GREATEST_VALUE);
    scale.hi = fmin(fmax(scale.hi, -SLV_GREATEST_VALUE), SLV_GREATEST_VALUE);
    if (logarithmic) scale.lo = fmax(scale.lo, fmax(scale.hi / SLV_WIDEST_RATIO, least_span));
    bool flat = slv_scale_is_flat(scale, noise);
    if (!flat && margin == 0) return scale;
    if (!flat)
        return (slv_scale){slv_scale_value(scale, -margin), slv_scale_value(scale, 1 + margin),
                           logarithmic};
    double middle = slv_scale_value(scale, 0.5);
    if (logarithmic) return (slv_scale){middle / 2, middle * 2, true};
    if (fabs(middle) <= fmax(noise, least_span / round_off)) return (slv_scale){-1, 1, false};
    return (slv_scale){middle - 0.1 * fabs(middle), middle + 0.1 * fabs(middle), false};
}

static void append(slv_label *label, const char *text)
{
    size_t size = strlen(label->text);
    snprintf(label->text + size, sizeof label->text - size, "%s", text);
}

static void append_power(slv_label *label, int exponent)
{
    static const char *const raised[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    char digits[16];
    snprintf(digits, sizeof digits, "%d", exponent);
    append(label, "10");
    for (const char *c = digits; *c; c++) append(label, *c == '-' ? "⁻" : raised[*c - '0']);
}

slv_label slv_number_label(double value, int digits)
{
    slv_label label = {""};
    slv_digits plain = slv_rounded(fabs(value), digits);
    char *exponent = strchr(plain.text, 'e');
    if (value < 0) append(&label, MINUS);
    if (exponent) *exponent = '\0';
    if (!exponent || strcmp(plain.text, "1") != 0) {
        append(&label, plain.text);
        if (exponent) append(&label, "×");
    }
    if (exponent) append_power(&label, (int)strtol(exponent + 1, NULL, 10));
    return label;
}

static int decade(double value)
{
    return (int)floor(log10(value) + 1e-9);
}

/* The whole number `units` times 10^exponent, with as many decimals as the exponent asks for. */
static slv_label decimal_label(double units, int exponent)
{
    slv_label label;
    int decimals = SLV_MAX(-exponent, 0);
    long long whole = llround(fabs(units) * pow(10, exponent + decimals));
    long long one = llround(pow(10, decimals));
    snprintf(label.text, sizeof label.text, "%s%lld%s%.*lld", units < 0 ? MINUS : "", whole / one,
             decimals && whole ? "." : "", whole ? decimals : 0, whole % one);
    return label;
}

static void add_tick(slv_ticks *ticks, double value, slv_label label)
{
    if (ticks->count == SLV_MOST_TICKS) return;
    ticks->value[ticks->count] = value;
    ticks->label[ticks->count++] = label;
}

/* The multiples of a step that lie on a scale are first * step to last * step. */
static void find_multiples(slv_scale scale, double step, double *first, double *last)
{
    const double slack = 1e-6; /* keeps a tick that round-off has pushed past the end */
    *first = ceil(scale.lo / step - slack);
    *last = floor(scale.hi / step + slack);
}

static void linear_ticks(slv_scale scale, int most, slv_ticks *ticks)
{
    static const int factors[] = {1, 2, 5};
    double span = scale.hi - scale.lo, offset = 0, first, last;
    if (fmin(fabs(scale.lo), fabs(scale.hi)) > span * pow(10, MOST_DIGITS - 2)) {
        double unit = pow(10, decade(span) + 2);
        offset = round(scale.lo / unit) * unit;
        scale.lo -= offset;
        scale.hi -= offset;
    }
    int exponent = decade(span / most) - 1, k = 0;
    do {
        k = (k + 1) % 3;
        exponent += k == 0;
        find_multiples(scale, factors[k] * pow(10, exponent), &first, &last);
    } while (last - first >= most);

    int size = decade(fmax(fabs(scale.lo), fabs(scale.hi)));
    int common = size >= MOST_DIGITS || (size < -1 && exponent < 2 - MOST_DIGITS) ? size : 0;
    for (int n = 0; n <= (int)(last - first); n++) {
        double units = (first + n) * factors[k];
        add_tick(ticks, offset + units * pow(10, exponent),
                 decimal_label(units, exponent - common));
    }
    if (common) {
        append(&ticks->note, "×");
        append_power(&ticks->note, common);
    }
    if (offset != 0) {
        append(&ticks->note, offset > 0 ? " + " : " " MINUS " ");
        append(&ticks->note, slv_number_label(fabs(offset), 15).text);
    }
}

static void logarithmic_ticks(slv_scale scale, int most, slv_ticks *ticks)
{
    int first = decade(scale.lo), last = decade(scale.hi);
    double decades = log10(scale.hi / scale.lo);
    int every = SLV_MAX((int)ceil(decades / most), 1);
    bool plain = first >= -3 && last <= 3, between = 3 * decades <= most || decades < 1.5;
    for (int exponent = first; exponent <= last; exponent++)
        for (int digit = 1; digit <= (decades <= 8 ? 9 : 1); digit++) {
            double value = digit * pow(10, exponent), share = slv_scale_share(scale, value);
            bool named = digit == 1 ? exponent % every == 0 : between && (digit == 2 || digit == 5);
            if (share < -1e-9 || share > 1 + 1e-9 || (!named && decades > 40)) continue;
            slv_label label = {""};
            if (named && plain) {
                label = decimal_label(digit, exponent);
            } else if (named) {
                append(&label, digit == 1 ? "" : digit == 2 ? "2×" : "5×");
                append_power(&label, exponent);
            }
            add_tick(ticks, value, label);
        }
}

void slv_scale_ticks(slv_scale scale, int most, slv_ticks *ticks)
{
    ticks->count = 0;
    ticks->note = (slv_label){""};
    most = SLV_MIN(SLV_MAX(most, 2), 11);
    if (!(scale.hi - scale.lo > least_span) || !isfinite(scale.hi - scale.lo)) return;
    /* Over less than a factor of six, 1, 2 and 5 may leave fewer than two labels. */
    if (scale.logarithmic && scale.hi > 6 * scale.lo)
        logarithmic_ticks(scale, most, ticks);
    else
        linear_ticks(scale, most, ticks);
}

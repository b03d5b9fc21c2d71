/* Ticks, their labels, and the palettes. */
#include "support/check.h"

#include "plot/colors.h"
#include "plot/scale.h"

static void assert_labels(slv_scale scale, int most, const char *expected)
{
    slv_ticks ticks;
    slv_text joined = {0};
    slv_scale_ticks(scale, most, &ticks);
    for (int k = 0; k < ticks.count; k++)
        if (*ticks.label[k].text) slv_text_add(&joined, "%s ", ticks.label[k].text);
    slv_text_add(&joined, "|%s", ticks.note.text);
    assert_string_equal(joined.data, expected);
    slv_text_free(&joined);
}

static void labels_are_round_and_short(void **state)
{
    (void)state;
    assert_labels((slv_scale){0, 1, false}, 6, "0 0.2 0.4 0.6 0.8 1.0 |");
    assert_labels((slv_scale){-1.1, 1.1, false}, 6, "−1.0 −0.5 0 0.5 1.0 |");
    assert_labels((slv_scale){3, 970, false}, 5, "200 400 600 800 |");
    assert_labels((slv_scale){0, 3e-12, false}, 4, "0 1 2 3 |×10⁻¹²");
    assert_labels((slv_scale){1e6, 2e6, false}, 3, "1.0 1.5 2.0 |×10⁶");
    assert_labels((slv_scale){1 - 2e-9, 1 + 2e-9, false}, 3, "−2 0 2 |×10⁻⁹ + 1");
    assert_labels((slv_scale){2e-9, 3e-6, true}, 6, "10⁻⁸ 10⁻⁷ 10⁻⁶ |");
    assert_labels((slv_scale){0.006, 0.06, true}, 6, "0.01 0.02 0.05 |");
}

static void any_range_gets_distinct_ticks_inside_it(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 20000; trial++) {
        bool logarithmic = trial % 2;
        double lo = pow(10, random_between(&seed, -100, 100));
        double hi = lo * (1 + pow(10, random_between(&seed, -12, 30)));
        slv_scale scale = {lo, hi, logarithmic};
        if (trial % 4 == 2)
            scale = (slv_scale){-hi, random_between(&seed, -1, 1) < 0 ? lo : -lo, 0};
        slv_ticks ticks;
        slv_scale_ticks(scale, 7, &ticks);
        int named = 0;
        const char *last = "";
        for (int k = 0; k < ticks.count; k++) {
            assert_between(slv_scale_share(scale, ticks.value[k]), -1e-3, 1 + 1e-3);
            if (!*ticks.label[k].text) continue;
            assert_string_not_equal(ticks.label[k].text, last);
            last = ticks.label[k].text;
            named++;
        }
        assert_between(named, 2, 8);
    }
}

static double linear(slv_color color, int shift)
{
    double coded = (color >> shift & 255) / 255.;
    return coded <= 0.04045 ? coded / 12.92 : pow((coded + 0.055) / 1.055, 2.4);
}

/* CIE L*, a measure that the palettes were not built in. */
static double lightness(slv_color color)
{
    double y = 0.2126 * linear(color, 16) + 0.7152 * linear(color, 8) + 0.0722 * linear(color, 0);
    return y > 0.008856 ? 116 * cbrt(y) - 16 : 903.3 * y;
}

static void assert_even_steps(const slv_color *shades, int count)
{
    enum { STEP = 16 };
    double mean = (lightness(shades[count - 1]) - lightness(shades[0])) / (count - 1) * STEP;
    for (int k = 0; k + STEP < count; k++)
        assert_between((lightness(shades[k + STEP]) - lightness(shades[k])) / mean, 0.7, 1.3);
}

static void lightness_changes_evenly(void **state)
{
    (void)state;
    slv_shades sea = slv_palette_shades(SLV_SEA), fire = slv_palette_shades(SLV_FIRE);
    slv_shades both = slv_palette_shades(SLV_DIVERGING);
    assert_even_steps(sea.shade, SLV_SHADES);
    assert_even_steps(fire.shade + 16, SLV_SHADES - 16); /* the two measures part near black */
    assert_even_steps(both.shade, SLV_SHADES / 2);
    assert_even_steps(both.shade + SLV_SHADES / 2, SLV_SHADES / 2);
    for (int k = 0; k < SLV_SHADES; k++)
        assert_near(lightness(both.shade[k]), lightness(both.shade[SLV_SHADES - 1 - k]), 3);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(labels_are_round_and_short),
                                       cmocka_unit_test(any_range_gets_distinct_ticks_inside_it),
                                       cmocka_unit_test(lightness_changes_evenly)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

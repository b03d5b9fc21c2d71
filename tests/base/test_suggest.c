#include "base/suggest.h"
#include "support/check.h"

static slv_suggestion nearest_to(const char *typed)
{
    static const char *const known[] = {"cfl", "gamma", "Ta", "order", "border", "spacing", "u"};
    slv_suggestion nearest = {.typed = typed};
    for (size_t k = 0; k < SLV_COUNT(known); k++) slv_suggest(&nearest, known[k]);
    return nearest;
}

static void slips_find_their_name(void **state)
{
    (void)state;
    static const char *const cases[][2] = {
        {"cfll", "cfl"}, {"clf", "cfl"},      {"gama", "gamma"},     {"TA", "Ta"},
        {"U", "u"},      {"bordr", "border"}, {"spaceng", "spacing"}};
    for (size_t k = 0; k < SLV_COUNT(cases); k++)
        assert_string_equal(nearest_to(cases[k][0]).best, cases[k][1]);
    assert_string_equal(nearest_to("cfll").hint, "; did you mean 'cfl'?");
}

static void unlike_names_get_no_hint(void **state)
{
    (void)state;
    static const char *const cases[] = {"v", "", "viscosity"};
    for (size_t k = 0; k < SLV_COUNT(cases); k++) {
        assert_null(nearest_to(cases[k]).best);
        assert_string_equal(nearest_to(cases[k]).hint, "");
    }
    assert_true(slv_resembles("Gamma", "gamma"));
    assert_false(slv_resembles("q", "K"));
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(slips_find_their_name),
        cmocka_unit_test(unlike_names_get_no_hint),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

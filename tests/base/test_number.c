#include "base/number.h"
#include "support/check.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

static void numbers_are_written_as_people_write_them(void **state)
{
    (void)state;
    static const struct {
        double value;
        const char *text;
    } cases[] = {{0, "0"},
                 {-0.0, "-0"},
                 {0.1, "0.1"},
                 {-25, "-25"},
                 {1200, "1200"},
                 {0.1 + 0.2, "0.30000000000000004"},
                 {1e-4, "0.0001"},
                 {1e-5, "1e-05"},
                 {1e15, "1000000000000000"},
                 {1e16, "1e+16"},
                 {1e23, "1e+23"},
                 {DBL_MAX, "1.7976931348623157e+308"},
                 {DBL_TRUE_MIN, "5e-324"},
                 {-INFINITY, "-inf"},
                 {NAN, "nan"}};
    for (size_t k = 0; k < SLV_COUNT(cases); k++) {
        char text[SLV_NUMBER_SIZE];
        assert_int_equal(slv_write_number(cases[k].value, text), strlen(cases[k].text));
        assert_string_equal(text, cases[k].text);
    }
    assert_string_equal(slv_rounded(-2.0 / 3, 3).text, "-0.667");
    assert_string_equal(slv_rounded(9.96e-8, 1).text, "1e-07");
}

static void assert_shortest(double value)
{
    char text[SLV_NUMBER_SIZE], shorter[2 * SLV_NUMBER_SIZE];
    const size_t length = slv_write_number(value, text);
    double back = NAN;
    assert_int_equal(slv_read_number(text, &back), length);
    assert_true(back == value && strtod(text, NULL) == value);
    int digits = 0, significant = 0;
    for (const char *c = text + strspn(text, "0."); *c && *c != 'e'; c++) {
        digits += *c != '.';
        if (*c > '0') significant = digits;
    }
    if (significant == 1) return;
    snprintf(shorter, sizeof shorter, "%.*e", significant - 2, value);
    assert_true(strtod(shorter, NULL) != value);
}

static void digits_are_the_fewest_that_read_back(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int exponent = -1074; exponent <= 1023; exponent++) {
        assert_shortest(ldexp(1, exponent));
        for (int k = 0; k < 8; k++) assert_shortest(ldexp(random_between(&seed, 1, 2), exponent));
    }
    for (int k = 1; k < 5000; k++) assert_shortest(k / 1000.0);
}

static void reading_stops_where_the_number_ends(void **state)
{
    (void)state;
    static const struct {
        const char *text;
        size_t length;
        double value;
    } cases[] = {{"1d-3", 4, 1e-3},
                 {"-.5x", 3, -0.5},
                 {"+3.", 3, 3},
                 {"2e", 1, 2},
                 {"2e+x", 1, 2},
                 {"1,5", 1, 1},
                 {"1.2.3", 3, 1.2},
                 {"0x10", 1, 0},
                 {"007.50E+01", 10, 75},
                 {"1e99999999999999", 16, INFINITY},
                 {".", 0, 0},
                 {"-", 0, 0},
                 {"nan", 0, 0},
                 {"", 0, 0}};
    for (size_t k = 0; k < SLV_COUNT(cases); k++) {
        double value = 0;
        assert_int_equal(slv_read_number(cases[k].text, &value), cases[k].length);
        assert_true(value == cases[k].value);
    }
}

static void a_distant_digit_breaks_a_tie(void **state)
{
    (void)state;
    slv_text text = {0};
    double value = 0;
    slv_text_add(&text, "9007199254740993.%02000d", 0);
    slv_read_number(text.data, &value);
    assert_true(value == 0x1p53);
    slv_text_add(&text, "1");
    slv_read_number(text.data, &value);
    assert_true(value == 0x1p53 + 2);
    slv_text_free(&text);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_are_written_as_people_write_them),
        cmocka_unit_test(digits_are_the_fewest_that_read_back),
        cmocka_unit_test(reading_stops_where_the_number_ends),
        cmocka_unit_test(a_distant_digit_breaks_a_tie),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

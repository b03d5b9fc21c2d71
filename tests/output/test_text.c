/* Any bytes and any number survive the way into JSON, XML and CSV. */
#include "output/escape.h"
#include "output/json.h"
#include "support/check.h"

#include <jansson.h>

static void assert_escapes(void (*add)(slv_text *, const char *), const char *raw,
                           const char *expected)
{
    slv_text text = {0};
    add(&text, raw);
    assert_string_equal(text.data, expected);
    slv_text_free(&text);
}

static void markup_stays_text(void **state)
{
    (void)state;
    assert_escapes(slv_add_xml_text, "\"/><a>&", "&#34;/&#62;&#60;a&#62;&#38;");
    assert_escapes(slv_add_xml_text, "\x01\xe9 \xc3\xa9", "\xef\xbf\xbd\xef\xbf\xbd \xc3\xa9");
    assert_escapes(slv_add_csv_cell, "rho", "rho");
    assert_escapes(slv_add_csv_cell, "a,\"b\"", "\"a,\"\"b\"\"\"");
    assert_escapes(slv_add_csv_cell, "=1+1", "'=1+1");
}

static void json_reads_back(void **state)
{
    (void)state;
    uint64_t seed = 1;
    for (int trial = 0; trial < 2000; trial++) {
        bool ascii = trial % 2;
        char raw[9] = {0};
        for (int k = 0; k < 8; k++) raw[k] = (char)(int)random_between(&seed, 1, ascii ? 128 : 256);
        double number =
            ldexp(random_between(&seed, -1, 1), (int)random_between(&seed, -1070, 1020));
        slv_text text = {0};
        slv_json json = {.text = &text};
        slv_json_open(&json, NULL, '{');
        slv_json_string(&json, "text", raw);
        slv_json_numbers(&json, "numbers", (double[]){number, trial, NAN, -INFINITY}, 4);
        slv_json_close(&json, '}');

        json_t *tree = json_loads(text.data, 0, NULL);
        const char *read = "";
        double first = NAN, second = NAN;
        assert_int_equal(
            json_unpack(tree, "{sss[ffnn]}", "text", &read, "numbers", &first, &second), 0);
        assert_true(first == number && second == trial);
        if (ascii) assert_string_equal(read, raw);
        json_decref(tree);
        slv_text_free(&text);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(markup_stays_text),
        cmocka_unit_test(json_reads_back),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

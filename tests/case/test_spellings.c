/* Ways to write or save one case give the same description, and so does its resolved form. */
#include "read.h"

#include <sys/stat.h>
#include <unistd.h>

static const struct {
    const char *text, *old, *new;
} spellings[] = {
    {BLAST, "\n", "\r\n"},
    {BLAST, "\n", "\r"},
    {BLAST, "\n", " \t\n\t\n\t# a comment\n"},
    {BLAST, "model", "\xEF\xBB\xBFmodel"},
    {BLAST, "model", "# temp\xE9rature \x85 \x96\nmodel"},
    {BLAST, "model", "%YAML 1.1\n---\nmodel"},
    {BLAST, "0.5}\n", "0.5}\n\x1A"},
    {BLAST, "  ", "\xC2\xA0\xC2\xA0"},
    {BLAST, "^", "**"},
    {BLAST, "0.36", "3.6d-1"},
    {BLAST, "-x", "\xE2\x88\x92x"},
    {BLAST, "{spacing: 1/10}", "{points: [20, 10]}"},
    {BLAST, "[0, 2]", "[min(0, max(1, 1)), if(1 < 2, 2, 2)]"},
    {BLAST, "[0, 2]", "\n    - 0\n    - '2'"},
    {BLAST, "\n  rho: 1\n  u: 0\n  v: 0\n  p: if(inside, 80, -x + 10)",
     " {rho: 1, u: if(x < 1, 0, 0), v: 0, p: if(inside,80,-x + 10)}"},
    {BLAST, "  u: 0\n  v: 0", "  u: &rest 0\n  v: *rest"},
    {BLAST, "{end: 0.5}", "{<<: {end: 9, max_steps: 7}, end: 0.5}"},
    {BLAST, "default: wall", "default: [mx*n_x + my*n_y = 0]"},
    {RELAXATION, "flux:", "flux_x:"},
    {RELAXATION, "[u = exp(t)]", "u = exp(t)"},
    {RELAXATION, "eps: 0.5", "eps: half, half: 1/2"},
    {RELAXATION, "v", "no"},
    {RELAXATION, "v", "gamma"},
    {RELAXATION, "v", "int"},
    {RELAXATION, "v", "true"},
    {TUBE, "v: 0, p: 1 + y", "p: 1"},
    {TUBE, "points: 10", "points: [10]"},
};

static slv_description *read_resolved(const slv_description *description)
{
    slv_case_source source = source_of(description->resolved, NULL);
    source.stands_alone = true;
    slv_description *again = read_source(source);
    assert_string_equal(again->resolved, description->resolved);
    return again;
}

static void spellings_agree(void **state)
{
    (void)state;
    for (size_t k = 0; k < SLV_COUNT(spellings); k++) {
        slv_text text = edited(spellings[k].text, spellings[k].old, spellings[k].new);
        slv_description *description = read_case(text.data, NULL);
        assert_same_case(read_case(spellings[k].text, NULL), read_resolved(description));
        assert_same_case(read_case(spellings[k].text, NULL), description);
        slv_text_free(&text);
    }
}

static void add_unit(slv_text *text, uint32_t unit, unsigned width, bool big_endian)
{
    for (unsigned k = 0; k < width; k++) {
        unsigned char byte = (unsigned char)(unit >> (8 * (big_endian ? width - 1 - k : k)));
        slv_text_add_bytes(text, &byte, 1);
    }
}

static void wide_encodings_agree(void **state)
{
    (void)state;
    for (unsigned form = 0; form < 8; form++) {
        unsigned width = form & 1U ? 4 : 2;
        bool big_endian = form & 2U, marked = form & 4U;
        slv_text bytes = {0};
        if (marked) add_unit(&bytes, 0xFEFF, width, big_endian);
        for (const char *at = BLAST "title: "; *at; at++)
            add_unit(&bytes, (uint32_t)*at, width, big_endian);
        add_unit(&bytes, 0x3C1, width, big_endian);
        if (width == 2) add_unit(&bytes, 0xD835, width, big_endian);
        add_unit(&bytes, width == 2 ? 0xDC65 : 0x1D465, width, big_endian);
        assert_same_case(read_source((slv_case_source){.text = bytes.data, .size = bytes.size}),
                         read_case(BLAST "title: \u03C1\U0001D465", NULL));
        slv_text_free(&bytes);
    }
}

static void the_resolved_case_outlives_its_files(void **state)
{
    (void)state;
    char folder[] = BINARY_DIR "/resolved-XXXXXX", paths[3][sizeof folder + 16];
    assert_non_null(mkdtemp(folder));
    const char *files[3][2] = {
        {"case.yaml",
         "title: \"a: 'b' (\\\"c\\\", #d\\n\"\nmodel: gas.yaml\nparameters: {idle: 1}\n"
         "domain: {x: [0, 2], y: [0, 1], solids: {wing: {polygon: wing.dat}}}\n"
         "grid: {spacing: 1/3}\ninitial: {rho: 1, u: 0, v: 0, p: max(x, 1)}\n"
         "boundary: {default: wall}\ntime: {end: 1, step: 0.1/3}\n"},
        {"gas.yaml", slv_file_find(slv_shipped_models, "euler")->data},
        {"wing.dat", "0.1 0.30000000000000004\n0.7 1e-300\n0.3333333333333333 -0.0\n"}};
    for (int k = 0; k < 3; k++) {
        snprintf(paths[k], sizeof paths[k], "%s/%s", folder, files[k][0]);
        write_file(paths[k], files[k][1]);
    }
    slv_case_source source = {.file = paths[0],
                              .settings = SETTINGS("parameters.gamma=5/3"),
                              .setting_count = 1,
                              .halvings = 2};
    slv_description *first = read_source(source);
    source.stands_alone = true;
    slv_error error = refusal(source);
    assert_mentions(error.message, "stand alone");
    for (int k = 0; k < 3; k++) assert_int_equal(unlink(paths[k]), 0);
    assert_int_equal(rmdir(folder), 0);

    assert_true(first->grid.spacing[0] == 1.0 / 12 && first->time.step == 0.1 / 3 / 4);
    assert_mentions(first->warnings.data, "'idle' is never used");
    slv_description *longer = read_case(first->resolved, SETTINGS("time.end=2"));
    assert_true(longer->time.end == 2);
    longer->time.end = 1;
    assert_same_case(longer, read_resolved(first));
    assert_same_case(first, read_resolved(first));
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(spellings_agree),
                                       cmocka_unit_test(wide_encodings_agree),
                                       cmocka_unit_test(the_resolved_case_outlives_its_files)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

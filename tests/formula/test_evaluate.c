#include "support/formulas.h"

enum { POINTS = 301, STRIDE = POINTS + 2 };

/* The states lie point by point, and a guard follows each row of results. */
static void assert_batches_match_points(slv_formulas *pool, const slv_expr *formulas, size_t count)
{
    uint64_t seed = 3;
    double states[POINTS][3];
    for (int i = 0; i < POINTS; i++)
        for (int j = 0; j < 3; j++) states[i][j] = random_between(&seed, -2, 2);
    slv_inputs inputs = plain_inputs(NULL);
    inputs.of[SLV_VARIABLE] = (slv_input){states[0], 1, 3};
    double *results = test_calloc(count * STRIDE, sizeof *results);
    slv_program *program;
    slv_error error;
    assert_ok(slv_program_create(pool, formulas, count, &program, &error));
    slv_program_run(program, &inputs, POINTS, results, STRIDE);
    for (size_t k = 0; k < count; k++) {
        for (size_t i = k % 10; i < POINTS; i += 10)
            assert_near(results[k * STRIDE + i], value_at(pool, formulas[k], states[i]), 0);
        assert_true(results[k * STRIDE + POINTS] == 0);
    }
    slv_program_destroy(program);
    test_free(results);
}

static void results_may_repeat_and_feed_each_other(void **state)
{
    static const char *const texts[] = {"u",   "u*u",   "sin(u*u) + exp(t)", "u*u", "0",
                                        "a/b", "exp(t)"};
    slv_expr formulas[SLV_COUNT(texts)];
    for (size_t k = 0; k < SLV_COUNT(texts); k++) formulas[k] = parsed(*state, texts[k]);
    assert_batches_match_points(*state, formulas, SLV_COUNT(texts));
}

static void a_wide_graph_takes_shorter_batches(void **state)
{
    enum { FORMULAS = 2500 };
    slv_expr formulas[FORMULAS];
    uint64_t seed = 11;
    for (int k = 0; k < FORMULAS; k++) {
        slv_text text = {0};
        random_formula(&seed, 2, &text);
        formulas[k] = parsed(*state, text.data);
        slv_text_free(&text);
    }
    assert_batches_match_points(*state, formulas, FORMULAS);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        POOL_TEST(results_may_repeat_and_feed_each_other),
        POOL_TEST(a_wide_graph_takes_shorter_batches),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}

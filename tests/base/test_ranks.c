/* Runs alone and under mpirun. Each test opens the ranks anew. */
#include "base/sum.h"
#include "support/check.h"

#include <stdlib.h>

static int open_ranks(void **state)
{
    slv_ranks *ranks;
    slv_error error;
    assert_ok(slv_ranks_open(&ranks, &error));
    const char *launched = getenv("OMPI_COMM_WORLD_SIZE");
    assert_int_equal(slv_rank_count(ranks), launched ? strtol(launched, NULL, 10) : 1);
    assert_int_equal(slv_ranks_on_host(ranks), slv_rank_count(ranks));
    *state = ranks;
    return 0;
}

static int close_ranks(void **state)
{
    slv_ranks_close(*state);
    return 0;
}

static void all_hear_of_the_first_failure(void **state)
{
    int rank = slv_rank(*state), first = slv_rank_count(*state) / 2;
    slv_error error, expected;
    assert_int_equal(slv_ranks_agree(*state, SLV_OK, &error), SLV_OK);
    slv_status own = rank < first ? SLV_OK : slv_fail(&error, "rank %d", rank);
    assert_int_equal(slv_ranks_agree(*state, own, &error), slv_fail(&expected, "rank %d", first));
    assert_string_equal(error.message, expected.message);
}

static void reductions(void **state)
{
    int rank = slv_rank(*state), last = slv_rank_count(*state) - 1;
    double values[] = {rank, -1.0 - rank, rank == last ? -NAN : INFINITY,
                       rank == last ? 0.0 : -0.0};
    slv_ranks_max(*state, values, SLV_COUNT(values));
    assert_true(values[0] == last && values[1] == -1 && isnan(values[2]) && !signbit(values[3]));

    slv_sum sums[2] = {0};
    slv_sum_add(&sums[0], rank == 0 ? 1e300 : 0);
    slv_sum_add(&sums[0], -1.0 - rank);
    slv_sum_add(&sums[0], rank == last ? -1e300 : 0);
    slv_sum_add(&sums[1], rank == last ? NAN : 1);
    slv_sum_over_ranks(*state, sums, 2);
    assert_true(slv_sum_value(&sums[0]) == -(last + 1) * (last + 2) / 2.0);
    assert_true(isnan(slv_sum_value(&sums[1])));
}

/* One longer than a single call to MPI carries, which is 64 MiB, beside a short one. */
static void long_messages_arrive_whole(void **state)
{
    int rank = slv_rank(*state);
    if (slv_rank_count(*state) < 2 || rank > 1) return;
    enum { WORDS = 9 << 20 };
    int64_t *words = calloc(WORDS, sizeof *words), reply = rank == 1 ? 7 : 0;
    for (int64_t k = 0; rank == 0 && k < WORDS; k++) words[k] = k;
    slv_message messages[] = {{!rank, words, WORDS * sizeof *words}, {!rank, &reply, sizeof reply}};
    slv_ranks_exchange(*state, &messages[rank], 1, &messages[!rank], 1);
    int64_t wrong = 0;
    for (int64_t k = 0; k < WORDS; k++) wrong += words[k] != k;
    free(words);
    assert_true(wrong == 0 && reply == 7);
}

#ifndef SLV_HAVE_MPI
static void a_launcher_needs_mpi(void **state)
{
    (void)state;
    slv_ranks *ranks;
    slv_error error;
    setenv("OMPI_COMM_WORLD_SIZE", "4", 1);
    assert_int_equal(slv_ranks_open(&ranks, &error), SLV_FAILED);
    assert_mentions(error.message, "has no MPI");
    unsetenv("OMPI_COMM_WORLD_SIZE");
}
#endif

int main(void)
{
    const struct CMUnitTest tests[] = {
#ifndef SLV_HAVE_MPI
        cmocka_unit_test(a_launcher_needs_mpi),
#endif
        cmocka_unit_test_setup_teardown(all_hear_of_the_first_failure, open_ranks, close_ranks),
        cmocka_unit_test_setup_teardown(reductions, open_ranks, close_ranks),
        cmocka_unit_test_setup_teardown(long_messages_arrive_whole, open_ranks, close_ranks)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

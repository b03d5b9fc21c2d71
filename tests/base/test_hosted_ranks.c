/* A host program that starts and ends MPI itself. Only the runs under mpirun count. */
#include "base/ranks.h"
#include "support/check.h"

#include <stdlib.h>

#ifdef SLV_HAVE_MPI
#include <mpi.h>
#endif

static void the_host_keeps_its_mpi(void **state)
{
    (void)state;
#ifdef SLV_HAVE_MPI
    int count, one = 1, total = 0;
    if (!getenv("OMPI_COMM_WORLD_SIZE")) skip();
    MPI_Init(NULL, NULL);
    MPI_Comm_size(MPI_COMM_WORLD, &count);
    slv_ranks *first, *second;
    slv_error error;
    assert_ok(slv_ranks_open(&first, &error));
    assert_ok(slv_ranks_open(&second, &error));
    slv_ranks_close(first);
    int64_t heads = 1;
    slv_ranks_sum(second, &heads, 1);
    MPI_Allreduce(&one, &total, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    assert_true(heads == count && total == count);
    MPI_Finalize();
    slv_ranks_close(second);
#else
    skip();
#endif
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(the_host_keeps_its_mpi)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}

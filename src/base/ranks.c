#include "base/ranks.h"

#include "base/memory.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* How many processes the launcher says it started: 0 without a launcher, 1 if it does not say. */
static long launched_count(void)
{
    const char *size = getenv("OMPI_COMM_WORLD_SIZE");
    if (!size) size = getenv("PMI_SIZE");
    if (!size && !getenv("PMIX_RANK")) return 0;
    if (!size) size = getenv("SLURM_STEP_NUM_TASKS");
    long count = size ? strtol(size, NULL, 10) : 1;
    return SLV_MAX(count, 1);
}

slv_status slv_share_text(const slv_ranks *ranks, slv_text *text, slv_error *error)
{
    size_t size = text->size;
    slv_ranks_broadcast(ranks, 0, &size, sizeof size);
    bool room = !text->failed && slv_reserve(&text->data, &text->capacity, size + 1, 1);
    SLV_TRY(slv_ranks_agree(ranks, room ? SLV_OK : slv_no_memory(error), error));
    slv_ranks_broadcast(ranks, 0, text->data, size);
    text->data[text->size = size] = '\0';
    return SLV_OK;
}

#ifdef SLV_HAVE_MPI
#include <mpi.h>

enum {
    PIECE = 1 << 26, /* items in one MPI call, whose counts are ints */
    MAX_BATCH = 512  /* values in one maximum; their keys live on the stack */
};

struct slv_ranks {
    MPI_Comm all; /* a copy, so that our messages never meet the host program's */
    int rank, count, on_host;
    MPI_Request *requests; /* room for a send and a receive per rank */
};

int slv_rank(const slv_ranks *ranks)
{
    return ranks ? ranks->rank : 0;
}

int slv_rank_count(const slv_ranks *ranks)
{
    return ranks ? ranks->count : 1;
}

int slv_ranks_on_host(const slv_ranks *ranks)
{
    return ranks ? ranks->on_host : 1;
}

static bool mpi_has_ended(void)
{
    int ended = 0;
    MPI_Finalized(&ended);
    return ended;
}

static void end_mpi(void)
{
    if (!mpi_has_ended()) MPI_Finalize();
}

static slv_status start_mpi(long launched, slv_error *error)
{
    int threading = MPI_THREAD_SINGLE, count = 0;
    if (MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading) != MPI_SUCCESS)
        return slv_fail(error, "MPI did not start");
    if (atexit(end_mpi) != 0) return slv_no_memory(error);
    if (threading < MPI_THREAD_FUNNELED)
        return slv_fail(error, "this MPI library does not allow threads in a rank");
    MPI_Comm_size(MPI_COMM_WORLD, &count);
    if (count < launched)
        return slv_fail(error,
                        "the launcher started %ld processes, but MPI sees %d; use the mpirun of "
                        "the MPI library that selvage was built with",
                        launched, count);
    return SLV_OK;
}

static int count_on_host(MPI_Comm all)
{
    MPI_Comm host;
    int count = 1;
    MPI_Comm_split_type(all, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &host);
    MPI_Comm_size(host, &count);
    MPI_Comm_free(&host);
    return count;
}

static slv_status join(MPI_Comm host, slv_ranks **ranks, slv_error *error)
{
    slv_ranks joined = {0};
    MPI_Comm_size(host, &joined.count);
    if (joined.count == 1) return SLV_OK;
    MPI_Comm_dup(host, &joined.all);
    /* No rank can carry on after a lost message, so the calls below return nothing. */
    MPI_Comm_set_errhandler(joined.all, MPI_ERRORS_ARE_FATAL);
    MPI_Comm_rank(joined.all, &joined.rank);
    joined.on_host = count_on_host(joined.all);
    joined.requests = calloc(2 * (size_t)joined.count, sizeof(MPI_Request));
    slv_ranks *kept = malloc(sizeof *kept);
    slv_status status = kept && joined.requests ? SLV_OK : slv_no_memory(error);
    status = slv_ranks_agree(&joined, status, error);
    if (status != SLV_OK || !kept) {
        MPI_Comm_free(&joined.all);
        free(joined.requests);
        free(kept);
        return status;
    }
    *kept = joined;
    *ranks = kept;
    return SLV_OK;
}

slv_status slv_ranks_open(slv_ranks **ranks, slv_error *error)
{
    *ranks = NULL;
    int started = 0;
    MPI_Initialized(&started);
    long launched = launched_count();
    if (mpi_has_ended())
        return launched > 1 ? slv_fail(error, "MPI has already ended in this process") : SLV_OK;
    if (!started && !launched) return SLV_OK;
    if (!started) SLV_TRY(start_mpi(launched, error));
    return join(MPI_COMM_WORLD, ranks, error);
}

slv_status slv_ranks_adopt(int communicator, slv_ranks **ranks, slv_error *error)
{
    *ranks = NULL;
    int started = 0, joins_two = 0;
    MPI_Initialized(&started);
    if (!started || mpi_has_ended())
        return slv_refuse(error, (slv_where){0},
                          "a communicator was given, but the MPI library that selvage was built "
                          "with is not running");
    MPI_Comm host = MPI_Comm_f2c(communicator);
    if (!host || host == MPI_COMM_NULL)
        return slv_refuse(error, (slv_where){0}, "%d is not the handle of a communicator",
                          communicator);
    MPI_Comm_test_inter(host, &joins_two);
    if (joins_two)
        return slv_refuse(error, (slv_where){0}, "a team cannot be an intercommunicator");
    return join(host, ranks, error);
}

void slv_ranks_close(slv_ranks *ranks)
{
    if (!ranks) return;
    if (!mpi_has_ended()) MPI_Comm_free(&ranks->all);
    free(ranks->requests);
    free(ranks);
}

/* The length of the piece that starts at `done`. */
static int piece(size_t count, size_t done)
{
    return (int)SLV_MIN(count - done, (size_t)PIECE);
}

slv_status slv_ranks_agree(const slv_ranks *ranks, slv_status status, slv_error *error)
{
    if (!ranks) return status;
    int first = status == SLV_OK ? INT_MAX : ranks->rank;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, ranks->all);
    if (first == INT_MAX) return status;
    error->status = status;
    slv_ranks_broadcast(ranks, first, error, sizeof *error);
    return error->status;
}

/* An involution between the bits of doubles and integers in the same order. */
static int64_t ordered(int64_t bits)
{
    return bits < 0 ? bits ^ INT64_MAX : bits;
}

/* MPI_MAX on doubles may give each rank another answer for NaN and for -0, so compare integers.
 * NaN beats every number. */
void slv_ranks_max(const slv_ranks *ranks, double *values, size_t count)
{
    for (size_t done = 0; ranks && done < count; done += MAX_BATCH) {
        int64_t keys[MAX_BATCH];
        size_t batch = SLV_MIN(count - done, (size_t)MAX_BATCH);
        memcpy(keys, values + done, batch * sizeof *keys);
        for (size_t k = 0; k < batch; k++)
            keys[k] = isnan(values[done + k]) ? keys[k] & INT64_MAX : ordered(keys[k]);
        MPI_Allreduce(MPI_IN_PLACE, keys, (int)batch, MPI_INT64_T, MPI_MAX, ranks->all);
        for (size_t k = 0; k < batch; k++) keys[k] = ordered(keys[k]);
        memcpy(values + done, keys, batch * sizeof *keys);
    }
}

void slv_ranks_sum(const slv_ranks *ranks, int64_t *values, size_t count)
{
    for (size_t done = 0; ranks && done < count; done += PIECE)
        MPI_Allreduce(MPI_IN_PLACE, values + done, piece(count, done), MPI_INT64_T, MPI_SUM,
                      ranks->all);
}

void slv_ranks_broadcast(const slv_ranks *ranks, int from, void *bytes, size_t size)
{
    for (size_t done = 0; ranks && done < size; done += PIECE)
        MPI_Bcast((char *)bytes + done, piece(size, done), MPI_BYTE, from, ranks->all);
}

/* Round r carries piece r of every message that is long enough, until none is. */
void slv_ranks_exchange(const slv_ranks *ranks, const slv_message *sends, size_t send_count,
                        const slv_message *receives, size_t receive_count)
{
    for (size_t done = 0; ranks; done += PIECE) {
        int pending = 0;
        for (size_t k = 0; k < receive_count; k++)
            if (receives[k].size > done)
                MPI_Irecv((char *)receives[k].bytes + done, piece(receives[k].size, done), MPI_BYTE,
                          receives[k].peer, 0, ranks->all, &ranks->requests[pending++]);
        for (size_t k = 0; k < send_count; k++)
            if (sends[k].size > done)
                MPI_Isend((char *)sends[k].bytes + done, piece(sends[k].size, done), MPI_BYTE,
                          sends[k].peer, 0, ranks->all, &ranks->requests[pending++]);
        if (!pending) return;
        MPI_Waitall(pending, ranks->requests, MPI_STATUSES_IGNORE);
    }
}

#else

int slv_rank(const slv_ranks *ranks)
{
    (void)ranks;
    return 0;
}

int slv_rank_count(const slv_ranks *ranks)
{
    (void)ranks;
    return 1;
}

int slv_ranks_on_host(const slv_ranks *ranks)
{
    (void)ranks;
    return 1;
}

slv_status slv_ranks_open(slv_ranks **ranks, slv_error *error)
{
    *ranks = NULL;
    long launched = launched_count();
    if (launched <= 1) return SLV_OK;
    return slv_fail(error,
                    "started as one of %ld ranks, but this build of selvage has no MPI; run it "
                    "without the launcher, or build it again with MPI installed",
                    launched);
}

slv_status slv_ranks_adopt(int communicator, slv_ranks **ranks, slv_error *error)
{
    (void)communicator;
    *ranks = NULL;
    return slv_fail(error, "a communicator was given, but this build of selvage has no MPI");
}

void slv_ranks_close(slv_ranks *ranks)
{
    (void)ranks;
}

slv_status slv_ranks_agree(const slv_ranks *ranks, slv_status status, slv_error *error)
{
    (void)ranks, (void)error;
    return status;
}

/* NOLINTBEGIN(readability-non-const-parameter): with MPI, these write the values. */
void slv_ranks_max(const slv_ranks *ranks, double *values, size_t count)
{
    (void)ranks, (void)values, (void)count;
}

void slv_ranks_sum(const slv_ranks *ranks, int64_t *values, size_t count)
{
    (void)ranks, (void)values, (void)count;
}
/* NOLINTEND(readability-non-const-parameter) */

void slv_ranks_broadcast(const slv_ranks *ranks, int from, void *bytes, size_t size)
{
    (void)ranks, (void)from, (void)bytes, (void)size;
}

void slv_ranks_exchange(const slv_ranks *ranks, const slv_message *sends, size_t send_count,
                        const slv_message *receives, size_t receive_count)
{
    (void)ranks, (void)sends, (void)send_count, (void)receives, (void)receive_count;
}

#endif

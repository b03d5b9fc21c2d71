/* The processes that share a run. No other file mentions MPI.
 *
 * Every call but the first three is collective. A null `ranks` is a single process. */
#ifndef SLV_BASE_RANKS_H
#define SLV_BASE_RANKS_H

#include "base/error.h"

typedef struct slv_ranks slv_ranks;

int slv_rank(const slv_ranks *ranks);
int slv_rank_count(const slv_ranks *ranks);
/* How many of the ranks run on this host. */
int slv_ranks_on_host(const slv_ranks *ranks);

/* Joins the other ranks if a launcher started this process or its host program started MPI;
 * otherwise gives NULL at no cost. MPI cannot start twice, so if opening started it, it ends when
 * the process exits. Only the thread that opened may make collective calls. */
slv_status slv_ranks_open(slv_ranks **ranks, slv_error *error);
/* The ranks of the host's communicator, given by its Fortran handle. */
slv_status slv_ranks_adopt(int communicator, slv_ranks **ranks, slv_error *error);
void slv_ranks_close(slv_ranks *ranks);

/* Gives every rank the status and message of the lowest rank that failed. */
slv_status slv_ranks_agree(const slv_ranks *ranks, slv_status status, slv_error *error);

/* In place, with the result on every rank. */
void slv_ranks_max(const slv_ranks *ranks, double *values, size_t count);
void slv_ranks_sum(const slv_ranks *ranks, int64_t *values, size_t count);
void slv_ranks_broadcast(const slv_ranks *ranks, int from, void *bytes, size_t size);
/* Gives every rank the text of rank 0. */
slv_status slv_share_text(const slv_ranks *ranks, slv_text *text, slv_error *error);

typedef struct {
    int peer; /* another rank; at most one message each way per peer */
    void *bytes;
    size_t size;
} slv_message;

/* Completes all the sends and receives. Only the peers need to take part. */
void slv_ranks_exchange(const slv_ranks *ranks, const slv_message *sends, size_t send_count,
                        const slv_message *receives, size_t receive_count);

#endif

#include "output/accord.h"

#include "case/copies.h"

#include <string.h>
#include <zlib.h>

enum { MOST_QUOTED = 200 };

static int quoted_length(const char *line)
{
    return (int)SLV_MIN(strcspn(line, "\n"), (size_t)MOST_QUOTED);
}

/* Quotes the first line that differs, or the end of a long one. */
static slv_status compare(int rank, const char *what, const char *first, const char *own,
                          slv_error *error)
{
    size_t at = 0;
    while (first[at] && first[at] == own[at]) at++;
    if (first[at] == own[at]) return SLV_OK;
    for (int back = 0; at && own[at - 1] != '\n' && back < MOST_QUOTED / 2; back++) at--;
    while (own[at] == ' ' && first[at] == ' ') at++;
    return slv_refuse(error, (slv_where){0},
                      "the ranks were given different %s: rank 0 has '%.*s', and rank %d has "
                      "'%.*s'; they share one run, so start different runs separately",
                      what, quoted_length(first + at), first + at, rank, quoted_length(own + at),
                      own + at);
}

slv_status slv_expect_one_text(const slv_ranks *ranks, const char *what, const char *text,
                               slv_error *error)
{
    if (slv_rank_count(ranks) == 1) return SLV_OK;
    slv_text first = {0};
    if (slv_rank(ranks) == 0) slv_text_add(&first, "%s", text);
    slv_status status = slv_share_text(ranks, &first, error);
    if (status == SLV_OK) status = compare(slv_rank(ranks), what, first.data, text, error);
    slv_text_free(&first);
    return slv_ranks_agree(ranks, status, error);
}

static slv_status add_to_sum(void *context, const void *bytes, size_t size, slv_error *error)
{
    (void)error;
    unsigned long *sum = context;
    *sum = crc32_z(*sum, bytes, size);
    return SLV_OK;
}

slv_status slv_expect_one_case(const slv_ranks *ranks, const slv_description *description,
                               slv_error *error)
{
    if (slv_rank_count(ranks) == 1) return SLV_OK;
    SLV_TRY(slv_expect_one_text(ranks, "cases", description->resolved, error));
    slv_text sums = {0};
    slv_status status = SLV_OK;
    for (const slv_copy *copy = description->copies; copy && status == SLV_OK; copy = copy->next) {
        unsigned long sum = 0;
        status = slv_store_copy(copy, add_to_sum, &sum, error);
        slv_text_add(&sums, "%s with checksum %08lx\n", copy->name, sum);
    }
    status = slv_ranks_agree(ranks, sums.failed ? slv_no_memory(error) : status, error);
    if (status == SLV_OK)
        status =
            slv_expect_one_text(ranks, "tables or surfaces", sums.size ? sums.data : "", error);
    slv_text_free(&sums);
    return status;
}

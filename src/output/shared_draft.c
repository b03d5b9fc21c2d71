#include "output/shared_draft.h"

#include "output/checksum.h"
#include "output/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

/* A host that has read a page of a network file may write all of it back, over what other hosts put
 * there. So the stamp lies in a page of its own, and the ranks' descriptors cannot read. */
enum { LARGEST_PAGE = 1 << 16 };
enum { LARGEST_PARCEL = 1 << 16 }; /* bytes */

/* Written past the end of a draft, to tell it from a file of its name on another host's disk. */
typedef struct {
    int64_t process, seconds, nanoseconds;
} stamp;

static slv_index stamp_offset(const slv_shared_draft *shared)
{
    return (shared->size / LARGEST_PAGE + 1) * LARGEST_PAGE;
}

static bool spans_hosts(const slv_ranks *ranks)
{
    return slv_ranks_on_host(ranks) < slv_rank_count(ranks);
}

/* Returns a descriptor, or -1 with the cause in errno. */
static int open_draft(const slv_shared_draft *shared, int mode)
{
    slv_text path = {0};
    slv_add_draft_path(&path, shared->run->full_path.data, shared->name);
    int file = path.failed ? -1 : open(path.data, mode | O_NOFOLLOW | O_CLOEXEC);
    int cause = path.failed ? ENOMEM : errno;
    slv_text_free(&path);
    errno = cause;
    return file;
}

static slv_status failure(const slv_shared_draft *shared, int cause, slv_error *error)
{
    const slv_run *run = shared->run;
    if (cause == ENOMEM) return slv_no_memory(error);
    if (slv_rank(run->ranks) == 0)
        return slv_folder_failure(run->folder, shared->name, cause, error);
    return slv_fail(error, "rank %d cannot write %s/%s: %s", slv_rank(run->ranks), run->path.data,
                    shared->name, strerror(cause));
}

static slv_status put_stamp(const slv_shared_draft *shared, stamp *made, slv_error *error)
{
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    *made = (stamp){getpid(), now.tv_sec, now.tv_nsec};
    SLV_TRY(slv_draft_put(shared->draft, made, sizeof *made, stamp_offset(shared), error));
    if (!spans_hosts(shared->run->ranks) || slv_flush_file(shared->draft->descriptor))
        return SLV_OK;
    return failure(shared, errno, error);
}

/* A descriptor for writing, or -1 unless this rank finds that very file and may write it. */
static int open_if_stamped(const slv_shared_draft *shared, const stamp *made)
{
    int file = open_draft(shared, O_RDONLY);
    if (file < 0) return -1;
    stamp found;
    bool same = slv_read_at(file, &found, sizeof found, stamp_offset(shared)) &&
                memcmp(&found, made, sizeof found) == 0;
    close(file);
    return same ? open_draft(shared, O_WRONLY) : -1;
}

slv_status slv_shared_draft_open(const slv_run *run, slv_draft *draft, const char *name,
                                 slv_index size, slv_shared_draft *shared, slv_error *error)
{
    *shared = (slv_shared_draft){run, draft, name, size, .descriptor = -1};
    const bool leads = slv_rank(run->ranks) == 0;
    stamp made = {0};
    slv_status status = SLV_OK;
    if (leads) shared->descriptor = open_draft(shared, O_WRONLY);
    if (leads && shared->descriptor < 0) status = failure(shared, errno, error);
    if (slv_rank_count(run->ranks) == 1) return status;
    if (leads && status == SLV_OK) status = put_stamp(shared, &made, error);
    SLV_TRY(slv_ranks_agree(run->ranks, status, error));
    slv_ranks_broadcast(run->ranks, 0, &made, sizeof made);
    if (!leads) shared->descriptor = open_if_stamped(shared, &made);
    int64_t apart = shared->apart = shared->descriptor < 0;
    slv_ranks_sum(run->ranks, &apart, 1);
    shared->any_apart = apart > 0;
    return SLV_OK;
}

/* What a rank sends ahead of some bytes. One without any is its last. */
typedef struct {
    slv_index offset, size;
} parcel;

static void send_to_first(const slv_shared_draft *shared, const void *bytes, slv_index size)
{
    slv_ranks_exchange(shared->run->ranks, &(slv_message){0, (void *)bytes, (size_t)size}, 1, NULL,
                       0);
}

static void receive(const slv_shared_draft *shared, int peer, void *bytes, slv_index size)
{
    slv_ranks_exchange(shared->run->ranks, NULL, 0, &(slv_message){peer, bytes, (size_t)size}, 1);
}

static bool put_bytes(const slv_shared_draft *shared, const char *bytes, slv_index size,
                      slv_index offset)
{
    if (!shared->apart) return slv_write_at(shared->descriptor, bytes, (size_t)size, offset);
    for (slv_index done = 0; done < size; done += LARGEST_PARCEL) {
        const parcel next = {offset + done, SLV_MIN(size - done, LARGEST_PARCEL)};
        send_to_first(shared, &next, sizeof next);
        send_to_first(shared, bytes + done, next.size);
    }
    return true;
}

/* After a failure it still takes all that is sent, so that no rank is left waiting. */
static slv_status put_parcels(const slv_shared_draft *shared, slv_status status, slv_error *error)
{
    char bytes[LARGEST_PARCEL];
    for (int peer = 1; peer < slv_rank_count(shared->run->ranks);) {
        parcel next = {0};
        receive(shared, peer, &next, sizeof next);
        receive(shared, peer, bytes, next.size);
        if (status == SLV_OK && !put_bytes(shared, bytes, next.size, next.offset))
            status = failure(shared, errno, error);
        peer += !next.size;
    }
    return status;
}

slv_status slv_shared_draft_close(slv_shared_draft *shared, slv_status status, slv_error *error)
{
    const slv_run *run = shared->run;
    if (shared->any_apart && run->folder)
        status = put_parcels(shared, status, error);
    else if (shared->any_apart)
        send_to_first(shared, &(parcel){0}, sizeof(parcel));
    /* Rank 0 can flush only what its own host holds. */
    if (status == SLV_OK && !shared->apart && spans_hosts(run->ranks) &&
        !slv_flush_file(shared->descriptor))
        status = failure(shared, errno, error);
    if (shared->descriptor >= 0 && close(shared->descriptor) != 0 && status == SLV_OK)
        status = failure(shared, errno, error);
    shared->descriptor = -1;
    SLV_TRY(slv_ranks_agree(run->ranks, status, error));
    if (run->folder && ftruncate(shared->draft->descriptor, shared->size) != 0)
        status = failure(shared, errno, error);
    return slv_ranks_agree(run->ranks, status, error);
}

/* The points that follow each other both in a range and in the grid. */
static slv_index stretch_of(slv_range range, const slv_grid *grid)
{
    slv_index length = 1;
    for (int axis = 0; axis < SLV_INDICES; axis++) {
        length *= slv_range_extent(range, axis);
        if (slv_range_extent(range, axis) < grid->points[axis]) break;
    }
    return length;
}

static slv_status put_items(slv_shared_draft *shared, slv_grid_array array, slv_range range,
                            const void *items, slv_index item_size, slv_error *error)
{
    const slv_grid *grid = &shared->run->description->grid;
    const slv_index stretch = stretch_of(range, grid), size = stretch * item_size;
    const char *bytes = items;
    for (int layer = 0; layer < array.layers; layer++)
        for (slv_index p = 0; p < slv_range_size(range); p += stretch, bytes += size) {
            slv_index number =
                slv_point_number(slv_range_of_grid(grid), slv_numbered_point(range, p));
            slv_index at = layer * array.pitch + number * item_size;
            if (!put_bytes(shared, bytes, size, array.offset + at))
                return failure(shared, errno, error);
            if (array.checksum)
                *array.checksum ^=
                    slv_checksum_share(bytes, (size_t)size, array.layers * array.pitch - at - size);
        }
    return SLV_OK;
}

slv_status slv_shared_draft_put(slv_shared_draft *shared, slv_grid_array array,
                                const slv_chunk *chunk, slv_error *error)
{
    return put_items(shared, array, chunk->range, chunk->values, sizeof *chunk->values, error);
}

slv_status slv_shared_draft_put_kinds(slv_shared_draft *shared, slv_grid_array array,
                                      const slv_chunk *chunk,
                                      const unsigned char codes[SLV_MARKED_POINT + 1],
                                      slv_error *error)
{
    unsigned char *bytes = malloc(chunk->points);
    if (!bytes) return slv_no_memory(error);
    for (size_t p = 0; p < chunk->points; p++)
        bytes[p] = codes[(int)chunk->kinds[p] & SLV_MARKED_POINT];
    slv_status status = put_items(shared, array, chunk->range, bytes, 1, error);
    free(bytes);
    return status;
}

static slv_status read_back(const slv_shared_draft *shared, slv_grid_array array, slv_error *error)
{
    const slv_run *run = shared->run;
    /* Where a rank cannot read its share, rank 0 reads all. */
    const slv_ranks *readers = shared->any_apart ? NULL : run->ranks;
    if (!readers && !run->folder) return SLV_OK;
    int file = open_draft(shared, O_RDONLY);
    bool holds = false;
    slv_status status =
        slv_ranks_agree(readers, file < 0 ? failure(shared, errno, error) : SLV_OK, error);
    if (status == SLV_OK)
        status = slv_checksum_test(readers, file, array.offset, array.layers * array.pitch,
                                   *array.checksum, &holds, error);
    if (file >= 0) close(file);
    if (status != SLV_OK || holds) return status;
    return slv_fail(
        error,
        "cannot write %s/%s: it does not hold what the ranks wrote; choose a file system "
        "that lets several hosts write to one file",
        run->path.data, shared->name);
}

slv_status slv_shared_draft_verify(const slv_shared_draft *shared, slv_grid_array array,
                                   slv_error *error)
{
    return slv_ranks_agree(shared->run->ranks, read_back(shared, array, error), error);
}

#include "output/archive.h"

#include "output/files.h"

#include <errno.h>
#include <fcntl.h>
#include <hdf5.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { MAX_HANDLES = 8 };
enum { MAX_TEXT = 1 << 28 }; /* bytes; far above any case that can be read */

/* The handles of one operation, and the host program's way of printing HDF5's errors. */
typedef struct {
    slv_archive *archive;
    hid_t handles[MAX_HANDLES];
    int count;
    H5E_auto2_t printer;
    void *printer_data;
} scope;

static scope enter(slv_archive *archive)
{
    scope in = {.archive = archive};
    H5Eget_auto2(H5E_DEFAULT, &in.printer, &in.printer_data);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    return in;
}

static bool expect(scope *in, bool holds)
{
    if (!holds) in->archive->failed = true;
    return !in->archive->failed;
}

/* HDF5 refuses a failed handle wherever it is used, so only results need checking. */
static hid_t keep(scope *in, hid_t handle)
{
    expect(in, handle >= 0);
    if (handle >= 0) in->handles[in->count++] = handle;
    return handle;
}

static void leave(scope *in)
{
    while (in->count) expect(in, H5Idec_ref(in->handles[--in->count]) >= 0);
    /* HDF5 loses track of a damaged file's objects, and would print about them at exit. */
    if (!in->archive->failed) H5Eset_auto2(H5E_DEFAULT, in->printer, in->printer_data);
}

static hid_t type_of(slv_element element)
{
    return element == SLV_REALS ? H5T_NATIVE_DOUBLE : H5T_NATIVE_INT64;
}

/* ---- Files ---- */

static void open_file(slv_archive *archive, const char *path, bool create)
{
    scope in = enter(archive);
    hid_t access = keep(&in, H5Pcreate(H5P_FILE_ACCESS));
    /* From this version of the format on, all metadata has checksums. */
    expect(&in, H5Pset_libver_bounds(access, H5F_LIBVER_V110, H5F_LIBVER_V110) >= 0);
    /* Both drivers' handles are descriptors. HDF5 would merge our file with one that the host has
     * open under the usual driver, and fail if their options differ. This one logs nothing. */
    expect(&in, (create ? H5Pset_fapl_sec2(access) : H5Pset_fapl_log(access, NULL, 0, 0)) >= 0);
    expect(&in, H5Pset_file_locking(access, false, true) >= 0); /* the folder is locked */
    archive->file = create ? H5Fcreate(path, H5F_ACC_TRUNC, H5P_DEFAULT, access)
                           : H5Fopen(path, H5F_ACC_RDONLY, access);
    archive->open = archive->file >= 0;
    expect(&in, archive->open);
    leave(&in);
}

static int reserve(int descriptor, slv_index room)
{
    int cause;
    do cause = posix_fallocate(descriptor, 0, room);
    while (cause == EINTR);
    return cause == EOPNOTSUPP || cause == EINVAL ? 0 : cause;
}

/* HDF5 cannot close a file that it failed to write, and then crashes when the process exits, so it
 * must never meet a full disk. Creating the file gives the room back, hence the second request. */
int slv_archive_create(slv_archive *archive, const char *path, int descriptor, slv_index room)
{
    int cause = reserve(descriptor, room);
    if (cause) return cause;
    open_file(archive, path, true);
    return archive->failed ? EIO : reserve(descriptor, room);
}

void slv_archive_finish(slv_archive *archive, int descriptor)
{
    if (!archive->open) return;
    scope in = enter(archive);
    haddr_t size = 0;
    expect(&in, H5Fflush(archive->file, H5F_SCOPE_LOCAL) >= 0);
    expect(&in, H5Fget_eoa(archive->file, &size) >= 0);
    slv_archive_close(archive);
    if (!archive->failed) expect(&in, ftruncate(descriptor, (off_t)size) == 0);
    leave(&in);
}

/* A superblock of version 3 has a flag for that, after its signature and two sizes. */
static bool is_being_written(const char *path)
{
    static const char start[] = "\211HDF\r\n\032\n\3\10\10";
    char found[sizeof start];
    const int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0) return false;
    const bool marked = slv_read_at(file, found, sizeof found, 0) &&
                        memcmp(found, start, sizeof start - 1) == 0 && found[sizeof start - 1] == 1;
    close(file);
    return marked;
}

void slv_archive_open(slv_archive *archive, const char *path)
{
    open_file(archive, path, false);
    archive->busy = !archive->open && is_being_written(path);
}

void slv_archive_close(slv_archive *archive)
{
    if (!archive->open) return;
    scope in = enter(archive);
    expect(&in, H5Fclose(archive->file) >= 0);
    archive->open = false;
    leave(&in);
}

/* ---- Values ---- */

void slv_archive_put_value(slv_archive *archive, const char *name, slv_element element,
                           const void *value)
{
    if (archive->failed) return;
    scope in = enter(archive);
    hid_t space = keep(&in, H5Screate(H5S_SCALAR)), type = type_of(element);
    hid_t attribute =
        keep(&in, H5Acreate2(archive->file, name, type, space, H5P_DEFAULT, H5P_DEFAULT));
    expect(&in, H5Awrite(attribute, type, value) >= 0);
    leave(&in);
}

void slv_archive_get_value(slv_archive *archive, const char *name, slv_element element, void *value)
{
    if (archive->failed) return;
    scope in = enter(archive);
    hid_t attribute = keep(&in, H5Aopen(archive->file, name, H5P_DEFAULT));
    hid_t space = keep(&in, H5Aget_space(attribute));
    if (expect(&in, H5Sget_simple_extent_npoints(space) == 1))
        expect(&in, H5Aread(attribute, type_of(element), value) >= 0);
    leave(&in);
}

bool slv_archive_has_value(slv_archive *archive, const char *name)
{
    if (archive->failed) return false;
    scope in = enter(archive);
    htri_t exists = H5Aexists(archive->file, name);
    expect(&in, exists >= 0);
    leave(&in);
    return exists > 0;
}

/* ---- Arrays ---- */

static hid_t create_array(scope *in, const char *name, hid_t type, int rank, const hsize_t *shape,
                          const hsize_t *chunk)
{
    hid_t space = keep(in, H5Screate_simple(rank, shape, NULL));
    hid_t layout = keep(in, H5Pcreate(H5P_DATASET_CREATE));
    expect(in, H5Pset_chunk(layout, rank, chunk) >= 0 && H5Pset_fletcher32(layout) >= 0 &&
                   H5Pset_obj_track_times(layout, false) >= 0);
    return keep(in,
                H5Dcreate2(in->archive->file, name, type, space, H5P_DEFAULT, layout, H5P_DEFAULT));
}

/* Fails unless it lies in the file itself: HDF5 would follow a link or an external layout to any
 * other file. */
static hid_t open_own_array(scope *in, const char *name)
{
    H5L_info_t link;
    if (!expect(in, H5Lget_info(in->archive->file, name, &link, H5P_DEFAULT) >= 0 &&
                        link.type == H5L_TYPE_HARD))
        return H5I_INVALID_HID;
    hid_t array = keep(in, H5Dopen2(in->archive->file, name, H5P_DEFAULT));
    hid_t layout = keep(in, H5Dget_create_plist(array));
    expect(in, H5Pget_layout(layout) == H5D_CHUNKED || H5Dget_offset(array) != HADDR_UNDEF);
    return array;
}

static hid_t open_array(scope *in, const char *name, int rank, const hsize_t *shape)
{
    hid_t array = open_own_array(in, name), space = keep(in, H5Dget_space(array));
    hsize_t found[H5S_MAX_RANK];
    expect(in, H5Sget_simple_extent_dims(space, found, NULL) == rank &&
                   memcmp(found, shape, (size_t)rank * sizeof *shape) == 0);
    return array;
}

static hid_t string_type(scope *in, size_t size)
{
    hid_t type = keep(in, H5Tcopy(H5T_C_S1));
    expect(in, H5Tset_size(type, size) >= 0 && H5Tset_cset(type, H5T_CSET_UTF8) >= 0);
    return type;
}

void slv_archive_put_text(slv_archive *archive, const char *name, const char *text)
{
    if (archive->failed) return;
    scope in = enter(archive);
    const hsize_t one = 1;
    hid_t type = string_type(&in, strlen(text) + 1);
    hid_t array = create_array(&in, name, type, 1, &one, &one);
    expect(&in, H5Dwrite(array, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, text) >= 0);
    leave(&in);
}

void slv_archive_get_text(slv_archive *archive, const char *name, slv_text *text)
{
    if (archive->failed) return;
    scope in = enter(archive);
    const hsize_t one = 1;
    hid_t array = open_array(&in, name, 1, &one);
    size_t size = H5Tget_size(keep(&in, H5Dget_type(array)));
    if (expect(&in, size > 0 && size < MAX_TEXT)) {
        char *bytes = calloc(size + 1, 1);
        if (!bytes)
            text->failed = true;
        else if (expect(&in, H5Dread(array, string_type(&in, size), H5S_ALL, H5S_ALL, H5P_DEFAULT,
                                     bytes) >= 0))
            slv_text_add_bytes(text, bytes, strlen(bytes));
        free(bytes);
    }
    leave(&in);
}

void slv_archive_put_table(slv_archive *archive, const char *name, slv_element element,
                           const void *values, size_t rows, size_t columns)
{
    if (archive->failed || !rows) return;
    scope in = enter(archive);
    const hsize_t shape[] = {rows, columns};
    hid_t array = create_array(&in, name, type_of(element), 2, shape, shape);
    expect(&in, H5Dwrite(array, type_of(element), H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    leave(&in);
}

void slv_archive_get_table(slv_archive *archive, const char *name, slv_element element,
                           void *values, size_t rows, size_t columns)
{
    if (archive->failed || !rows) return;
    scope in = enter(archive);
    hid_t array = open_array(&in, name, 2, (const hsize_t[]){rows, columns});
    if (!archive->failed)
        expect(&in, H5Dread(array, type_of(element), H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0);
    leave(&in);
}

/* ---- Arrays over the grid ---- */

typedef struct {
    int rank;
    hsize_t whole[1 + SLV_INDICES], start[1 + SLV_INDICES], count[1 + SLV_INDICES];
} slab;

static slab slab_of(slv_stack stack, slv_range chunk)
{
    const int axes = stack.grid->dimension < SLV_INDICES ? 2 : SLV_INDICES;
    slab part = {1 + axes, .whole = {(hsize_t)stack.layers}, .count = {(hsize_t)stack.layers}};
    for (int axis = 0; axis < axes; axis++) {
        part.whole[axes - axis] = (hsize_t)stack.grid->points[axis];
        part.start[axes - axis] = (hsize_t)chunk.from[axis];
        part.count[axes - axis] = (hsize_t)slv_range_extent(chunk, axis);
    }
    return part;
}

slv_index slv_archive_add_stack(slv_archive *archive, slv_stack stack)
{
    if (archive->failed) return 0;
    scope in = enter(archive);
    slab all = slab_of(stack, slv_range_of_grid(stack.grid));
    hid_t space = keep(&in, H5Screate_simple(all.rank, all.whole, NULL));
    hid_t layout = keep(&in, H5Pcreate(H5P_DATASET_CREATE));
    expect(&in, H5Pset_alloc_time(layout, H5D_ALLOC_TIME_EARLY) >= 0 &&
                    H5Pset_fill_time(layout, H5D_FILL_TIME_NEVER) >= 0 &&
                    H5Pset_obj_track_times(layout, false) >= 0);
    hid_t type = stack.small ? H5T_NATIVE_UINT8 : H5T_NATIVE_DOUBLE;
    haddr_t offset = H5Dget_offset(keep(
        &in, H5Dcreate2(archive->file, stack.name, type, space, H5P_DEFAULT, layout, H5P_DEFAULT)));
    expect(&in, offset != HADDR_UNDEF);
    leave(&in);
    return (slv_index)offset;
}

void slv_archive_get_chunk(slv_archive *archive, slv_stack stack, slv_range chunk, double *values)
{
    if (archive->failed) return;
    scope in = enter(archive);
    slab part = slab_of(stack, chunk);
    hid_t array = open_array(&in, stack.name, part.rank, part.whole);
    hid_t memory = keep(&in, H5Screate_simple(part.rank, part.count, NULL));
    hid_t file = keep(&in, H5Dget_space(array));
    if (!archive->failed)
        expect(&in,
               H5Sselect_hyperslab(file, H5S_SELECT_SET, part.start, NULL, part.count, NULL) >= 0 &&
                   H5Dread(array, H5T_NATIVE_DOUBLE, memory, file, H5P_DEFAULT, values) >= 0);
    leave(&in);
}

bool slv_archive_find_stack(slv_archive *archive, const char *name, slv_stored_bytes *bytes)
{
    if (archive->failed) return false;
    scope in = enter(archive);
    hid_t array = open_own_array(&in, name);
    haddr_t offset = H5Dget_offset(array);
    void *descriptor = NULL;
    bool found = offset != HADDR_UNDEF &&
                 expect(&in, H5Fget_vfd_handle(archive->file, H5P_DEFAULT, &descriptor) >= 0);
    if (found)
        *bytes = (slv_stored_bytes){*(int *)descriptor, (slv_index)offset,
                                    (slv_index)H5Dget_storage_size(array)};
    leave(&in);
    return found;
}

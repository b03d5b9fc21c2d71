/* An exact distance transform in two passes over the rows. They find the nearest fluid point of
 * each column, at a height h_c from the row; point i then takes the column c with the least
 * (i - c)^2 + h_c^2. Distances are in spacings. */
#include "output/solid_values.h"

#include "base/memory.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A donor is a fluid point of a column: its row, infinite if there is none, and then its values. */
typedef struct {
    slv_draft *draft;
    slv_stored_arrays file;
    size_t donor_size;     /* in doubles */
    unsigned char *hidden; /* of the present row, between those of its two neighbours */
    double *row;           /* one field after another */
    double *below, *above; /* a donor for each column */
    double *stack;         /* the donor above each stretch of solid; the lowest stretch is on top */
    size_t count, capacity;
    struct piece {
        slv_index column;
        const double *donor;
        double square; /* h_c^2 */
        double from;   /* the i from which this column is the nearest */
    } * envelope;
} filler;

static slv_status fetch(const filler *self, void *bytes, size_t size, slv_index at,
                        slv_error *error)
{
    for (size_t done = 0; done < size;) {
        ssize_t got =
            pread(self->draft->descriptor, (char *)bytes + done, size - done, at + (slv_index)done);
        if (got < 0 && errno == EINTR) continue;
        if (got <= 0)
            return slv_folder_failure(self->draft->folder, self->draft->name.text,
                                      got ? errno : EIO, error);
        done += (size_t)got;
    }
    return SLV_OK;
}

static slv_index row_offset(const slv_stored_arrays *file, int field, slv_index j)
{
    return file->values + field * file->pitch + j * file->width * (slv_index)sizeof(double);
}

/* Reads row j and makes its fluid points the `donors`, unless no solid lies in or beside it. */
static slv_status visit_row(filler *self, slv_index j, double *donors, bool *has_solid,
                            slv_error *error)
{
    const slv_stored_arrays *file = &self->file;
    slv_index width = file->width, from = SLV_MAX(j - 1, 0), to = SLV_MIN(j + 2, file->rows);
    memset(self->hidden - width, 0, 3 * (size_t)width);
    SLV_TRY(fetch(self, self->hidden + (from - j) * width, (size_t)((to - from) * width),
                  file->flags + from * width, error));
    *has_solid = memchr(self->hidden, SLV_HIDDEN_POINT, (size_t)width);
    if (!memchr(self->hidden - width, SLV_HIDDEN_POINT, 3 * (size_t)width)) return SLV_OK;
    for (int k = 0; k < file->fields; k++)
        SLV_TRY(fetch(self, self->row + k * width, (size_t)width * sizeof(double),
                      row_offset(file, k, j), error));
    for (slv_index i = 0; i < width; i++, donors += self->donor_size) {
        if (self->hidden[i]) continue;
        donors[0] = (double)j;
        for (int k = 0; k < file->fields; k++) donors[1 + k] = self->row[k * width + i];
    }
    return SLV_OK;
}

static bool starts_stretch(const filler *self, slv_index i)
{
    return self->hidden[i] && !self->hidden[i - self->file.width];
}

static slv_status descend(filler *self, slv_error *error)
{
    size_t size = self->donor_size;
    for (slv_index j = self->file.rows - 1; j >= 0; j--) {
        bool has_solid = false;
        SLV_TRY(visit_row(self, j, self->above, &has_solid, error));
        for (slv_index i = self->file.width - 1; has_solid && i >= 0; i--) {
            if (!starts_stretch(self, i)) continue;
            if (!slv_reserve(&self->stack, &self->capacity, self->count + 1, size * sizeof(double)))
                return slv_no_memory(error);
            memcpy(self->stack + self->count++ * size, self->above + (size_t)i * size,
                   size * sizeof(double));
        }
    }
    return SLV_OK;
}

/* The lower envelope of the parabolas (i - c)^2 + h_c^2, for c from `first` to `last`. Those of
 * columns b < c meet at i = (b + c + (h_c^2 - h_b^2) / (c - b)) / 2. Returns its pieces' number. */
static size_t find_envelope(filler *self, slv_index first, slv_index last, double j)
{
    size_t count = 0;
    for (slv_index c = first; c <= last; c++) {
        const double *below = self->below + (size_t)c * self->donor_size;
        const double *above = self->above + (size_t)c * self->donor_size;
        const double *donor = fabs(*above - j) < fabs(*below - j) ? above : below;
        if (isinf(*donor)) continue;
        struct piece next = {c, donor, (*donor - j) * (*donor - j), -INFINITY};
        for (; count > 0; count--) {
            const struct piece *top = &self->envelope[count - 1];
            double shift = (next.square - top->square) / (double)(c - top->column);
            next.from = ((double)(top->column + c) + shift) / 2;
            if (next.from > top->from) break;
        }
        self->envelope[count++] = next;
    }
    return count;
}

/* The points from `from` up to `to` are solid, and nothing is nearer beyond the fluid at their
 * ends. */
static void fill_span(filler *self, slv_index from, slv_index to, slv_index j)
{
    slv_index width = self->file.width;
    size_t count = find_envelope(self, SLV_MAX(from - 1, 0), SLV_MIN(to, width - 1), (double)j);
    size_t piece = 0;
    for (slv_index i = from; i < to; i++) {
        while (piece + 1 < count && self->envelope[piece + 1].from < (double)i) piece++;
        for (int k = 0; k < self->file.fields; k++)
            self->row[k * width + i] = self->envelope[piece].donor[1 + k];
    }
}

static slv_status ascend(filler *self, slv_error *error)
{
    size_t size = self->donor_size;
    slv_index width = self->file.width;
    for (slv_index j = 0; j < self->file.rows; j++) {
        bool has_solid = false;
        SLV_TRY(visit_row(self, j, self->below, &has_solid, error));
        if (!has_solid) continue;
        for (slv_index i = 0; i < width && self->count; i++)
            if (starts_stretch(self, i))
                memcpy(self->above + (size_t)i * size, self->stack + --self->count * size,
                       size * sizeof(double));
        for (slv_index from = 0, to = 0; from < width; from = ++to) {
            while (to < width && self->hidden[to]) to++;
            if (to > from) fill_span(self, from, to, j);
        }
        for (int k = 0; k < self->file.fields; k++)
            SLV_TRY(slv_draft_put(self->draft, self->row + k * width,
                                  (size_t)width * sizeof(double), row_offset(&self->file, k, j),
                                  error));
    }
    return SLV_OK;
}

slv_status slv_fill_solids(slv_draft *draft, slv_stored_arrays arrays, slv_error *error)
{
    slv_arena arena = {0};
    size_t width = (size_t)arrays.width, size = 1 + (size_t)arrays.fields;
    filler self = {.draft = draft, .file = arrays, .donor_size = size};
    self.hidden = slv_arena_take(&arena, width, 3);
    self.row = slv_arena_take(&arena, width, (size - 1) * sizeof(double));
    self.below = slv_arena_take(&arena, width, size * sizeof(double));
    self.above = slv_arena_take(&arena, width, size * sizeof(double));
    self.envelope = SLV_NEW(&arena, struct piece, width);
    slv_status status = SLV_OK;
    if (arena.failed) {
        status = slv_no_memory(error);
    } else {
        self.hidden += width;
        for (size_t i = 0; i < width; i++) self.below[i * size] = self.above[i * size] = INFINITY;
        status = descend(&self, error);
        if (status == SLV_OK) status = ascend(&self, error);
    }
    free(self.stack);
    slv_arena_free(&arena);
    return status;
}

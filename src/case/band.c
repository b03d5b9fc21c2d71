#include "case/band.h"

#include <stdlib.h>
#include <string.h>

/* Two variables are neighbours if the source of either reads the other outside a sum. Each has a
 * list of them, whose links count from 1. */
typedef struct {
    struct link {
        int neighbour;
        size_t next;
    } * links;
    size_t link_count, capacity;
    size_t first[SLV_MAX_MEMBERS];
    int count, order[SLV_MAX_MEMBERS]; /* of the variables */
} graph;

static bool add_link(graph *self, int from, int to)
{
    if (!slv_reserve(&self->links, &self->capacity, self->link_count + 1, sizeof *self->links))
        return false;
    self->links[self->link_count++] = (struct link){to, self->first[from]};
    self->first[from] = self->link_count;
    return true;
}

static bool find_neighbours(graph *self, slv_formulas *pool, const slv_rolled *source)
{
    for (const slv_loop *loop = source->loops; loop < source->loops + source->loop_count; loop++)
        for (int c = 0; loop->sum < 0 && c < source->column_count; c++) {
            if (!source->columns[c].of_variables || c == loop->own ||
                slv_derive(pool, loop->pattern, slv_symbol(pool, SLV_VARIABLE, c)) == SLV_ZERO)
                continue;
            for (int turn = 0; turn < loop->count; turn++) {
                const int read = slv_column_variable(pool, &source->columns[c], turn),
                          own = slv_column_variable(pool, &source->columns[loop->own], turn);
                if (!add_link(self, own, read) || !add_link(self, read, own)) return false;
            }
        }
    return true;
}

/* Numbers all that `start` is joined to, breadth first from `row` on. Returns the next free row. */
static int spread_from(graph *self, int start, int row, int *row_of)
{
    int end = row;
    self->order[row_of[start] = end++] = start;
    for (; row < end; row++)
        for (size_t n = self->first[self->order[row]]; n; n = self->links[n - 1].next) {
            const int k = self->links[n - 1].neighbour;
            if (row_of[k] < 0) self->order[row_of[k] = end++] = k;
        }
    return end;
}

/* Cuthill and McKee's order. A first search finds a far end to start from. */
static void order_by_distance(graph *self, int *row_of)
{
    for (int k = 0; k < self->count; k++) row_of[k] = -1;
    for (int k = 0, row = 0; k < self->count; k++) {
        if (row_of[k] >= 0) continue;
        const int end = spread_from(self, k, row, row_of);
        for (int r = row; r < end; r++) row_of[self->order[r]] = -1;
        row = spread_from(self, self->order[end - 1], row, row_of);
    }
}

static void keep_if_narrower(const graph *self, const int *row_of, slv_loops *loops)
{
    int band = 0;
    for (int k = 0; k < self->count; k++)
        for (size_t n = self->first[k]; n; n = self->links[n - 1].next)
            band = SLV_MAX(band, row_of[k] - row_of[self->links[n - 1].neighbour]);
    if (band >= loops->band) return;
    loops->band = band;
    memcpy(loops->row_of, row_of, (size_t)self->count * sizeof *row_of);
}

/* Tries the families one after another, a member of each in turn, and the order of distance. */
bool slv_order_rows(slv_formulas *pool, const slv_model *model, slv_loops *loops)
{
    graph *self = calloc(1, sizeof *self);
    if (!self) return false;
    const bool found = find_neighbours(self, pool, &loops->source);
    int row_of[SLV_MAX_MEMBERS] = {0};
    loops->band = self->count = model->variables.count;
    for (int k = 0; k < self->count; k++) row_of[k] = k;
    keep_if_narrower(self, row_of, loops);
    for (int member = 0, row = 0; row < self->count; member++)
        for (int f = 0; f < model->family_count; f++)
            if (member < model->families[f].count)
                row_of[model->families[f].first + member] = row++;
    keep_if_narrower(self, row_of, loops);
    order_by_distance(self, row_of);
    keep_if_narrower(self, row_of, loops);
    free(self->links);
    free(self);
    return found;
}

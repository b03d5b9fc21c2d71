/* What a checkpoint holds, for its writer and its reader. */
#ifndef SLV_OUTPUT_CHECKPOINT_LAYOUT_H
#define SLV_OUTPUT_CHECKPOINT_LAYOUT_H

#include "output/checkpoint.h"

enum { FORMAT = 3 };

/* The single values. */
typedef struct {
    slv_history history;
    slv_seconds seconds;
    slv_index frame_count, frame_owed;
    double change_rate; /* stored only if it was measured */
} header;

static const struct {
    const char *name;
    slv_element element;
    size_t offset;
    slv_index since; /* the first format that has it */
} VALUES[] = {
    {"time", SLV_REALS, offsetof(header, history.time), 1},
    {"last_step", SLV_REALS, offsetof(header, history.last_step), 1},
    {"longest_step", SLV_REALS, offsetof(header, history.longest_step), 1},
    {"steps", SLV_INTEGERS, offsetof(header, history.steps), 1},
    {"rhs_evaluations", SLV_INTEGERS, offsetof(header, history.rhs_evaluations), 1},
    {"tries", SLV_INTEGERS, offsetof(header, history.tries), 1},
    {"retried_steps", SLV_INTEGERS, offsetof(header, history.retried_steps), 1},
    {"marked_points", SLV_INTEGERS, offsetof(header, history.marked_points), 1},
    {"node_steps", SLV_INTEGERS, offsetof(header, history.node_steps), 1},
    {"fallen_node_steps", SLV_INTEGERS, offsetof(header, history.fallen_node_steps), 1},
    {"setup_seconds", SLV_REALS, offsetof(header, seconds.setup), 1},
    {"compile_seconds", SLV_REALS, offsetof(header, seconds.compile), 1},
    {"stepping_seconds", SLV_REALS, offsetof(header, seconds.stepping), 1},
    {"output_seconds", SLV_REALS, offsetof(header, seconds.output), 1},
    {"frame_count", SLV_INTEGERS, offsetof(header, frame_count), 1},
    {"frame_owed", SLV_INTEGERS, offsetof(header, frame_owed), 1},
    {"accurate_step", SLV_REALS, offsetof(header, history.accurate_step), 2},
    {"forced_step", SLV_REALS, offsetof(header, history.forced_step), 2},
    {"crawling_steps", SLV_INTEGERS, offsetof(header, history.crawling_steps), 2},
    {"is_settled", SLV_INTEGERS, offsetof(header, history.is_settled), 2},
};
_Static_assert(sizeof(header) ==
                   (SLV_COUNT(VALUES) + 1 + SLV_MAX_VARIABLES + SLV_MAX_BOUNDS) * sizeof(double),
               "a new member of slv_history must be stored too");

/* The arrays over the grid. From format 3 on, the ranks fill them without HDF5, and so the checksum
 * of each is a value of its own. */
enum { KINDS, VARIABLES, STACKS };
static const struct {
    const char *name, *checksum;
} STACK_NAMES[STACKS] = {{"kinds", "kinds_crc32"}, {"variables", "variables_crc32"}};

static inline slv_stack stack_of(const slv_description *description, int stack)
{
    return (slv_stack){STACK_NAMES[stack].name,
                       stack == KINDS ? 1 : description->model.variables.count, stack == KINDS,
                       &description->grid};
}

#endif

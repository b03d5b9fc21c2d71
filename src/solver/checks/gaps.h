/* Places where a case reads a table outside its range or on missing data. */
#ifndef SLV_SOLVER_CHECKS_GAPS_H
#define SLV_SOLVER_CHECKS_GAPS_H

#include "case/region.h"
#include "case/tables.h"
#include "solver/solver.h"

/* coverage.c: collective. Before the run, at every fluid point and boundary node, and up to the end
 * time. */
slv_status slv_check_coverage(slv_description *description, slv_geometry *geometry,
                              const slv_ranks *ranks, slv_error *error);
/* Before the geometry is made, since a comparison with a missing root is false: at every point. */
slv_status slv_check_solid_roots(slv_description *description, const slv_ranks *ranks,
                                 slv_error *error);

/* watch.c: collective. During the run, the lookups that could not be settled before it. */
typedef struct slv_watch slv_watch;

/* Gives null for a case without tables, which the other calls accept. */
slv_status slv_watch_create(slv_stepper *stepper, slv_watch **watch, slv_error *error);
/* Checks the present state; with `results`, also what frames hold. */
slv_status slv_watch_check(slv_watch *watch, bool results, slv_error *error);
/* Adds to the message of a failed step which table is likely to have caused it. */
void slv_watch_blame(slv_watch *watch, slv_error *error);
void slv_watch_destroy(slv_watch *watch);

/* gaps.c: what those two share. */
enum {
    SLV_OF_MODEL = 1,   /* fluxes, sources and the like */
    SLV_OF_RESULTS = 2, /* output fields, and the exact solution */
    SLV_OF_START = 4,   /* the initial state and the solids */
    SLV_OF_PROBES = 8
};

/* The symbols that follow the flow: the variables and their gradients. */
enum { SLV_OF_FLOW = SLV_KIND(SLV_VARIABLE) | SLV_KIND(SLV_EXTRA) };

/* A result of slv_gap_of, ready to be evaluated. Its owner destroys the program. */
typedef struct {
    slv_expr gap;
    slv_program *program; /* null if intervals prove that there is no gap */
} slv_gap_finder;

/* The gap of some groups of a case's formulas, and of the condition on `boundary` unless that is
 * null. A failure shows in the pool. */
slv_expr slv_gap_of_case(const slv_description *description, unsigned groups,
                         const slv_boundary *boundary, slv_gap_search search);
/* False if intervals prove that a gap is 0 throughout a region. */
bool slv_may_have_gap(const slv_description *description, slv_expr gap, const slv_region *region);
slv_status slv_gap_finder_create(const slv_description *description, slv_expr gap,
                                 slv_gap_finder *finder, slv_error *error);

enum { SLV_GAP_CHUNK = 256 };
/* Refuses the first of up to SLV_GAP_CHUNK points that has a gap and is fluid. Null means
 * all are. */
slv_status slv_gap_finder_run(const slv_description *description, const slv_gap_finder *finder,
                              slv_sample sample, size_t count, const unsigned char *fluid,
                              slv_error *error);
/* Refuses one point if it has a gap, naming the table, the time and the place. */
slv_status slv_refuse_gap(const slv_description *description, slv_expr gap, slv_sample sample,
                          slv_error *error);

#endif

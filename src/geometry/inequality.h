/* The set of positions at which a condition holds. */
#ifndef SLV_GEOMETRY_INEQUALITY_H
#define SLV_GEOMETRY_INEQUALITY_H

#include "base/tree.h"
#include "case/case.h"
#include "formula/interval.h"

typedef struct slv_inequality slv_inequality;

slv_status slv_inequality_create(const slv_description *description, slv_expr condition,
                                 slv_where where, slv_inequality **inequality, slv_error *error);
void slv_inequality_destroy(slv_inequality *inequality);

/* Over the box with these opposite corners. SLV_SOMETIMES may be a failure to decide, but a
 * single position is decided. */
slv_truth slv_inequality_over(slv_inequality *inequality, const double a[SLV_AXES],
                              const double b[SLV_AXES]);

/* A box around all of the set that lies within another, found to `finest` if that is little work.
 * It may be empty. */
slv_box slv_inequality_bounds(slv_inequality *inequality, slv_box within, double finest);

/* A walk along a line, which reports where the condition changes. */
typedef struct {
    slv_line line;
    double spacing; /* the work is limited per stretch of this length */
    double finest;  /* changes closer together than this cancel */
    /* The unit normal points to where the condition holds. Returns whether to go on. */
    bool (*found)(void *context, double s, bool entering, const double normal[SLV_AXES]);
    void *context;
} slv_line_walk;

/* Reports the changes in order, starting as if the condition were false before `from`. */
void slv_inequality_walk(slv_inequality *inequality, const slv_line_walk *walk, double from,
                         double to);

#endif

/* The tables of a case. */
#ifndef SLV_CASE_TABLES_H
#define SLV_CASE_TABLES_H

#include "case/case.h"
#include "formula/lookup.h"

typedef struct {
    slv_expr *items;
    size_t count, capacity;
} slv_formula_list;

typedef struct {
    slv_where where;
    struct slv_raster *raster; /* the open file of a table that is loaded in part, or null */
    size_t from[2], to[2];     /* the part, counted along ascending knots; none if to[0] is 0 */
    bool used;
} slv_table_origin;

struct slv_tables {
    slv_data_table *items;
    slv_table_origin *origins;
    int count;
    /* The formulas that may look tables up: all, and those that the model reads at every point. */
    slv_formula_list formulas, of_model;
    bool model_is_read;
};

/* False without memory. */
bool slv_formula_list_add(slv_formula_list *list, slv_expr formula);
void slv_tables_free(struct slv_tables *tables);

#endif

/* The names that formulas use: built-in symbols, variables, parameters and definitions. */
#ifndef SLV_CASE_NAMES_H
#define SLV_CASE_NAMES_H

#include "case/reader.h"

typedef enum { SLV_BUILT_IN, SLV_CONSERVED, SLV_GIVEN, SLV_DEFINED, SLV_WAVE_TERM } slv_role;

typedef struct slv_name {
    const char *name;
    slv_role role;
    const slv_item *item; /* null for a built-in name */
    size_t rank;          /* in order of declaration */
    int index;            /* of a parameter or a variable; -1 for a variable that dropped out */
    bool of_model;        /* declared there, though the case may override it */
    bool overrides;       /* the case's version has replaced the model's */
    bool used;
    bool vanishing; /* is, or reads, a component that the case's dimension lacks */
    enum { SLV_UNREAD, SLV_WAITING, SLV_READ } progress;
    struct slv_name *wanted_by;
    slv_expr formula;
} slv_name;

struct slv_names {
    slv_name *sorted; /* by name, with wave terms last */
    size_t count;
    double *parameters;
};

/* names.c: the table. */
slv_status slv_declare_names(slv_reader *reader);
/* Refuses a key that cannot name a `noun`. */
slv_status slv_check_name(slv_reader *reader, const slv_item *item, const char *noun);
slv_name *slv_name_find(const slv_reader *reader, const char *name);
/* Refuses an unknown name, suggesting the nearest. */
slv_status slv_name_in(slv_reader *reader, const char *name, slv_where where, slv_name **found);
slv_status slv_variable_in(slv_reader *reader, const char *name, slv_where where, slv_name **found);
slv_status slv_report_unused(slv_reader *reader);

/* definitions.c: from text to formulas. Variables must have their formulas first. */
slv_status slv_resolve_names(slv_reader *reader);
slv_status slv_formula_in(slv_reader *reader, const slv_item *item, unsigned reads,
                          slv_expr *formula);
slv_status slv_equation_in(slv_reader *reader, const slv_item *item, slv_expr *residual);
/* The variable or definition of this name. */
slv_status slv_quantity_in(slv_reader *reader, const char *name, slv_where where, unsigned reads,
                           slv_expr *formula);
/* The value of a formula of parameters and spacings. */
slv_status slv_constant_value(slv_reader *reader, slv_expr formula, double *value);

#endif

/* The names that formulas use: built-in symbols, variables, parameters and definitions. */
#ifndef SLV_CASE_NAMES_H
#define SLV_CASE_NAMES_H

#include "case/memo.h"
#include "case/reader.h"

typedef enum { SLV_BUILT_IN, SLV_CONSERVED, SLV_GIVEN, SLV_DEFINED, SLV_WAVE_TERM } slv_role;

typedef struct slv_name {
    const char *name;
    slv_role role;
    const slv_item *item;   /* null for a built-in name */
    size_t rank;            /* in order of declaration */
    int index;              /* of a parameter or a variable; -1 for a variable that dropped out */
    const char **arguments; /* of a function or a family */
    int argument_count;
    bool of_model;  /* declared there, though the case may override it */
    bool overrides; /* the case's version has replaced the model's */
    bool used;
    bool vanishing; /* is, or reads, a component that the case's dimension lacks */
    enum { SLV_UNREAD, SLV_WAITING, SLV_READ } progress;
    struct slv_name *wanted_by;
    slv_expr formula;
    slv_expr unknown; /* of an implicit definition while it is open, and else SLV_ZERO */
} slv_name;

struct slv_names {
    slv_name *sorted; /* by name, with wave terms last */
    size_t count;
    double *parameters;
    slv_range_of_index *indices; /* they are no names, and hide one only where they have a value */
    int index_count;
    slv_memo memo;           /* only with indices */
    bool is_named[SLV_AXES]; /* some formula has named this coordinate */
};

/* names.c: the table. */
slv_status slv_declare_names(slv_reader *reader);
/* Whether the name is one that nothing else may take. */
bool slv_is_built_in(const slv_reader *reader, const char *name);
/* Refuses a key that cannot name a `noun`. */
slv_status slv_check_name(slv_reader *reader, const slv_item *item, const char *noun);
slv_name *slv_name_find(const slv_reader *reader, const char *name);
/* Refuses an unknown name, suggesting the nearest. */
slv_status slv_name_in(slv_reader *reader, const char *name, slv_where where, slv_name **found);
slv_status slv_variable_in(slv_reader *reader, const char *name, slv_where where, slv_name **found);
slv_status slv_report_unused(slv_reader *reader);

/* signature.c: keys such as maxwell(s, mean). */
/* Whether a key declares this name, with arguments or without. */
bool slv_key_declares(const char *key, const char *name);
/* Fills in the name and the arguments from the key of the name's item. */
slv_status slv_read_signature(slv_reader *reader, slv_name *name);
/* Refuses a function that stands without its arguments. */
slv_status slv_refuse_bare(slv_reader *reader, const slv_name *function, slv_where where);

/* definitions.c: from text to formulas. Variables must have their formulas first. */
slv_status slv_resolve_names(slv_reader *reader);
/* The value of a formula of parameters, before that. */
slv_status slv_early_number(slv_reader *reader, const slv_item *item, double *value);
slv_status slv_formula_in(slv_reader *reader, const slv_item *item, unsigned reads,
                          slv_expr *formula);
/* The two halves of that. The second drops the axes that the case lacks, and checks what is left
 * against `reads`. */
slv_status slv_open_formula_in(slv_reader *reader, const slv_item *item, unsigned reads,
                               slv_expr *formula);
slv_status slv_complete(slv_reader *reader, const char *key, slv_where where, unsigned reads,
                        slv_expr *formula);
slv_status slv_equation_in(slv_reader *reader, const slv_item *item, slv_expr *residual);
/* The variable or definition of this name, or the member that it names, as f(k) does. */
slv_status slv_quantity_in(slv_reader *reader, const char *name, slv_where where, unsigned reads,
                           slv_expr *formula);
/* The value of a formula of parameters and spacings. */
slv_status slv_constant_value(slv_reader *reader, slv_expr formula, double *value);

#endif

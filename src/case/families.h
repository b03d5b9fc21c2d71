/* Indices, and keys such as f(i, j) that stand for each member of a family. Reading writes every
 * member out, so the rest of the description knows only ordinary formulas. */
#ifndef SLV_CASE_FAMILIES_H
#define SLV_CASE_FAMILIES_H

#include "case/names.h"
#include "formula/parse.h"

enum { SLV_MAX_RANK = 3 }; /* indices of a family */

/* The members that a key stands for, with the last index running fastest. A key without an index
 * stands for itself alone. */
typedef struct {
    const char *key;
    const slv_range_of_index *index[SLV_MAX_RANK];
    int rank, count;
} slv_members;

/* families.c. The first comes before the variables are numbered. */
slv_status slv_read_indices(slv_reader *reader);
const slv_range_of_index *slv_index_find(const slv_reader *reader, const char *name);
/* Whether a name's arguments are all indices. */
bool slv_is_family(const slv_reader *reader, const slv_name *name);
/* A family's bare name stands for all its members too. `key` may go on after its ')'. */
slv_status slv_members_of(slv_reader *reader, const char *key, slv_where where,
                          slv_members *members);
/* Of all the keys of a mapping, or the entries of a list. */
slv_status slv_count_members(slv_reader *reader, const slv_item *item, size_t *count);
/* Gives the indices the values of one member in the formulas that are read next, and makes errors
 * name it. Past the last member it undoes that, and is false. */
bool slv_turn_to_member(slv_reader *reader, const slv_members *members, int member);
#define SLV_EACH_MEMBER(member, reader, members)                                                   \
    int member = 0;                                                                                \
    slv_turn_to_member(reader, members, member);                                                   \
    (member)++
/* The name of that member, or else the key. */
slv_status slv_keep_member_name(slv_reader *reader, const char *key, const char **name);
/* The number of the member that a call names. Its arguments become plain numbers. */
slv_status slv_member_number(slv_reader *reader, const slv_name *family, slv_where where,
                             slv_expr *arguments, int *number);
/* The variable that a formula is, or -1. */
int slv_variable_number(const slv_reader *reader, slv_expr formula);

/* model.c: the variable that a key names, for the present member; -1 if it dropped out. */
slv_status slv_number_of_key(slv_reader *reader, const char *key, slv_where where, int *variable);

/* equilibrium.c: fills in the families of a state that gives only quantities such as a density. */
slv_status slv_apply_equilibrium(slv_reader *reader, const slv_item *use, slv_state *state);

/* form.c: whether the kernels loop over the members. The first refuses what a model beyond
 * SLV_MAX_VARIABLES cannot have, before any of it is read. The second follows the boundaries. */
slv_status slv_check_large_model(slv_reader *reader);
slv_status slv_choose_form(slv_reader *reader);

#endif

/* Names that only the third dimension needs give way to a case's own, so that a case in 1D or 2D
 * may call anything `z` or `w`. A name gives way by taking an underscore.
 *
 * Some built-in names do so. A model lists its own under `gives_way`; its formulas then follow
 * each change of name, also in the resolved case. */
#ifndef SLV_CASE_GIVE_WAY_H
#define SLV_CASE_GIVE_WAY_H

#include "case/reader.h"

/* The name with as many underscores as set it apart from those of the case and its model. */
slv_status slv_free_name(slv_reader *reader, const char *name, const char **free_name);

/* Replaces a name in what the model's own file says, if the model has the key `gives_way`. */
slv_status slv_rename_in_model(slv_reader *reader, const char *name, const char *new_name);

/* Renames what the model lists and the case has taken. */
slv_status slv_let_model_give_way(slv_reader *reader);

/* Whether the model lists this name, in a case that lacks the third dimension. */
bool slv_gives_way(const slv_reader *reader, const char *name);

#endif

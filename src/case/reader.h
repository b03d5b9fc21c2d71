/* What the parts of the case reader share. Each part turns some keys into part of a description. */
#ifndef SLV_CASE_READER_H
#define SLV_CASE_READER_H

#include "case/case.h"
#include "case/document.h"
#include "formula/parse.h"

typedef struct {
    const slv_case_source *source;
    slv_description *description;
    slv_formulas *pool;
    slv_arena *arena;
    slv_error *error;
    slv_item *root, *model;
    const char *shipped; /* the file name that a shipped model's items have, or null */
    size_t vertices;     /* of the polygons so far */
    size_t expanded;     /* bytes of functions' bodies read so far */
    slv_where latest;    /* of the last formula */
    bool in_waves;       /* the model's `wave_terms` are visible */
    bool vanishing;      /* the last formula named a component that the case's dimension lacks */
    slv_locals locals;   /* the indices of the member that is being read, and more */
    char member[128];    /* the name of that, or empty */
} slv_reader;

/* Sets `pointer` to `count` zeroed items of the description's arena, or returns. */
#define SLV_TAKE(reader, pointer, count)                                                           \
    do {                                                                                           \
        (pointer) = slv_arena_take((reader)->arena, (size_t)(count), sizeof *(pointer));           \
        if (!(pointer)) return slv_no_memory((reader)->error);                                     \
    } while (0)

/* A list of words that ends with NULL. */
#define SLV_WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

/* What a formula may read. */
enum {
    SLV_CONSTANT = SLV_KIND(SLV_PARAMETER),
    SLV_OF_GRID = SLV_CONSTANT | SLV_KIND(SLV_SPACING),
    SLV_OF_PLACE = SLV_OF_GRID | SLV_KIND(SLV_POSITION),
    SLV_OF_EVENT = SLV_OF_PLACE | SLV_KIND(SLV_TIME),
    SLV_OF_STATE = SLV_OF_EVENT | SLV_KIND(SLV_VARIABLE),
    SLV_WITH_NORMAL = SLV_KIND(SLV_NORMAL),
    SLV_WITH_GRADIENT = SLV_KIND(SLV_EXTRA),
    SLV_OF_FIELD = SLV_OF_STATE | SLV_WITH_GRADIENT
};

/* values.c. A null item is a key that was left out: it passes each check and sets nothing. */
slv_status slv_expect_mapping(slv_reader *reader, const slv_item *item, const char *example);
slv_status slv_expect_list(slv_reader *reader, const slv_item *item, const char *example);
slv_status slv_expect_scalar(slv_reader *reader, const slv_item *item, const char *what);
slv_status slv_expect_keys(slv_reader *reader, const slv_item *item, const char *const *keys);
slv_status slv_require(slv_reader *reader, const slv_item *mapping, const char *key,
                       const char *example, slv_item **member);
slv_status slv_exclude(slv_reader *reader, const slv_item *mapping, const char *one,
                       const char *other);
/* The position of a word in a list, or -1. */
int slv_word_index(const char *word, const char *const *words);
/* Refuses `typed`, an unknown `noun` in `parent`, with the nearest of the words or all of them. */
slv_status slv_refuse_unknown(slv_reader *reader, slv_where where, const char *noun,
                              const char *typed, const char *parent, const char *const *words);
slv_status slv_choice_in(slv_reader *reader, const slv_item *item, const char *const *words,
                         int *index);
slv_status slv_flag_in(slv_reader *reader, const slv_item *item, bool *flag);
slv_status slv_number_in(slv_reader *reader, const slv_item *item, unsigned reads, double *value);
slv_status slv_positive_in(slv_reader *reader, const slv_item *item, unsigned reads, double *value);
slv_status slv_whole_in(slv_reader *reader, const slv_item *item, int least, slv_index *value);
slv_status slv_numbers_in(slv_reader *reader, const slv_item *item, size_t count,
                          const char *example, double *values);
/* Comparisons joined by and, or and not. */
slv_status slv_condition_in(slv_reader *reader, const slv_item *item, unsigned reads,
                            slv_expr *condition);
/* Makes an item the number, in digits that read back exactly. */
slv_status slv_store_number(slv_reader *reader, slv_item *item, double value);
/* The name, from the working folder, of the file that an item names. */
slv_status slv_path_in(slv_reader *reader, const slv_item *item, const char **path);
/* Refuses that file, for a case that must stand alone. */
slv_status slv_refuse_file(slv_reader *reader, const slv_item *item, const char *what);
/* Loads that file. */
slv_status slv_file_in(slv_reader *reader, const slv_item *item, const char *what,
                       const char **path, slv_text *bytes);

/* settings.c */
slv_status slv_apply_setting(slv_reader *reader, const char *setting);
/* Writes a default into a section of the case, so that the resolved case keeps it for good. */
slv_status slv_store_default(slv_reader *reader, const char *section, const char *key,
                             const char *text);

/* tables.c. The second comes after the model, and the last after all formulas. */
slv_status slv_read_tables(slv_reader *reader);
slv_status slv_close_model_lookups(slv_reader *reader);
slv_status slv_finish_tables(slv_reader *reader);
/* Keeps a finished formula, so that the parts of tables that it reads are loaded. */
slv_status slv_note_lookups(slv_reader *reader, slv_expr formula, unsigned reads);

/* table_parts.c: loads the parts of rasters that some formulas can read. */
slv_status slv_load_parts(slv_reader *reader, const slv_expr *formulas, size_t count);
/* Lets kernels continue a table past its ends, where the domain does not reach beyond them. */
slv_status slv_continue_tables(slv_reader *reader);

/* model.c */
slv_status slv_inline_model(slv_reader *reader);
slv_status slv_read_model(slv_reader *reader);
/* A list of names, or a mapping from names to formulas. */
slv_status slv_quantities_in(slv_reader *reader, const slv_item *item, unsigned reads,
                             slv_quantities *quantities);
/* A mapping from variables to formulas, each added to values[variable]. */
slv_status slv_components_in(slv_reader *reader, const slv_item *item, unsigned reads,
                             slv_expr *values);

/* equations.c */
slv_status slv_read_equations(slv_reader *reader, const slv_item *equations);

/* bounds.c */
slv_status slv_read_bounds(slv_reader *reader);

/* waves.c */
slv_status slv_read_waves(slv_reader *reader);

/* domain.c */
slv_status slv_read_dimension(slv_reader *reader);
slv_status slv_interval_in(slv_reader *reader, const slv_item *item, unsigned reads, double *lo,
                           double *hi);
slv_status slv_read_grid(slv_reader *reader);

/* revolution.c. The second comes after the grid. */
slv_status slv_read_geometry(slv_reader *reader);
slv_status slv_check_radius(slv_reader *reader);

/* hoop.c */
slv_status slv_read_hoop_terms(slv_reader *reader);

/* solids.c */
slv_status slv_read_solids(slv_reader *reader);

/* states.c */
slv_status slv_read_states(slv_reader *reader);
/* A state that determines the variables, or the word `exact`. */
slv_status slv_state_in(slv_reader *reader, const slv_item *item, unsigned reads, slv_state *state);
/* Refuses the key `use` unless the exact solution determines the variables. */
slv_status slv_expect_exact(slv_reader *reader, const slv_item *use);
/* Refuses a value other than 0 for a quantity that the case's dimension lacks. */
slv_status slv_expect_vanishing(slv_reader *reader, slv_expr value, const char *name,
                                slv_where where);

/* solutions.c */
slv_status slv_read_solutions(slv_reader *reader);

/* conditions.c */
extern const char *const slv_side_names[SLV_SIDES + 1];
slv_status slv_find_periodic_axes(slv_reader *reader);
slv_status slv_read_boundaries(slv_reader *reader);
slv_status slv_find_boundary(slv_reader *reader, const char *name, slv_where where, int *boundary);
slv_status slv_condition_of(slv_reader *reader, const slv_item *item, slv_boundary *boundary);

/* parts.c: boundaries that are divided among several conditions. */
bool slv_is_in_parts(const slv_item *item);
/* How many parts the key `boundary` can give to this many sides and solids. */
size_t slv_most_parts(const slv_item *mapping, int wholes);
/* Appends the parts to the description's boundaries, which must have room. */
slv_status slv_read_parts(slv_reader *reader, const slv_item *list, int whole);

/* stepping.c */
slv_status slv_read_time(slv_reader *reader);
slv_status slv_read_scheme(slv_reader *reader);

/* outputs.c */
slv_status slv_read_output(slv_reader *reader);
slv_status slv_read_probes(slv_reader *reader);

#endif

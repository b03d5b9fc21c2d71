/* YAML as a tree that knows where each part was written. Every scalar stays text. */
#ifndef SLV_CASE_DOCUMENT_H
#define SLV_CASE_DOCUMENT_H

#include "base/error.h"
#include "base/memory.h"

typedef enum { SLV_NOTHING, SLV_SCALAR, SLV_LIST, SLV_MAPPING } slv_item_kind;

typedef struct slv_item {
    slv_item_kind kind;
    const char *text; /* empty unless a scalar */
    const char *key;  /* in a list: empty, or that of the list for messages to name */
    slv_where where, key_where;
    struct slv_item *first, *last, *next;
    size_t count;
    bool flow;   /* a collection written in brackets */
    bool quoted; /* a scalar that is not plain */
    bool latin;  /* a root whose file was not Unicode */
    bool added;  /* by a setting, where there was no such key */
} slv_item;

/* Loops over the members of a collection, which may be null. */
#define SLV_MEMBERS(member, parent)                                                                \
    slv_item *member = slv_item_first(parent);                                                     \
    (member);                                                                                      \
    (member) = (member)->next

static inline slv_item *slv_item_first(const slv_item *parent)
{
    return parent ? parent->first : NULL;
}

static inline size_t slv_item_count(const slv_item *parent)
{
    return parent ? parent->count : 0;
}

slv_item *slv_item_create(slv_arena *arena, slv_item_kind kind, const char *key, slv_where where);
void slv_item_append(slv_item *parent, slv_item *member);
/* NULL if the mapping is null, is no mapping or lacks the key. */
slv_item *slv_item_find(const slv_item *mapping, const char *key);
void slv_item_remove(slv_item *mapping, const char *key);
/* Gives an item another value; it keeps its key and its place in its parent. */
void slv_item_assign(slv_item *item, const slv_item *value);
/* Opening parentheses less closing ones. */
long slv_open_parentheses(const char *text);

/* Reads one document in any encoding. Where `origin` has no line, no item has one. */
slv_status slv_document_read(slv_arena *arena, const char *bytes, size_t size, slv_where origin,
                             slv_item **root, slv_error *error);

/* Appends YAML that reads back as the same tree. */
slv_status slv_document_write(const slv_item *root, slv_text *text, slv_error *error);

#endif

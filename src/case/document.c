#include "case/document.h"

#include <string.h>

slv_item *slv_item_create(slv_arena *arena, slv_item_kind kind, const char *key, slv_where where)
{
    slv_item *item = SLV_NEW(arena, slv_item, 1);
    if (item)
        *item =
            (slv_item){.kind = kind, .text = "", .key = key, .where = where, .key_where = where};
    return item;
}

void slv_item_append(slv_item *parent, slv_item *member)
{
    *(parent->last ? &parent->last->next : &parent->first) = member;
    parent->last = member;
    parent->count++;
    member->next = NULL;
}

slv_item *slv_item_find(const slv_item *mapping, const char *key)
{
    if (!mapping || mapping->kind != SLV_MAPPING) return NULL;
    for (SLV_MEMBERS(member, mapping))
        if (strcmp(member->key, key) == 0) return member;
    return NULL;
}

void slv_item_remove(slv_item *mapping, const char *key)
{
    slv_item *previous = NULL;
    for (SLV_MEMBERS(member, mapping)) {
        if (strcmp(member->key, key) == 0) {
            *(previous ? &previous->next : &mapping->first) = member->next;
            if (mapping->last == member) mapping->last = previous;
            mapping->count--;
            return;
        }
        previous = member;
    }
}

void slv_item_assign(slv_item *item, const slv_item *value)
{
    slv_item old = *item;
    *item = *value;
    item->key = old.key;
    item->key_where = old.key_where;
    item->next = old.next;
    item->added = old.added;
}

long slv_open_parentheses(const char *text)
{
    long open = 0;
    for (; *text; text++) open += (*text == '(') - (*text == ')');
    return open;
}

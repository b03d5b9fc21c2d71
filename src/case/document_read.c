/* libyaml's events to a tree. */
#include "case/document.h"
#include "case/input.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum {
    MOST_DEPTH = 32,       /* a case needs 7 */
    MOST_ITEMS = 2000000,  /* the largest polygon takes 1,500,000 */
    MOST_ANCHORS = 1000,   /* they are searched one by one */
    MOST_COPIED = 8 << 20, /* bytes that aliases expand to */
    MOST_MERGED = 1000     /* keys of a mapping with `<<`; they are compared pairwise */
};

typedef struct {
    yaml_parser_t parser;
    yaml_event_t event;
    const char *text;
    slv_where origin;
    slv_arena *arena;
    slv_error *error;
    struct {
        const char *name;
        const slv_item *item;
    } anchors[MOST_ANCHORS];
    size_t anchor_count, items, copied;
} builder;

static slv_where place(const builder *build, yaml_mark_t mark)
{
    if (!build->origin.line) return build->origin;
    return (slv_where){build->origin.file, (int)mark.line + 1, (int)mark.column + 1};
}

static const char *start_of_line(const char *text, size_t line)
{
    for (const char *end; line > 0 && (end = strchr(text, '\n')); line--) text = end + 1;
    return text;
}

/* Whether a comma between open parentheses comes before this column, inside brackets. */
static bool within_formula(const char *line, size_t column)
{
    bool bracket = false, comma = false;
    long open = 0;
    for (size_t k = 0; k < column && line[k] && line[k] != '\n'; k++) {
        bracket |= line[k] == '{' || line[k] == '[';
        open += (line[k] == '(') - (line[k] == ')');
        comma = open > 0 && (comma || line[k] == ',');
    }
    return bracket && comma;
}

static slv_status syntax_error(const builder *build)
{
    const yaml_parser_t *parser = &build->parser;
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem) return slv_no_memory(build->error);
    slv_where where = place(build, parser->problem_mark);
    const char *line = start_of_line(build->text, parser->problem_mark.line);
    if (line[strspn(line, " -")] == '\t')
        return slv_refuse(build->error, where,
                          "this line is indented with a tab, which YAML forbids; use spaces");
    if (within_formula(line, parser->problem_mark.column))
        return slv_refuse(build->error, where,
                          "within {...} or [...], YAML splits a formula at its commas and cannot "
                          "read this part; close its parentheses, or put the formula in quotes");
    if (strstr(parser->problem, "cannot start any token"))
        return slv_refuse(build->error, where,
                          "YAML lets no key or value start with a tab, '`', '@' or '%%'; remove "
                          "it, or put the text in quotes");
    if (strstr(parser->problem, "mapping values are not allowed"))
        return slv_refuse(build->error, where,
                          "unexpected ':'; check the indentation and the ': ' of this line and the "
                          "one above, and put text that holds a colon in quotes");
    if (parser->context && where.line)
        return slv_refuse(build->error, where, "invalid YAML: %s %s that starts on line %d",
                          parser->problem, parser->context, (int)parser->context_mark.line + 1);
    return slv_refuse(build->error, where, "invalid YAML: %s", parser->problem);
}

static slv_status advance(builder *build)
{
    yaml_event_delete(&build->event);
    return yaml_parser_parse(&build->parser, &build->event) ? SLV_OK : syntax_error(build);
}

static slv_status create(builder *build, slv_where where, int depth, slv_item **item)
{
    if (depth > MOST_DEPTH)
        return slv_refuse(build->error, where, "nesting is deeper than the limit of %d levels",
                          MOST_DEPTH);
    if (++build->items > MOST_ITEMS)
        return slv_refuse(build->error, where, "there are more values than the limit of %d",
                          MOST_ITEMS);
    *item = slv_item_create(build->arena, SLV_NOTHING, "", where);
    return *item ? SLV_OK : slv_no_memory(build->error);
}

/* An alias is a copy, so that a setting changes one place only. */
static slv_status copy(builder *build, const slv_item *from, slv_where alias, int depth,
                       slv_item **item)
{
    build->copied += sizeof *from + strlen(from->text) + strlen(from->key);
    if (build->copied > MOST_COPIED)
        return slv_refuse(build->error, alias, "aliases expand to more than the limit of %d MB",
                          MOST_COPIED >> 20);
    SLV_TRY(create(build, alias, depth, item));
    **item = *from;
    (*item)->first = (*item)->last = (*item)->next = NULL;
    (*item)->count = 0;
    for (SLV_MEMBERS(member, from)) {
        slv_item *twin;
        SLV_TRY(copy(build, member, alias, depth + 1, &twin));
        slv_item_append(*item, twin);
    }
    return SLV_OK;
}

static slv_status read_alias(builder *build, slv_where where, int depth, slv_item **item)
{
    const char *name = (const char *)build->event.data.alias.anchor;
    for (size_t k = build->anchor_count; k-- > 0;)
        if (strcmp(build->anchors[k].name, name) == 0)
            return copy(build, build->anchors[k].item, where, depth, item);
    return slv_refuse(build->error, where, "the alias '*%s' follows no complete anchor '&%s'", name,
                      name);
}

static slv_status read_scalar(builder *build, slv_item *item)
{
    const char *text = (const char *)build->event.data.scalar.value;
    size_t length = build->event.data.scalar.length;
    yaml_scalar_style_t style = build->event.data.scalar.style;
    if (strlen(text) != length)
        return slv_refuse(build->error, item->where, "text cannot hold a null character");
    item->quoted = style != YAML_PLAIN_SCALAR_STYLE;
    if (item->quoted && item->where.column) item->where.column++;
    item->kind = SLV_SCALAR;
    item->text = slv_arena_string(build->arena, text, length);
    return item->text ? SLV_OK : slv_no_memory(build->error);
}

static void recognise_nothing(slv_item *item)
{
    if (item->kind == SLV_SCALAR && !item->quoted &&
        (!*item->text || !strcmp(item->text, "~") || !strcmp(item->text, "null"))) {
        item->kind = SLV_NOTHING;
        item->text = "";
    }
}

/* The text of a member if it can be what followed a comma in a formula. */
static const char *piece(const slv_item *parent, const slv_item *member)
{
    if (!member) return NULL;
    if (parent->kind == SLV_MAPPING) return member->kind == SLV_NOTHING ? member->key : NULL;
    return member->kind == SLV_SCALAR && !member->quoted ? member->text : NULL;
}

/* The key `f(a, b)` arrives as a key `f(a` without a value, and then a key `b)`. */
static slv_status rejoin_key(builder *build, slv_item *mapping, slv_item *member)
{
    long open = slv_open_parentheses(member->key);
    if (open <= 0 || member->kind != SLV_NOTHING || !member->next) return SLV_OK;
    slv_text whole = {0};
    slv_text_add(&whole, "%s", member->key);
    while (open > 0 && member->kind == SLV_NOTHING && member->next) {
        const slv_item *more = member->next;
        slv_text_add(&whole, ", %s", more->key);
        open += slv_open_parentheses(more->key);
        slv_item_assign(member, more);
        member->next = more->next;
        mapping->count--;
    }
    if (!member->next) mapping->last = member;
    member->key = whole.failed ? NULL : slv_arena_string(build->arena, whole.data, whole.size);
    slv_text_free(&whole);
    if (!member->key) return slv_no_memory(build->error);
    if (open <= 0) return SLV_OK;
    return slv_refuse(build->error, member->key_where, "a '(' is never closed in '%.200s'",
                      member->key);
}

/* In brackets YAML splits `max(a, b)` at its comma. Open parentheses show what belongs together. */
static slv_status rejoin(builder *build, slv_item *parent)
{
    for (SLV_MEMBERS(member, parent)) {
        SLV_TRY(rejoin_key(build, parent, member));
        long open = member->quoted ? 0 : slv_open_parentheses(member->text);
        if (open <= 0 || !piece(parent, member->next)) continue;
        slv_text whole = {0};
        slv_text_add(&whole, "%s", member->text);
        for (const char *more; open > 0 && (more = piece(parent, member->next));) {
            slv_text_add(&whole, ", %s", more);
            open += slv_open_parentheses(more);
            member->next = member->next->next;
            parent->count--;
        }
        if (!member->next) parent->last = member;
        member->text = whole.failed ? NULL : slv_arena_string(build->arena, whole.data, whole.size);
        slv_text_free(&whole);
        if (!member->text) return slv_no_memory(build->error);
        if (open > 0)
            return slv_refuse(build->error, member->where, "a '(' is never closed in '%.200s'",
                              member->text);
    }
    return SLV_OK;
}

typedef struct {
    const slv_item *item;
    size_t rank;
} ranked;

static int by_key(const void *left, const void *right)
{
    const ranked *a = left, *b = right;
    int order = strcmp(a->item->key, b->item->key);
    return order ? order : (a->rank > b->rank) - (a->rank < b->rank);
}

static slv_status refuse_repeats(builder *build, const slv_item *mapping)
{
    ranked *sorted = calloc(mapping->count + 1, sizeof *sorted);
    if (!sorted) return slv_no_memory(build->error);
    size_t count = 0;
    for (SLV_MEMBERS(member, mapping)) {
        sorted[count] = (ranked){member, count};
        count++;
    }
    qsort(sorted, count, sizeof *sorted, by_key);
    const slv_item *first = NULL, *second = NULL;
    for (size_t k = 1; k < count && !first; k++)
        if (strcmp(sorted[k - 1].item->key, sorted[k].item->key) == 0) {
            first = sorted[k - 1].item;
            second = sorted[k].item;
        }
    free(sorted);
    if (!first) return SLV_OK;
    return slv_refuse(build->error, second->key_where,
                      "the key '%s' is repeated; it first stands on line %d; keep one of them",
                      first->key, SLV_MAX(first->key_where.line, 1));
}

/* `<<: *anchor` supplies the keys that the mapping lacks. */
static slv_status merge(builder *build, slv_item *mapping)
{
    slv_item *merged = slv_item_find(mapping, "<<");
    if (!merged) return SLV_OK;
    slv_item_remove(mapping, "<<");
    merged->next = NULL;
    for (slv_item *from = merged->kind == SLV_LIST ? merged->first : merged; from;
         from = from->next) {
        if (from->kind != SLV_MAPPING || mapping->count + from->count > MOST_MERGED)
            return slv_refuse(build->error, merged->key_where,
                              "'<<' merges mappings, up to a limit of %d keys", MOST_MERGED);
        for (slv_item *member = from->first, *next; member; member = next) {
            next = member->next;
            if (!slv_item_find(mapping, member->key)) slv_item_append(mapping, member);
        }
    }
    return SLV_OK;
}

static slv_status read_item(builder *build, int depth, slv_item **item);

static slv_status read_members(builder *build, int depth, slv_item *parent)
{
    for (;;) {
        SLV_TRY(advance(build));
        yaml_event_type_t type = build->event.type;
        if (type == YAML_SEQUENCE_END_EVENT || type == YAML_MAPPING_END_EVENT) break;
        slv_item *key = NULL, *member;
        if (parent->kind == SLV_MAPPING) {
            SLV_TRY(read_item(build, depth + 1, &key));
            if (key->kind != SLV_SCALAR)
                return slv_refuse(build->error, key->where, "a key must be a word");
            SLV_TRY(advance(build));
        }
        SLV_TRY(read_item(build, depth + 1, &member));
        recognise_nothing(member);
        member->key = key ? key->text : "";
        member->key_where = key ? key->where : member->where;
        if (member->kind == SLV_NOTHING) member->where = member->key_where;
        slv_item_append(parent, member);
    }
    if (parent->flow) SLV_TRY(rejoin(build, parent));
    if (parent->kind == SLV_LIST) return SLV_OK;
    SLV_TRY(refuse_repeats(build, parent));
    return merge(build, parent);
}

/* Reads the item that starts at the current event. */
static slv_status read_item(builder *build, int depth, slv_item **item)
{
    const yaml_event_t *event = &build->event;
    slv_where where = place(build, event->start_mark);
    if (event->type == YAML_ALIAS_EVENT) return read_alias(build, where, depth, item);
    SLV_TRY(create(build, where, depth, item));
    const yaml_char_t *anchor = event->data.scalar.anchor, *tag = event->data.scalar.tag;
    if (event->type == YAML_SEQUENCE_START_EVENT) {
        (*item)->kind = SLV_LIST;
        (*item)->flow = event->data.sequence_start.style == YAML_FLOW_SEQUENCE_STYLE;
    } else if (event->type == YAML_MAPPING_START_EVENT) {
        (*item)->kind = SLV_MAPPING;
        (*item)->flow = event->data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
    }
    if (tag && !strstr((const char *)tag, "tag:yaml.org,2002:"))
        return slv_refuse(build->error, where,
                          "YAML reads '%s' as a tag, and a case has none; to negate, write 'not'",
                          (const char *)tag);
    const char *name =
        anchor ? slv_arena_string(build->arena, (const char *)anchor, strlen((const char *)anchor))
               : "";
    if (!name) return slv_no_memory(build->error);
    SLV_TRY(event->type == YAML_SCALAR_EVENT ? read_scalar(build, *item)
                                             : read_members(build, depth, *item));
    if (!*name) return SLV_OK;
    if (build->anchor_count == MOST_ANCHORS)
        return slv_refuse(build->error, where, "there are more anchors than the limit of %d",
                          MOST_ANCHORS);
    build->anchors[build->anchor_count].name = name;
    build->anchors[build->anchor_count++].item = *item;
    return SLV_OK;
}

static slv_status read_stream(builder *build, slv_item **root)
{
    SLV_TRY(create(build, build->origin, 0, root));
    SLV_TRY(advance(build));
    for (;;) {
        SLV_TRY(advance(build));
        if (build->event.type == YAML_STREAM_END_EVENT) return SLV_OK;
        slv_item *item;
        SLV_TRY(advance(build));
        SLV_TRY(read_item(build, 0, &item));
        SLV_TRY(advance(build));
        recognise_nothing(item);
        if (item->kind == SLV_NOTHING) continue;
        if ((*root)->kind != SLV_NOTHING)
            return slv_refuse(build->error, item->where,
                              "a second YAML document starts here; remove the '---' above it");
        *root = item;
    }
}

/* libyaml refuses a tab even where nothing but a comment follows it on the line. */
static void blank_idle_tabs(char *line)
{
    while (*line) {
        size_t indent = strspn(line, " \t");
        if (strchr("#\n", line[indent])) memset(line, ' ', indent);
        line += strcspn(line, "\n");
        line += *line == '\n';
    }
}

static slv_status parse(slv_arena *arena, slv_text *text, slv_where origin, slv_item **root,
                        slv_error *error)
{
    builder build = {.text = text->data, .origin = origin, .arena = arena, .error = error};
    if (!yaml_parser_initialize(&build.parser)) return slv_no_memory(error);
    blank_idle_tabs(text->data);
    yaml_parser_set_input_string(&build.parser, (const unsigned char *)text->data, text->size);
    slv_status status = read_stream(&build, root);
    yaml_event_delete(&build.event);
    yaml_parser_delete(&build.parser);
    return status;
}

slv_status slv_document_read(slv_arena *arena, const char *bytes, size_t size, slv_where origin,
                             slv_item **root, slv_error *error)
{
    slv_text text = {0};
    bool latin = false;
    slv_status status = slv_input_decode(bytes, size, origin.file, &text, &latin, error);
    if (status == SLV_OK) status = parse(arena, &text, origin, root, error);
    if (status == SLV_OK) (*root)->latin = latin;
    slv_text_free(&text);
    return status;
}

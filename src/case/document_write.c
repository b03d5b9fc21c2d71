/* A tree to YAML, through libyaml's emitter. */
#include "case/document.h"

#include <string.h>
#include <yaml.h>

static int collect(void *text, unsigned char *bytes, size_t size)
{
    slv_text_add_bytes(text, bytes, size);
    return !((slv_text *)text)->failed;
}

/* The emitter quotes what YAML needs quoted; these are the texts that our reader would change. */
static bool needs_quotes(const char *text)
{
    return !*text || !strcmp(text, "~") || !strcmp(text, "null") || slv_open_parentheses(text) > 0;
}

static bool emit_scalar(yaml_emitter_t *emitter, const char *text, bool quoted)
{
    yaml_event_t event;
    return yaml_scalar_event_initialize(&event, NULL, NULL, (const yaml_char_t *)text, -1, 1, 1,
                                        quoted ? YAML_DOUBLE_QUOTED_SCALAR_STYLE
                                               : YAML_ANY_SCALAR_STYLE) &&
           yaml_emitter_emit(emitter, &event);
}

static bool emit(yaml_emitter_t *emitter, const slv_item *item)
{
    if (item->kind == SLV_NOTHING) return emit_scalar(emitter, "null", false);
    if (item->kind == SLV_SCALAR) return emit_scalar(emitter, item->text, needs_quotes(item->text));
    yaml_event_t event;
    bool list = item->kind == SLV_LIST;
    bool good = list ? yaml_sequence_start_event_initialize(&event, NULL, NULL, 1,
                                                            item->flow ? YAML_FLOW_SEQUENCE_STYLE
                                                                       : YAML_BLOCK_SEQUENCE_STYLE)
                     : yaml_mapping_start_event_initialize(&event, NULL, NULL, 1,
                                                           item->flow ? YAML_FLOW_MAPPING_STYLE
                                                                      : YAML_BLOCK_MAPPING_STYLE);
    good = good && yaml_emitter_emit(emitter, &event);
    for (SLV_MEMBERS(member, item))
        good = good && (list || emit_scalar(emitter, member->key, false)) && emit(emitter, member);
    return good &&
           (list ? yaml_sequence_end_event_initialize(&event)
                 : yaml_mapping_end_event_initialize(&event)) &&
           yaml_emitter_emit(emitter, &event);
}

slv_status slv_document_write(const slv_item *root, slv_text *text, slv_error *error)
{
    yaml_emitter_t emitter;
    yaml_event_t event;
    if (!yaml_emitter_initialize(&emitter)) return slv_no_memory(error);
    yaml_emitter_set_output(&emitter, collect, text);
    yaml_emitter_set_unicode(&emitter, 1);
    yaml_emitter_set_width(&emitter, -1);
    bool good = yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING) &&
                yaml_emitter_emit(&emitter, &event) &&
                yaml_document_start_event_initialize(&event, NULL, NULL, NULL, 1) &&
                yaml_emitter_emit(&emitter, &event) && emit(&emitter, root) &&
                yaml_document_end_event_initialize(&event, 1) &&
                yaml_emitter_emit(&emitter, &event) && yaml_emitter_flush(&emitter);
    yaml_emitter_delete(&emitter);
    return good ? SLV_OK : slv_no_memory(error);
}

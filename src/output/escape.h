/* Users' text, kept as text in each format. Bytes that are not UTF-8 become U+FFFD. */
#ifndef SLV_OUTPUT_ESCAPE_H
#define SLV_OUTPUT_ESCAPE_H

#include "base/text.h"

/* With its quotes. */
void slv_add_json_string(slv_text *text, const char *string, size_t length);
/* Without quotes; fit for an attribute. */
void slv_add_xml_text(slv_text *text, const char *string);
/* Quoted where needed, and after an apostrophe if a spreadsheet would take it for a formula. */
void slv_add_csv_cell(slv_text *text, const char *string);

#endif

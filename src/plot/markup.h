/* Users' text, made safe for cairo, XML and HTML. */
#ifndef SLV_PLOT_MARKUP_H
#define SLV_PLOT_MARKUP_H

#include "base/text.h"

/* Appends valid UTF-8: a byte that is not becomes U+FFFD, and a control character other than a line
 * feed becomes a space. */
void slv_add_printable(slv_text *out, const char *text);

/* The same, with the characters that mean something in XML or HTML as references. */
void slv_add_escaped(slv_text *out, const char *text);

/* Appends a data: address that holds the bytes. */
void slv_add_data_address(slv_text *out, const char *media_type, const slv_text *bytes);

#endif

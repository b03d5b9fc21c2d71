/* Numbers to and from text, whatever the locale. */
#ifndef SLV_BASE_NUMBER_H
#define SLV_BASE_NUMBER_H

#include "base/text.h"

/* Reads a decimal number such as 12, -.5, 3., 1e-3 or 1d-3 at the start of `text`, correctly
 * rounded, and returns its length; 0 if there is none. A number too large gives an infinity. */
size_t slv_read_number(const char *text, double *value);

enum { SLV_NUMBER_SIZE = 32 };

/* Writes the fewest digits that read back exactly (0.1, 25, 1e-07, -0, inf, nan) and a NUL, and
 * returns the length. */
size_t slv_write_number(double value, char text[SLV_NUMBER_SIZE]);
void slv_text_add_number(slv_text *text, double value);

/* For messages: printf("%s", slv_rounded(value, 6).text). Like %g, with 1 to 17 digits. */
typedef struct {
    char text[SLV_NUMBER_SIZE];
} slv_digits;

slv_digits slv_rounded(double value, int digits);

#endif

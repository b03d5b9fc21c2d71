#include "formula/token.h"

#include "base/number.h"

#include <math.h>
#include <string.h>

enum { LONGEST_TOKEN = 1000 }; /* bytes; keeps lengths in an int and tokens within a message */

typedef struct {
    const char *text;
    slv_token_kind kind;
    double number;
} spelling;

static const spelling keywords[] = {{"and", SLV_TOKEN_AND, 0},
                                    {"or", SLV_TOKEN_OR, 0},
                                    {"not", SLV_TOKEN_NOT, 0},
                                    {"pi", SLV_TOKEN_NUMBER, SLV_PI},
                                    {"π", SLV_TOKEN_NUMBER, SLV_PI}};

/* Longer spellings come first. Those beyond ASCII arrive with text pasted from papers. */
static const spelling signs[] = {
    {"**", SLV_TOKEN_POWER, 0},      {"<=", SLV_TOKEN_AT_MOST, 0},   {">=", SLV_TOKEN_AT_LEAST, 0},
    {"+", SLV_TOKEN_PLUS, 0},        {"-", SLV_TOKEN_MINUS, 0},      {"*", SLV_TOKEN_TIMES, 0},
    {"/", SLV_TOKEN_OVER, 0},        {"^", SLV_TOKEN_POWER, 0},      {"<", SLV_TOKEN_LESS, 0},
    {">", SLV_TOKEN_MORE, 0},        {"(", SLV_TOKEN_OPEN, 0},       {")", SLV_TOKEN_CLOSE, 0},
    {",", SLV_TOKEN_COMMA, 0},       {"=", SLV_TOKEN_EQUALS, 0},     {"\u2212", SLV_TOKEN_MINUS, 0},
    {"\u2010", SLV_TOKEN_MINUS, 0},  {"\u2011", SLV_TOKEN_MINUS, 0}, {"\u2012", SLV_TOKEN_MINUS, 0},
    {"\u2013", SLV_TOKEN_MINUS, 0},  {"\u2014", SLV_TOKEN_MINUS, 0}, {"\u00D7", SLV_TOKEN_TIMES, 0},
    {"\u00B7", SLV_TOKEN_TIMES, 0},  {"\u22C5", SLV_TOKEN_TIMES, 0}, {"\u2217", SLV_TOKEN_TIMES, 0},
    {"\u2219", SLV_TOKEN_TIMES, 0},  {"\u00F7", SLV_TOKEN_OVER, 0},  {"\u2215", SLV_TOKEN_OVER, 0},
    {"\u2044", SLV_TOKEN_OVER, 0},   {"\u02C6", SLV_TOKEN_POWER, 0}, {"≤", SLV_TOKEN_AT_MOST, 0},
    {"⩽", SLV_TOKEN_AT_MOST, 0},     {"≥", SLV_TOKEN_AT_LEAST, 0},   {"⩾", SLV_TOKEN_AT_LEAST, 0},
    {"²", SLV_TOKEN_SUPERSCRIPT, 2}, {"³", SLV_TOKEN_SUPERSCRIPT, 3}};

static const char equality_advice[] =
    "rounding makes a test for equality unreliable, so compare abs(a - b) with a tolerance";

/* Signs of other languages. */
static const struct {
    const char *text, *advice;
} foreign[] = {{"==", equality_advice},
               {"!=", equality_advice},
               {"≠", equality_advice},
               {"=<", "write '<='"},
               {"=>", "write '>='"},
               {"&&", "write 'and'"},
               {"&", "write 'and'"},
               {"||", "write 'or'"},
               {"|", "write 'or', or abs(...)"},
               {"!", "write 'not'"},
               {"?", "write if(condition, a, b)"},
               {"[", "group with ( and )"},
               {"{", "group with ( and )"},
               {"√", "write sqrt(...)"}};

static bool starts_with(const char *text, const char *start)
{
    return *text == *start && strncmp(text, start, strlen(start)) == 0;
}

/* The bytes of the UTF-8 character at `text`; 0 if it is malformed. */
static size_t decode(const char *text, uint32_t *code)
{
    const unsigned char *bytes = (const unsigned char *)text;
    *code = bytes[0];
    if (*code < 0x80) return 1;
    if (*code < 0xC2 || *code > 0xF4) return 0;
    const size_t length = 2 + (size_t)(*code >= 0xE0) + (size_t)(*code >= 0xF0);
    *code &= 0x7FU >> length;
    for (size_t k = 1; k < length; k++) {
        if ((bytes[k] & 0xC0) != 0x80) return 0;
        *code = *code << 6 | (bytes[k] & 0x3FU);
    }
    return length > 2 && *code < (length == 3 ? 0x800U : 0x10000U) ? 0 : length;
}

static bool is_space(uint32_t code)
{
    return code == ' ' || (code >= '\t' && code <= '\r') || code == 0xA0 ||
           (code >= 0x2000 && code <= 0x200B) || code == 0x202F || code == 0x205F ||
           code == 0x2060 || code == 0x3000 || code == 0xFEFF;
}

/* Latin, with or without accents, and Greek. */
static bool is_letter(uint32_t code)
{
    return (code >= 'a' && code <= 'z') || (code >= 'A' && code <= 'Z') || code == '_' ||
           code == 0xB5 || (code >= 0xC0 && code <= 0x17F && code != 0xD7 && code != 0xF7) ||
           (code >= 0x391 && code <= 0x3F5);
}

size_t slv_name_length(const char *text)
{
    for (size_t length = 0;;) {
        uint32_t code;
        const size_t size = decode(text + length, &code);
        if (!size || !(is_letter(code) || (length && code >= '0' && code <= '9'))) return length;
        length += size;
    }
}

static const spelling *find_keyword(const char *text, size_t length)
{
    for (size_t k = 0; k < SLV_COUNT(keywords); k++)
        if (strlen(keywords[k].text) == length && starts_with(text, keywords[k].text))
            return &keywords[k];
    return NULL;
}

bool slv_is_keyword(const char *name)
{
    return find_keyword(name, strlen(name)) != NULL;
}

static const spelling *find_sign(const char *text)
{
    for (size_t k = 0; k < SLV_COUNT(signs); k++)
        if (starts_with(text, signs[k].text)) return &signs[k];
    return NULL;
}

/* Columns count characters. After a line break they are unknown: YAML has taken the indentation. */
static void skip(slv_token *token, size_t bytes)
{
    for (; bytes; bytes--, token->text++) {
        if (*token->text == '\n' && token->where.line) {
            token->where.line++;
            token->where.column = 0;
        }
        if (token->where.column && (*token->text & 0xC0) != 0x80) token->where.column++;
    }
}

/* Reads a number, whose exponent may have any of the minus signs. */
static size_t read_number(const char *text, double *value)
{
    const size_t length = slv_read_number(text, value);
    if (!length || length > LONGEST_TOKEN || !text[length] || !strchr("eEdD", text[length]))
        return length;
    const spelling *sign = find_sign(text + length + 1);
    if (!sign || sign->kind != SLV_TOKEN_MINUS) return length;
    const char *exponent = text + length + 1 + strlen(sign->text);
    const size_t digits = strspn(exponent, "0123456789");
    if (!digits || digits > LONGEST_TOKEN) return length;
    char plain[2 * LONGEST_TOKEN + 3] = "";
    memcpy(plain, text, length + 1);
    plain[length + 1] = '-';
    memcpy(plain + length + 2, exponent, digits);
    if (slv_read_number(plain, value) == length) return length;
    return (size_t)(exponent - text) + digits;
}

static bool has_nonzero_digit(const char *number, size_t length)
{
    const size_t zeros = strspn(number, "0.");
    return zeros < length && number[zeros] >= '1' && number[zeros] <= '9';
}

static slv_status refuse_character(const slv_token *token, slv_error *error)
{
    uint32_t code;
    const size_t size = decode(token->text, &code);
    if (!size)
        return slv_refuse(error, token->where, "byte 0x%02X is not UTF-8 text",
                          (unsigned char)*token->text);
    if (code > ' ' && code < 0x7F)
        return slv_refuse(error, token->where, "'%c' has no meaning in a formula", (char)code);
    return slv_refuse(error, token->where, "character U+%04X has no meaning in a formula",
                      (unsigned)code);
}

static slv_status take(slv_token *token, slv_token_kind kind, size_t length, slv_error *error)
{
    if (length > LONGEST_TOKEN)
        return slv_refuse(error, token->where, "a name or number exceeds the limit of %d bytes",
                          LONGEST_TOKEN);
    token->kind = kind;
    token->length = (int)length;
    return SLV_OK;
}

slv_status slv_token_next(slv_token *token, slv_error *error)
{
    skip(token, (size_t)token->length);
    uint32_t code;
    for (size_t size; (size = decode(token->text, &code)) && is_space(code);) skip(token, size);
    const char *text = token->text;
    if (!*text) return take(token, SLV_TOKEN_END, 0, error);

    for (size_t k = 0; k < SLV_COUNT(foreign); k++)
        if (starts_with(text, foreign[k].text))
            return slv_refuse(error, token->where, "formulas have no '%s'; %s", foreign[k].text,
                              foreign[k].advice);
    const size_t letters = slv_name_length(text);
    const spelling *known = letters ? find_keyword(text, letters) : find_sign(text);
    if (known) {
        token->number = known->number;
        return take(token, known->kind, strlen(known->text), error);
    }
    if (letters) return take(token, SLV_TOKEN_NAME, letters, error);

    const size_t length = read_number(text, &token->number);
    if (!length) return refuse_character(token, error);
    SLV_TRY(take(token, SLV_TOKEN_NUMBER, length, error));
    if (isinf(token->number) || (token->number == 0 && has_nonzero_digit(text, length)))
        return slv_refuse(error, token->where, "%.*s is beyond the range of double precision",
                          token->length, text);
    return SLV_OK;
}

/* Types and helpers that every folder uses. */
#ifndef SLV_BASE_CORE_H
#define SLV_BASE_CORE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The most axes that a case may have, and so the length of a position or a normal. */
enum { SLV_AXES = 3 };
/* Those of a picture, and of the solids in one and two dimensions. */
enum { SLV_PLANE = 2 };

typedef int64_t slv_index;

#define SLV_COUNT(array) (sizeof(array) / sizeof *(array))
#define SLV_MIN(a, b) ((a) < (b) ? (a) : (b))
#define SLV_MAX(a, b) ((a) > (b) ? (a) : (b))
#define SLV_PRINTF(text, first) __attribute__((format(printf, text, first)))
#define SLV_PI 3.14159265358979323846

/* Seconds on a monotonic clock. */
double slv_clock(void);

/* A file compiled into the library. Tables of them end with a null name; data ends with a NUL. */
typedef struct {
    const char *name, *data;
    size_t size;
} slv_file;

const slv_file *slv_file_find(const slv_file *table, const char *name);

#endif

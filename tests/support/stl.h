/* Surfaces of triangles for tests: made, written as STL, and read again. */
#ifndef TESTS_SUPPORT_STL_H
#define TESTS_SUPPORT_STL_H

#include "support/scene.h"

/* Starts as {0}; free `corners`. */
typedef struct {
    double (*corners)[3][SLV_AXES];
    size_t count, capacity;
} soup;

void add_triangle(soup *soup, const double *a, const double *b, const double *c);
void add_quad(soup *soup, const double *a, const double *b, const double *c, const double *d);
/* Each face has `parts` squared quads. */
void add_box(soup *soup, const double lo[SLV_AXES], const double hi[SLV_AXES], int parts);
void add_sphere(soup *soup, const double center[SLV_AXES], double radius, int parts);
/* A polygon that its first vertex sees whole, from one z to another. */
void add_prism(soup *soup, double (*outline)[2], int count, double back, double front);

void write_text_stl(const soup *soup, int digits, slv_text *bytes);
void write_binary_stl(const soup *soup, slv_text *bytes);

/* The solid `a`, with more keys, in a scene that is otherwise as given. This frees the soup. */
scene surface_scene(soup *soup, const char *keys, setting setting);

#endif

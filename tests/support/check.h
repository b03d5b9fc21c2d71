/* cmocka, with assertions on statuses and on real numbers, and seeded random numbers. */
#ifndef TESTS_SUPPORT_CHECK_H
#define TESTS_SUPPORT_CHECK_H

#include "base/error.h"

#include <math.h>
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>

#include <cmocka.h>

/* The call reports into a variable named `error`. */
#define assert_ok(call)                                                                            \
    do {                                                                                           \
        if ((call) != SLV_OK) fail_msg("%s", error.message);                                       \
    } while (0)

#define assert_between(value, least, most)                                                         \
    do {                                                                                           \
        double value_ = (value), least_ = (least), most_ = (most);                                 \
        if (!(value_ >= least_ && value_ <= most_))                                                \
            fail_msg("%s is %.17g, outside [%.17g, %.17g]", #value, value_, least_, most_);        \
    } while (0)

#define assert_near(value, expected, tolerance)                                                    \
    assert_between(value, (expected) - (tolerance), (expected) + (tolerance))

#define assert_mentions(text, words)                                                               \
    do {                                                                                           \
        if (!strstr(text, words)) fail_msg("'%s' lacks '%s'", text, words);                        \
    } while (0)

/* Uniform in [least, most); advances the seed. */
double random_between(uint64_t *seed, double least, double most);

#endif

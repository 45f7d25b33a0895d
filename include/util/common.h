/* The few definitions that every module shares. */
#ifndef SICP2MQTT_UTIL_COMMON_H
#define SICP2MQTT_UTIL_COMMON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

/* A duration, or an instant on a monotonic clock, in microseconds. */
typedef int64_t usec_t;

#define MILLISECONDS(count) ((usec_t)1000 * (count))
#define SECONDS(count) ((usec_t)1000000 * (count))
#define MINUTES(count) (SECONDS(60) * (count))
#define HOURS(count) (SECONDS(3600) * (count))
#define DAYS(count) (HOURS(24) * (count))
#define NEVER INT64_MAX

static inline usec_t usec_min(usec_t a, usec_t b)
{
    return a < b ? a : b;
}

static inline usec_t usec_max(usec_t a, usec_t b)
{
    return a > b ? a : b;
}

static inline double usec_to_seconds(usec_t duration)
{
    return (double)duration / 1e6;
}

#endif

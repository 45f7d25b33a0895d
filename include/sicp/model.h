/*
 * Display models: immutable data, from which validation, polling, state, discovery, the simulator
 * and the reference page all derive. config/models.c builds them from YAML.
 */
#ifndef SICP2MQTT_SICP_MODEL_H
#define SICP2MQTT_SICP_MODEL_H

#include "util/error.h"

#define SICP_MAX_PROPERTIES 96
#define SICP_MAX_MODELS 64
#define SICP_NO_INDEX (-1)

/* A property's value is an int, whose meaning its type gives. */
enum sicp_type {
    SICP_SWITCH,  /* SICP_OFF or SICP_ON, which are also the positions of its two options */
    SICP_CHOICE,  /* the position of an option */
    SICP_NUMBER,  /* itself */
    SICP_TIME,    /* seconds since midnight */
    SICP_CLOCK,   /* a time that runs by itself */
    SICP_ACTION,  /* the position of an option; has no state, and must not be repeated */
    SICP_UNTYPED, /* only while a model file is being read */
};

enum {
    SICP_UNKNOWN = -1,
    SICP_OFF = 0,
    SICP_ON = 1,
    SICP_SECONDS_PER_DAY = 86400,
};

enum sicp_poll_class {
    SICP_POLL_FAST,
    SICP_POLL_NORMAL,
    SICP_POLL_SLOW,
    SICP_POLL_CLASS_COUNT,
};

/* What a group shows for a property that its members can only read. */
enum sicp_combining {
    SICP_COMBINE_SAME, /* the value that all agree on, or else none */
    SICP_COMBINE_HIGHEST,
    SICP_COMBINE_MEAN,
    SICP_COMBINE_BY_PRECEDENCE,
};

/* The words for types and poll classes in files and payloads, in their order and ended by NULL. */
extern const char *const sicp_type_names[];
extern const char *const sicp_poll_class_names[];

struct sicp_option {
    const char *name;
    const char *code; /* three characters in a frame */
};

struct sicp_options {
    const struct sicp_option *items;
    size_t count;
};

/* How a property appears in Home Assistant. Any string may be NULL. */
struct sicp_entity {
    const char *name;
    const char *icon;
    const char *device_class;
    const char *category;
    bool enabled;
    bool hidden; /* enabled, but left off the pages that Home Assistant makes by itself */
    bool slider;
};

struct sicp_property {
    const char *name;
    enum sicp_type type;
    enum sicp_poll_class poll;
    const char *write;     /* the command that sets it, or NULL */
    const char *read;      /* the command that reads it, or NULL */
    const char *read_data; /* the four data characters of a read, or NULL for zeros */
    const char *ack;       /* the code that acknowledges a write, or NULL if that is an echo */
    int digits;            /* of a number: 3 or 4 */
    int index;             /* which of one command's several numbers, or SICP_NO_INDEX */
    int min;
    int max;
    const char *unit;
    struct sicp_options options;
    struct sicp_options also_reads; /* further codes in replies, each with the option it means */
    bool destructive;               /* erases the display's settings */
    enum sicp_combining combining;
    struct sicp_options precedence; /* names without codes, of which any may be no option here */
    struct sicp_entity entity;
};

struct sicp_model {
    const char *name;
    const char *maker;
    const char *description;
    const struct sicp_property *properties; /* the first is always power */
    size_t property_count;
};

/* Every model that a configuration knows. */
struct sicp_library {
    const struct sicp_model *models[SICP_MAX_MODELS];
    size_t count;
    const struct sicp_model *unidentified; /* the fallback until a model is known: only power */
};

/* These two compare names with text_same_name(). On NULL, `error` (optional) lists the names. */
const struct sicp_model *sicp_library_find(const struct sicp_library *library, const char *name,
                                           struct error *error);
const struct sicp_property *sicp_model_find(const struct sicp_model *model, const char *name,
                                            struct error *error);

/* The number that `name` steps: volume for "volume_step". NULL if there is no such number, or if
 * the model has a property called `name`. */
const struct sicp_property *sicp_model_find_stepped(const struct sicp_model *model,
                                                    const char *name);

const struct sicp_property *sicp_model_power(const struct sicp_model *model);

/* Whether the display can be asked for its power. If not, a change by remote control goes
 * unseen. */
bool sicp_model_reads_power(const struct sicp_model *model);

/* The read that shows whether a display is there: power, or else the first readable property. NULL
 * if the model has no read. */
const struct sicp_property *sicp_model_liveness_read(const struct sicp_model *model);

/* The property's own class, except that the liveness read is always fast. */
enum sicp_poll_class sicp_model_poll_class(const struct sicp_model *model,
                                           const struct sicp_property *property);

/* The position of `property` among the properties of `model`, to which it must belong. */
size_t sicp_model_position(const struct sicp_model *model, const struct sicp_property *property);

bool sicp_property_is_power(const struct sicp_property *property);
bool sicp_property_has_state(const struct sicp_property *property);
bool sicp_property_is_time(const struct sicp_property *property);

/* The time of day that a clock shows `elapsed` after it showed `time`. */
int sicp_time_after(int time, usec_t elapsed);

/* Whether two times of day are within the few seconds that clocks and their readings differ by. */
bool sicp_times_agree(int a, int b);

/* The position of the option called `name`, or SICP_UNKNOWN. */
int sicp_options_find(const struct sicp_options *options, const char *name);

#endif

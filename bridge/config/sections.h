/* The readers of the configuration's sections. Only config/ includes this. */
#ifndef SICP2MQTT_CONFIG_SECTIONS_H
#define SICP2MQTT_CONFIG_SECTIONS_H

#include "fields.h"

/* ---- services.c: the keys that also have variables ---- */

extern const struct field mqtt_fields[];
extern const struct field homeassistant_fields[];
extern const struct field http_fields[];

/* Checks what the keys of `mqtt` mean together, and fills in what follows from them. */
bool services_complete_mqtt(struct reader *reader, const struct node *map);

field_reader services_read_password; /* const char *; NULL if it is empty */
field_reader services_read_path;     /* const char *: of a file that can be read */

/* An address and a port into `address`, and as text into `listen`, which is NULL for "off". */
bool services_read_listen(struct reader *reader, const struct field *field, const struct node *node,
                          const char **listen, struct address *address);

/* ---- web.c ---- */

extern const struct field web_fields[];

/* Once the keys of `web` have been read: loads password_file. */
bool web_complete(struct reader *reader, const struct node *map);

/* ---- supervisor.c ---- */

bool supervisor_read_variables(struct reader *reader);

/* ---- overlay.c ---- */

/* Whether a flag or a variable gives web.listen. */
bool overlay_starts_web(const struct config_flags *flags);

/* The file that flags and environment name, or the default one if it is needed, or NULL. */
const char *overlay_find_file(const struct config_flags *flags, enum config_scope scope);

/* `root` with the environment and the flags laid over it. NULL on an error. */
const struct node *overlay_apply(struct reader *reader, const struct node *root,
                                 const struct config_flags *flags, enum config_scope scope);

/* ---- models.c and properties.c ---- */

bool models_load_builtin(struct reader *reader);
field_reader models_read;

/* Reads the keys of one property over what it has inherited. */
bool property_read(struct reader *reader, const struct node *map, struct sicp_property *property);

/* Checks that the property can be used as it now stands. `place` takes the blame. */
bool property_complete(struct reader *reader, const struct node *place,
                       struct sicp_property *property);

/* Whether `name` can be an option's or a source's: Home Assistant and commands must tell it. */
bool property_check_option_name(struct reader *reader, const struct node *name);

/* ---- chains.c, displays.c and groups.c ---- */

field_reader chains_read;
field_reader displays_read; /* into a struct config_chain */
field_reader groups_read;

/* Makes `ids` the chain's displays; those that it lists already keep their settings. */
bool displays_select(struct reader *reader, const struct node *ids, struct config_chain *chain);

#endif

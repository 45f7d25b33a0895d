/* The tables and readers of the configuration's sections, which are private to config/. */
#ifndef SICP2MQTT_CONFIG_SECTIONS_H
#define SICP2MQTT_CONFIG_SECTIONS_H

#include "fields.h"

#define MAX_TOPIC 128

extern const struct field root_fields[];
extern const struct field mqtt_fields[];
extern const struct field homeassistant_fields[];
extern const struct field http_fields[];
extern const struct field web_fields[];
extern const struct field storage_fields[];
extern const struct field chain_fields[];
extern const struct field display_fields[];
extern const struct field group_fields[];
extern const struct field model_fields[];
extern const struct field property_fields[];

/* The readers of lists. `target` is the struct config, or for displays the struct config_chain. */
field_reader models_read;
field_reader chains_read;
field_reader displays_read;
field_reader groups_read;

/* Whether the two structs hold the same value for `field`, whatever its `on_change` says. */
bool field_equal(const struct field *field, const void *a, const void *b);

/* Gives `object`, which is a shallow copy, its own strings and lists in `arena`. */
void fields_duplicate(struct arena *arena, const struct field *fields, void *object);

/* Checks what the keys of `mqtt` mean together, and fills in what follows from them. */
bool mqtt_section_complete(struct reader *reader, const struct node *map);

/* Fills in the defaults of `storage`, whose `map` may be NULL. */
void storage_section_complete(struct config *config, const struct node *map);

/* Fills in `supervisor` from the environment. */
bool homeassistant_read_supervisor(struct reader *reader);

/* Makes `ids` the chain's displays; those that it lists already keep their settings. */
bool displays_select(struct reader *reader, const struct node *ids, struct config_chain *chain);

bool models_load_builtin(struct reader *reader);

/* Checks that the property can be used as it now stands. An error is reported at `place`. */
bool property_complete(struct reader *reader, const struct node *place,
                       struct sicp_property *property);

/* Checks that `name` can name an option or a source, in Home Assistant and in commands. */
bool property_check_option_name(struct reader *reader, const struct node *name);

/* Whether a flag or a variable gives web.listen. */
bool overrides_starts_web(const struct config_flags *flags);

/* The file that flags and environment name, or the default one if it is needed, or NULL. */
const char *overrides_find_file(const struct config_flags *flags, enum config_scope scope);

/* The name of a key's variable. Each key of each FIELD_MAP in `root_fields` has a variable. */
const char *overrides_variable_name(struct arena *arena, const char *section, const char *key);

/* Returns `root` with the variables and the flags laid over it, or NULL on an error. */
const struct node *overrides_apply(struct reader *reader, const struct node *root,
                                   const struct field *sections, const struct config_flags *flags,
                                   enum config_scope scope);

#endif

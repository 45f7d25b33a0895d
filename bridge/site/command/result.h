/*
 * Gathers the outcomes of one command into its one result. The pending result is also the token
 * that the chains get with each piece of the command's work.
 */
#ifndef SICP2MQTT_SITE_COMMAND_RESULT_H
#define SICP2MQTT_SITE_COMMAND_RESULT_H

#include "site/command.h"

struct pending_result;

/* The result will go to `sender`. `path` and `request_id`, which may be NULL, are copied. */
struct pending_result *result_open(struct observer *sender, const struct command_message *message,
                                   const char *path, const cJSON *request_id);

enum change_cause result_cause(const struct pending_result *result);

/* From now on, details are keyed by display instead of by property. */
void result_key_by_display(struct pending_result *result);

/* Lists `key` among the details, as "ok" until something else is known. */
void result_add_detail(struct pending_result *result, const char *key);

/* The detail `key` is about work on `property`, as volume_step is on volume. */
void result_add_alias(struct pending_result *result, const char *key, const char *property);

/* Puts `value`, which it takes over, into the result. */
void result_add_field(struct pending_result *result, const char *key, cJSON *value);

/* Counts pieces of work, before they are handed to a chain. Returns their token. */
void *result_expect_work(struct pending_result *result, size_t count);
void result_on_completion(struct pending_result *result, const char *chain,
                          const struct chain_completion *completion);

/* Records a failure of `key`, or with NULL of every key listed. The first failure gives the status.
 */
void result_fail(struct pending_result *result, const char *key, enum chain_outcome outcome,
                 const char *sentence);

/*
 * Gives the parts of the next failure's sentence as fields, so that no program need cut it up. Does
 * nothing if the result has failed already. `property` may be NULL.
 */
void result_blame_display(struct pending_result *result, const char *display, const char *property,
                          const char *reason);

/* No more work will be added. Once all is complete, the result is sent and freed. */
void result_close(struct pending_result *result);

#endif

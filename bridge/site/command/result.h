/* Gathers the outcomes of one command into its one result. A ticket is the token of its work. */
#ifndef SICP2MQTT_SITE_COMMAND_RESULT_H
#define SICP2MQTT_SITE_COMMAND_RESULT_H

#include "site/observer.h"

struct ticket;

/* The result will go to `sender`. `path` and `request_id`, which may be NULL, are copied. */
struct ticket *ticket_open(struct observer *sender, uint64_t tag, const char *path,
                           const cJSON *request_id);

/* From now on, details are keyed by display instead of by property. */
void ticket_key_by_display(struct ticket *ticket);

/* Lists `key` among the details, as "ok" until something else is known. */
void ticket_list(struct ticket *ticket, const char *key);

/* The detail `key` is about work on `property`, as volume_step is on volume. */
void ticket_alias(struct ticket *ticket, const char *key, const char *property);

/* Puts `value`, which it takes over, into the result. */
void ticket_add(struct ticket *ticket, const char *key, cJSON *value);

/* Counts pieces of work, before they are handed to a chain. Returns the ticket, as their token. */
void *ticket_expect(struct ticket *ticket, size_t count);
void ticket_complete(struct ticket *ticket, const char *chain,
                     const struct chain_completion *completion);

/* Records a failure of `key`, or with NULL of every key listed. The first one counts. */
void ticket_fail(struct ticket *ticket, const char *key, enum chain_outcome outcome,
                 const char *sentence);

/* No more work will be added. Once all is complete, the result is sent and the ticket freed. */
void ticket_close(struct ticket *ticket);

#endif

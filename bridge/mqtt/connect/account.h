/* The section mqtt, for those who must keep it beyond the life of its configuration. */
#ifndef SICP2MQTT_MQTT_CONNECT_ACCOUNT_H
#define SICP2MQTT_MQTT_CONNECT_ACCOUNT_H

#include "config/config.h"

/* Starts zeroed. */
struct account {
    struct arena arena;
    struct config_mqtt config;
};

/* Copies `config`, in place of what it held. */
void account_set(struct account *account, const struct config_mqtt *config);
void account_free(struct account *account);

/* Whether a connection that was made by the account is just what `config` would make. */
bool account_matches(const struct account *account, const struct config_mqtt *config);

#endif

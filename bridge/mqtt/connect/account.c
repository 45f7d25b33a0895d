#include "account.h"

static const char *copy(struct account *account, const char *string)
{
    return string ? arena_copy_string(&account->arena, string) : NULL;
}

void account_set(struct account *account, const struct config_mqtt *config)
{
    account_free(account);
    account->config = (struct config_mqtt){.broker = config->broker,
                                           .username = copy(account, config->username),
                                           .password = copy(account, config->password),
                                           .login_advice = copy(account, config->login_advice),
                                           .base_topic = copy(account, config->base_topic),
                                           .client_id = copy(account, config->client_id),
                                           .ca_file = copy(account, config->ca_file),
                                           .cert_file = copy(account, config->cert_file),
                                           .key_file = copy(account, config->key_file)};
    account->config.broker.url = copy(account, config->broker.url);
}

void account_free(struct account *account)
{
    arena_free(&account->arena);
}

bool account_matches(const struct account *account, const struct config_mqtt *config)
{
    const struct config_mqtt *own = &account->config;
    return text_equals(own->broker.url, config->broker.url) &&
           text_equals(own->username, config->username) &&
           text_equals(own->password, config->password) &&
           text_equals(own->base_topic, config->base_topic) &&
           text_equals(own->client_id, config->client_id) &&
           text_equals(own->ca_file, config->ca_file) &&
           text_equals(own->cert_file, config->cert_file) &&
           text_equals(own->key_file, config->key_file);
}

/* Which connection must go when a server has too many, or they hold too much. */
#ifndef SICP2MQTT_HTTP_ROOM_H
#define SICP2MQTT_HTTP_ROOM_H

#include "connection.h"

/* NULL if the pool is within its limits. Never `newcomer`, nor one that is held or streaming. */
struct connection *room_find_surplus(const struct connection *newcomer);

#endif

/* The order of one display's writes, and what a newer write does to those that wait. */
#ifndef SICP2MQTT_CHAIN_COMMAND_WRITE_ORDER_H
#define SICP2MQTT_CHAIN_COMMAND_WRITE_ORDER_H

#include "queue.h"

void write_order_add(struct queue *queue, struct job job, const struct job_context *context);

/* The job whose next exchange is due, or NULL. */
struct job *write_order_next(const struct queue *queue, const struct job_context *context,
                             struct moment *moment);

/* Ends the waiting jobs that a newer command has made pointless. Call it after each exchange. */
void write_order_end_overtaken(struct queue *queue, const struct job_context *context);

/* The display's write of power that has not been superseded, or NULL. */
struct job *write_order_find_power(const struct queue *queue, const struct display *display);

#endif

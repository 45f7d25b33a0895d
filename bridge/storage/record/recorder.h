/* Observes the site, and gathers what is to be stored: snapshots, events and hours. */
#ifndef SICP2MQTT_STORAGE_RECORD_RECORDER_H
#define SICP2MQTT_STORAGE_RECORD_RECORDER_H

#include "rows.h"
#include "site/site.h"

struct recorder;

struct recorder *recorder_new(struct site *site);
void recorder_free(struct recorder *recorder);

/* Catches up with the site, and with its clock. Call this every second. */
void recorder_advance(struct recorder *recorder);

/* Whether an event waits to be stored. */
bool recorder_has_events(const struct recorder *recorder);

/* Whether an event waits, or something else that would be lost with the process. */
bool recorder_has_essentials(const struct recorder *recorder);

/* Fills `rows` with all that is not stored yet. One batch must end before the next begins. */
void recorder_begin_batch(struct recorder *recorder, struct rows *rows);
void recorder_end_batch(struct recorder *recorder, bool is_stored);

/* Call this when the device has been restored from the file. */
void recorder_note_loaded(struct recorder *recorder, const struct device *device);

/* The file may be a new one, so every snapshot must be stored again. */
void recorder_forget_stored(struct recorder *recorder);

/* Gives a report the periods that are not stored yet. */
void recorder_copy_periods(struct recorder *recorder, struct rows *rows);

#endif

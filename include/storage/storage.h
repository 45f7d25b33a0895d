/*
 * The bridge's memory: it keeps what the site knows, its changes and its hours in an SQLite file,
 * and restores the site from there at the start. docs/storage.md describes the file.
 *
 * Call these functions on the loop's thread. The file is only ever touched by a worker, so no call
 * waits for the disk unless it says so. Storage reads no clock: the site has the time. What goes
 * wrong becomes the site's problem storage_failed, and is tried again.
 */
#ifndef SICP2MQTT_STORAGE_STORAGE_H
#define SICP2MQTT_STORAGE_STORAGE_H

#include "site/site.h"

struct event_base;
struct storage;

/* Begins to load the file that the site's configuration names, if any. `site` must outlive it. */
struct storage *storage_new(struct event_base *loop, struct site *site);

/* Waits for the disk, until all work is done or the time is up. Returns whether it is done. */
bool storage_wait(struct storage *storage, usec_t timeout);

/* Counts hours, and has what is due written. Call it every second, after site_advance(). */
void storage_advance(struct storage *storage);

/* Writes what is left, and waits for that for a few seconds. Call it while ports count as open. */
void storage_free(struct storage *storage);

#endif

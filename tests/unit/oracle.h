/*
 * The oracle observes a rig whose displays have the IDs from 1 to ORACLE_DISPLAYS, knows what they
 * really hold, and fails the test when the engine breaks one of these rules:
 *
 * 1. Every command has exactly one result, in bounded time, and the queues stay within limits. 2.
 * After `ok`, a display that can be read holds the value. 3. State takes no readable value that the
 * display did not just hold, but for power that is under way. Once a display's commands are over,
 * state rests on no other that is false. 4. A display that was unplugged is never reported as
 * switched off. 5. Nothing is written but what a command without a result asks for, and an action
 * only once.
 *
 * The excuses are in oracle.c. Each is something that no controller could know.
 */
#ifndef SICP2MQTT_TESTS_UNIT_ORACLE_H
#define SICP2MQTT_TESTS_UNIT_ORACLE_H

#include "rig.h"

#define ORACLE_DISPLAYS 6

/* Takes over the rig's hooks. `seed` is for messages. */
void oracle_attach(struct rig *rig, unsigned long seed);

/* Each returns the token for that command. */
struct rig_result *oracle_expect_read(const struct rig *rig);
struct rig_result *oracle_expect_write(const struct rig *rig, int id, struct chain_write write);
struct rig_result *oracle_expect_broadcast(const struct rig *rig, int value);

/* Sends a raw write, and waits for the end of its exchange. */
void oracle_send_raw(struct rig *rig, const struct sicp_frame *frame);

/* What happens behind the engine's back. */
void oracle_note_remote(struct rig *rig, const struct sim_panel *panel,
                        const struct sicp_property *property);
void oracle_note_faults(const struct rig *rig, const struct sim_panel *panel);
void oracle_plug(const struct rig *rig, struct sim_panel *panel, bool plugged);

/* Cuts the panel's mains, or swaps it for a new one of the same model. */
void oracle_restart(struct rig *rig, struct sim_panel *panel, bool swaps);

/* All must be over by now, and each rule must have been put to the test. */
void oracle_finish(void);

#endif

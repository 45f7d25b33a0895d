// One property of one device: what the display has confirmed, and what is on its way to it.
import { setValues } from "../core/commands.js";
import { derived, effect, signal } from "../core/reactive.js";
import { phaseOf, stateOf } from "../core/site-state.js";
import { createFeedback } from "../ui/action-feedback.js";
import { newId } from "../ui/dom.js";

/** @import { Feedback } from "../ui/action-feedback.js" */

/**
 * @typedef {object} PropertyState
 * @property {string} path of the device
 * @property {string} name of the property
 * @property {Property} property
 * @property {() => Value | null | undefined} confirmed the display's value; null if it is unknown
 * @property {() => Value | undefined} pending the value that is on its way, if there is one
 * @property {(value: Value) => Promise<void>} send
 * @property {Feedback} feedback tells how the last `send` ended
 * @property {string} labelId the `id` of the control's label
 */

/**
 * Feedback that clears itself when the device comes on, since a refusal from before is out of date.
 * @param {string} path
 * @param {string} [successText]
 */
export function createDeviceFeedback(path, successText) {
    const feedback = createFeedback(successText);
    const isOn = derived(() => phaseOf(path) === "on");
    effect(() => {
        if (isOn()) feedback.clear();
    });
    return feedback;
}

/**
 * @param {string} path
 * @param {string} name
 * @param {Property} property
 * @returns {PropertyState}
 */
export function createPropertyState(path, name, property) {
    const feedback = createDeviceFeedback(path, property.type === "action" ? "Done." : "");
    const pending = signal(/** @type {Value | undefined} */ (undefined));
    const confirmed = derived(() => {
        const state = stateOf(path);
        return Object.hasOwn(state, name) ? state[name] : null;
    });

    /** @param {Value} value */
    async function send(value) {
        pending.set(value);
        await feedback.run(() => setValues(path, { [name]: value }));
        // The feedback is still busy if a newer value has been sent meanwhile.
        if (!feedback.isBusy()) pending.set(undefined);
    }

    return {
        path,
        name,
        property,
        confirmed,
        pending: pending.get,
        send,
        feedback,
        labelId: newId(),
    };
}

// One property of one device: what the display has confirmed, and what is on its way to it.
import { set } from "../core/commands.js";
import { derived, effect, signal } from "../core/reactive.js";
import { phaseOf, stateOf } from "../core/site-state.js";
import { newId, outcome } from "../ui/kit.js";

/** A refusal by a display that was off is no news once it is on. @param {string} path */
export function deviceOutcome(path, success = "") {
    const report = outcome(success);
    const isOn = derived(() => phaseOf(path) === "on");
    effect(() => isOn() && report.clear());
    return report;
}

/** @param {string} path @param {string} name @param {Property} property */
export function setting(path, name, property) {
    const report = deviceOutcome(path, property.type === "action" ? "Done." : "");
    const wanted = signal(/** @type {Value | undefined} */ (undefined));
    const confirmed = derived(() => {
        const state = stateOf(path);
        return Object.hasOwn(state, name) ? state[name] : null;
    });

    /** @param {Value} value */
    async function send(value) {
        wanted.set(value);
        const result = await report.run(() => set(path, { [name]: value }));
        if (!report.busy()) wanted.set(undefined);
        return result;
    }

    return { name, property, report, confirmed, wanted: wanted.get, send, labelId: newId() };
}

// The pair of buttons that switches many displays on or off at once.
import { actionButton } from "./action-feedback.js";
import { buttonRow } from "./widgets.js";

/** @import { Feedback } from "./action-feedback.js" */

/**
 * @param {object} options
 * @param {string} options.prefix what the labels have before "on" and "off"
 * @param {() => string} options.targetName tells screen readers which displays are meant
 * @param {Feedback} options.feedback
 * @param {(values: State) => Promise<Result>} options.send
 */
export function powerButtons({ prefix, targetName, feedback, send }) {
    const buttons = ["ON", "OFF"].map((power) => {
        const label = `${prefix} ${power.toLowerCase()}`;
        return actionButton(label, feedback, () => send({ power }), {
            "aria-label": () => `${label}: ${targetName()}`,
        });
    });
    return buttonRow(buttons);
}

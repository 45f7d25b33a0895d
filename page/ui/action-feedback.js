// Shows that an action is under way, and then how it ended. An action is anything that a person
// asks for and then waits for, such as a command or a save.
import { asSentence } from "../core/labels.js";
import { signal } from "../core/reactive.js";
import { nameOf } from "../core/site-state.js";
import { h } from "./dom.js";

/** @import { Attributes, Child } from "./dom.js" */

/**
 * An action gives undefined if there is nothing to tell, as when the person has cancelled it.
 * @typedef {() => Promise<Result | undefined>} Action
 */

/**
 * Several buttons may share one Feedback, which then tells of the newest of their actions.
 * @typedef {object} Feedback
 * @property {(action: Action) => Promise<Result | undefined>} run
 * @property {() => boolean} isBusy
 * @property {() => Result | undefined} result
 * @property {() => void} clear forgets the result
 * @property {HTMLElement} note puts the result into words, also for screen readers
 */

const MOST_NAMES_LISTED = 8;

/**
 * For example, "2 of 5 failed: Left, Right. ". It is empty unless several displays were asked.
 * @param {Record<string, string>} details a result's statuses, by display or by property
 */
function failedDisplaysText(details) {
    const paths = Object.keys(details).filter((key) => key.includes("/"));
    if (paths.length <= 1) return "";
    const failed = paths.filter((path) => details[path] !== "ok");
    const count = `${failed.length} of ${paths.length} failed`;
    // The error that follows names a single display by itself.
    const listsNames = failed.length > 1 && failed.length <= MOST_NAMES_LISTED;
    return listsNames ? `${count}: ${failed.map(nameOf).join(", ")}. ` : `${count}. `;
}

/**
 * The bridge's `error` may begin with a display's path, an edit's number or a place in the file. A
 * person wants the display's name and neither of the others, so the text is made from the parts.
 * @param {Result} result
 */
function errorText({ status, error, display, property, reason }) {
    if (!display) return reason ?? error ?? status;
    const subject = property ? `${nameOf(display)}, ${property}` : nameOf(display);
    return `${subject}: ${reason}`;
}

/**
 * @param {string} [successText] what to say after a success, where nothing else shows it
 * @returns {Feedback}
 */
export function createFeedback(successText = "") {
    const busy = signal(false);
    const result = signal(/** @type {Result | undefined} */ (undefined));
    let newestRun = 0;

    /** @param {Action} action */
    async function run(action) {
        const thisRun = ++newestRun;
        busy.set(true);
        result.set(undefined);
        const ownResult = await action();
        if (thisRun === newestRun) {
            busy.set(false);
            result.set(ownResult);
        }
        return ownResult;
    }

    function noteText() {
        const shown = result.get();
        if (!shown) return "";
        if (shown.status === "ok") return shown.remark ?? successText;
        return failedDisplaysText(shown.details ?? {}) + asSentence(errorText(shown));
    }

    const noteStyle = () => (result.get()?.status === "ok" ? "note good" : "note bad");
    return {
        run,
        isBusy: busy.get,
        result: result.get,
        clear: () => result.set(undefined),
        note: h("p", { class: noteStyle, role: "status" }, noteText),
    };
}

/**
 * A button that is pending while its action lasts. It is not disabled, which would drop the focus.
 * @param {Child} content
 * @param {Feedback} feedback
 * @param {Action} action
 * @param {Attributes} [attributes]
 */
export function actionButton(content, feedback, action, attributes) {
    const busy = signal(false);
    async function onclick() {
        if (busy.get()) return;
        busy.set(true);
        await feedback.run(action);
        busy.set(false);
    }
    return h("button", { type: "button", "aria-busy": busy.get, onclick, ...attributes }, content);
}

/**
 * A form that runs its action on Enter or by its button, and has the feedback's note below it.
 * @param {{ submitLabel: string, feedback: Feedback, action: Action, disabled?: boolean }} options
 * @param {...Child} fields
 */
export function actionForm({ submitLabel, feedback, action, disabled }, ...fields) {
    const submit = h(
        "button",
        { class: "primary", "aria-busy": feedback.isBusy, disabled },
        submitLabel,
    );
    /** @param {Event} event */
    function onsubmit(event) {
        event.preventDefault();
        if (!feedback.isBusy()) feedback.run(action);
    }
    return h("form", { onsubmit }, h("div", "fields", ...fields, submit), feedback.note);
}

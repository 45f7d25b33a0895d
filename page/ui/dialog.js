// Modal dialogs, and the questions that are asked before something dangerous. The browser keeps the
// focus inside a dialog, and closes it on Escape.
import { requestResult } from "../core/api.js";
import { asSentence } from "../core/labels.js";
import { scope } from "../core/reactive.js";
import { h, newId } from "./dom.js";
import { button, buttonRow } from "./widgets.js";

/** @import { Child } from "./dom.js" */

/**
 * Shows a dialog until it is closed, or the page goes to another screen.
 * @param {string} title
 * @param {(close: (answer?: string) => void) => Child} build
 * @returns {Promise<string>} the answer that was given to `close`, or an empty one
 */
export function showDialog(title, build) {
    const titleId = newId();
    const close = (answer = "") => dialog.close(answer);
    const content = scope(() => h("div", "stack", build(close)));
    const dialog = h(
        "dialog",
        { "aria-labelledby": titleId },
        button("×", () => close(), { class: "quiet", "aria-label": "Close" }),
        h("h2", { id: titleId }, title),
        content.value,
    );
    document.body.append(dialog);
    dialog.showModal();
    const listening = new AbortController();
    window.addEventListener("hashchange", () => close(), { signal: listening.signal });
    return new Promise((resolve) => {
        dialog.addEventListener("close", () => {
            listening.abort();
            content.end();
            dialog.remove();
            resolve(dialog.returnValue);
        });
    });
}

/**
 * Asks before something that cannot be undone. Enter alone does not confirm.
 * @param {string} question
 * @param {string} consequence
 * @param {string} confirmLabel
 */
export async function askToConfirm(question, consequence, confirmLabel) {
    const answer = await showDialog(question, (close) => [
        h("p", "", consequence),
        buttonRow(
            button("Cancel", () => close()),
            button(confirmLabel, () => close("yes"), { class: "danger" }),
        ),
    ]);
    return answer === "yes";
}

/**
 * Posts a request. If the bridge holds it back as dangerous, asks the person and posts it again.
 * @param {string} path
 * @param {string} body
 * @param {string} confirmLabel
 * @returns {Promise<Result | undefined>} undefined if the person cancels
 */
export async function postWithConfirmation(path, body, confirmLabel) {
    const result = await requestResult("POST", path, body);
    if (!result.danger) return result;
    const isConfirmed = await askToConfirm(
        "Are you sure?",
        asSentence(result.danger),
        confirmLabel,
    );
    return isConfirmed ? requestResult("POST", `${path}?confirm=yes`, body) : undefined;
}

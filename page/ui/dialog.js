// Modal dialogs. The browser keeps the focus inside one, and closes it on Escape.
import { scope } from "../core/reactive.js";
import { h, newId } from "./dom.js";
import { actions, button } from "./widgets.js";

/**
 * @param {string} title
 * @param {(close: (answer?: string) => void) => Child} build
 * @returns {Promise<string>} the answer that it was closed with, which is empty if there is none
 */
export function showDialog(title, build) {
    const id = newId();
    const close = (answer = "") => dialog.close(answer);
    const content = scope(() => h("div", "stack", build(close)));
    const closer = button("×", () => close(), { class: "quiet", "aria-label": "Close" });
    const dialog = h(
        "dialog",
        { "aria-labelledby": id },
        closer,
        h("h2", { id }, title),
        content.value,
    );
    document.body.append(dialog);
    dialog.showModal();
    const leaving = new AbortController();
    window.addEventListener("hashchange", () => close(), { signal: leaving.signal });
    return new Promise((resolve) => {
        dialog.addEventListener("close", () => {
            leaving.abort();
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
 * @param {string} action
 */
export async function confirmed(question, consequence, action) {
    const answer = await showDialog(question, (close) => [
        h("p", "", consequence),
        actions(
            button("Cancel", () => close()),
            button(action, () => close("yes"), { class: "danger" }),
        ),
    ]);
    return answer === "yes";
}

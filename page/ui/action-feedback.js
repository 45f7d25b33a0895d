// Shows that something is under way, and then how it ended.

import { sentence } from "../core/labels.js";
import { signal } from "../core/reactive.js";
import { nameOf } from "../core/site-state.js";
import { h } from "./dom.js";

const NAMED = 8;

/** @param {Result} result */
function failureText({ status, error = status, cause = error, details = {} }) {
    const statuses = Object.entries(details).filter(([key]) => key.includes("/"));
    const failed = statuses.filter(([, each]) => each !== "ok").map(([path]) => nameOf(path));
    const who = failed.length > 1 && failed.length <= NAMED ? `: ${failed.join(", ")}` : "";
    const share =
        statuses.length > 1 ? `${failed.length} of ${statuses.length} failed${who}. ` : "";
    return (
        share + sentence(cause.replace(/^edit \d+: /, "").replace(/^[\w-]+\/\d{3}(?=[,:])/, nameOf))
    );
}

/**
 * The state of the newest of some tasks, and a `note` that tells of it, also to screen readers.
 * @param {string} [success] what to say when it went well, where nothing else shows that
 */
export function outcome(success = "") {
    const busy = signal(false);
    const result = signal(/** @type {Result | undefined} */ (undefined));
    let newest = 0;

    /** @param {Work} work */
    async function run(work) {
        const turn = ++newest;
        busy.set(true);
        result.set(undefined);
        const end = await work();
        if (turn === newest) {
            busy.set(false);
            result.set(end);
        }
        return end;
    }

    function text() {
        const end = result.get();
        if (!end) return "";
        return end.status === "ok" ? (end.remark ?? success) : failureText(end);
    }

    const tone = () => (result.get()?.status === "ok" ? "note good" : "note bad");
    const note = h("p", { class: tone, role: "status" }, text);
    return { busy: busy.get, result: result.get, run, note, clear: () => result.set(undefined) };
}

/**
 * A button that is pending while its work lasts. It is not disabled, which would drop the focus.
 * @param {Child} content
 * @param {Outcome} report
 * @param {Work} work
 * @param {Attributes} [attributes]
 */
export function taskButton(content, report, work, attributes) {
    const busy = signal(false);
    async function onclick() {
        if (busy.get()) return;
        busy.set(true);
        await report.run(work);
        busy.set(false);
    }
    return h("button", { type: "button", "aria-busy": busy.get, onclick, ...attributes }, content);
}

/**
 * A form that does its work on Enter or by its button.
 * @param {FormTask} task
 * @param {...Child} fields
 */
export function taskForm({ submit, report, work, disabled }, ...fields) {
    const button = h("button", { class: "primary", "aria-busy": report.busy, disabled }, submit);
    /** @param {Event} event */
    function onsubmit(event) {
        event.preventDefault();
        if (!report.busy()) report.run(work);
    }
    return h("form", { onsubmit }, h("div", "fields", ...fields, button), report.note);
}

// The editor for the configuration's text. What is typed stays until it is saved or discarded,
// through other screens, a lost connection and a file that someone else changes.
import { HTTP, request, resultOf } from "../core/api.js";
import { config, isConfigWritable, refreshConfig } from "../core/config.js";
import { derived, effect, signal } from "../core/reactive.js";
import { actionButton, createFeedback } from "../ui/action-feedback.js";
import { askToConfirm } from "../ui/dialog.js";
import { each, h } from "../ui/dom.js";
import { buttonRow } from "../ui/widgets.js";

/** @import { Answer } from "../core/api.js" */

const FEWEST_ROWS = 10;
const PAGE_MOVES = "Saved, but the next restart moves this page or turns it off. Check web.listen";

/** The file as it was last loaded or saved. */
const stored = signal({ text: "", etag: "" });
/** What has been typed, or undefined if there are no unsaved changes. */
const draft = signal(/** @type {string | undefined} */ (undefined));

function hasDraft() {
    return draft.get() !== undefined;
}

window.addEventListener("beforeunload", (event) => {
    if (hasDraft()) event.preventDefault();
});

/** The text for the text area, which ends every line with \n. */
function shownText() {
    return draft.get() ?? stored.get().text.replaceAll("\r\n", "\n");
}

/** The shown text, with the line endings that the file has. */
function textToSave() {
    const hasCrLf = stored.get().text.includes("\r\n");
    return hasCrLf ? shownText().replaceAll("\n", "\r\n") : shownText();
}

/** @returns {Promise<Result | undefined>} only a failure */
async function load() {
    const answer = await request("bridge/config");
    if (answer.code !== HTTP.OK) return resultOf(answer);
    // A draft keeps the ETag that it began with, so that saving it notices another's change.
    if (!hasDraft()) stored.set(answer);
    return undefined;
}

function discard() {
    draft.set(undefined);
    return load();
}

/**
 * The result of a check or a save, whose error begins with its line number if it has one.
 * @param {Answer} answer
 */
function resultWithLine(answer) {
    const result = resultOf(answer);
    if (!result.line) return result;
    return { ...result, reason: `Line ${result.line}: ${result.reason ?? result.error}` };
}

async function check() {
    const answer = await request("bridge/config/check", { method: "POST", body: textToSave() });
    return { ...resultWithLine(answer), remark: "It is valid." };
}

function askToOverwrite() {
    const consequence =
        "Saving your text undoes that change. To see it, cancel, copy your text, and discard it.";
    return askToConfirm("The file has changed meanwhile", consequence, "Save mine");
}

/**
 * @param {string} etag of the file to replace, or `*` for whatever it now holds
 * @returns {Promise<Result | undefined>}
 */
async function save(etag) {
    const shownAtStart = shownText();
    const body = textToSave();
    if (!body)
        return { status: "invalid", error: "The text is empty. Discard changes brings it back" };
    const headers = { "If-Match": etag };
    const answer = await request("bridge/config", { method: "PUT", body, headers });
    if (answer.code === HTTP.PRECONDITION_FAILED) {
        return (await askToOverwrite()) ? save("*") : undefined;
    }
    const result = resultWithLine(answer);
    if (result.status !== "ok") return result;
    stored.set({ text: body, etag: answer.etag });
    // What was typed while the save was on its way stays a draft.
    if (shownText() === shownAtStart) draft.set(undefined);
    await refreshConfig();
    if (result.restart?.includes("web.listen")) return { status: "warning", error: PAGE_MOVES };
    const caveat = result.restart
        ? `, but ${result.restart.join(" and ")} only after a restart`
        : "";
    return { ...result, remark: `Saved and in force${caveat}.` };
}

/**
 * @param {HTMLTextAreaElement} area
 * @param {number} line
 */
function goToFaultyLine(area, line) {
    const linesBefore = area.value.split("\n").slice(0, line - 1);
    const offset = linesBefore.reduce((sum, text) => sum + text.length + "\n".length, 0);
    area.focus({ preventScroll: true });
    area.setSelectionRange(offset, offset);
    area.parentElement?.querySelector(".faulty")?.scrollIntoView({ block: "center" });
}

/**
 * The line numbers beside the text.
 * @param {() => number} lineCount
 * @param {() => number | undefined} faultyLine
 */
function gutter(lineCount, faultyLine) {
    const numbers = () => Array.from({ length: lineCount() }, (_, index) => String(index + 1));
    /** @param {string} number */
    function lineNumber(number) {
        const className = () => (faultyLine() === Number(number) ? "faulty" : undefined);
        return h("div", { class: className }, number);
    }
    return h("div", { class: "gutter", "aria-hidden": true }, each(numbers, lineNumber));
}

export function configEditor() {
    const feedback = createFeedback();
    const lineCount = derived(() => shownText().split("\n").length);
    function faultyLine() {
        // The line of the file's own fault means nothing once the text has been changed.
        const lineInFile = draft.get() ? undefined : config()?.fault?.line;
        return feedback.result()?.line ?? lineInFile;
    }
    const area = h("textarea", {
        "aria-label": "Configuration",
        wrap: "off",
        spellcheck: "false",
        autocapitalize: "off",
        rows: () => Math.max(lineCount() + 1, FEWEST_ROWS),
        oninput: () => draft.set(area.value),
    });
    effect(() => {
        if (area.value !== shownText()) area.value = shownText();
    });
    effect(() => {
        config(); // A new configuration comes from a new text.
        load().then((failure) => {
            if (failure) feedback.run(async () => failure);
        });
    });
    effect(() => {
        const line = feedback.result()?.line;
        // The microtask runs after the gutter has marked the line.
        if (line) queueMicrotask(() => goToFaultyLine(area, line));
    });
    return [
        h("div", "editor", gutter(lineCount, faultyLine), area),
        feedback.note,
        buttonRow(
            actionButton("Save", feedback, () => save(stored.get().etag), {
                class: "primary",
                disabled: () => !isConfigWritable(),
            }),
            actionButton("Check", feedback, check),
            actionButton("Discard changes", feedback, discard, {
                class: "quiet",
                hidden: () => !hasDraft(),
            }),
        ),
    ];
}

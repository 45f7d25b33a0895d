// The configuration as text. What is typed stays until it is saved or discarded, through other
// screens, a lost connection and a file that someone else changes.
import { request, resultOf } from "../core/api.js";
import { config, refreshConfig } from "../core/config.js";
import { derived, effect, signal } from "../core/reactive.js";
import { actions, confirmed, each, h, outcome, taskButton } from "../ui/kit.js";

const CHANGED_MEANWHILE = 412;
const PAGE_MOVES = "Saved, but the next restart moves this page or turns it off. Check web.listen";

const stored = signal({ text: "", etag: "" });
const draft = signal(/** @type {string | undefined} */ (undefined));

window.addEventListener("beforeunload", (event) => {
    if (draft.get() !== undefined) event.preventDefault();
});

/** A text area knows only \n. */
function shownText() {
    return draft.get() ?? stored.get().text.replaceAll("\r\n", "\n");
}

function fileText() {
    return stored.get().text.includes("\r\n") ? shownText().replaceAll("\n", "\r\n") : shownText();
}

/** @returns {Promise<Result | undefined>} only a failure */
async function load() {
    const answer = await request("bridge/config");
    if (answer.code !== 200) return resultOf(answer);
    if (draft.get() === undefined) stored.set(answer);
    return undefined;
}

function discard() {
    draft.set(undefined);
    return load();
}

/** @param {Answer} answer */
function verdict(answer) {
    const result = resultOf(answer);
    return result.line ? { ...result, cause: `Line ${result.line}: ${result.cause}` } : result;
}

async function check() {
    const answer = await request("bridge/config/check", { method: "POST", body: fileText() });
    return { ...verdict(answer), remark: "It is valid." };
}

/** @param {string} etag @returns {Promise<Result | undefined>} */
async function save(etag) {
    const sent = shownText();
    const body = fileText();
    if (!body)
        return { status: "invalid", error: "The text is empty. Discard changes brings it back" };
    const answer = await request("bridge/config", {
        method: "PUT",
        body,
        headers: { "If-Match": etag },
    });
    if (answer.code === CHANGED_MEANWHILE) {
        const consequence =
            "Saving your text undoes that change. To see it, cancel, copy your text, and discard it.";
        return (await confirmed("The file has changed meanwhile", consequence, "Save mine"))
            ? save("*")
            : undefined;
    }
    const result = verdict(answer);
    if (result.status !== "ok") return result;
    stored.set({ text: body, etag: answer.etag });
    if (shownText() === sent) draft.set(undefined);
    await refreshConfig();
    if (result.restart?.includes("web.listen")) return { status: "warning", error: PAGE_MOVES };
    const rest = result.restart ? `, but ${result.restart.join(" and ")} only after a restart` : "";
    return { ...result, remark: `Saved and in force${rest}.` };
}

/** @param {HTMLTextAreaElement} area @param {number} line */
function selectLine(area, line) {
    const lines = area.value.split("\n");
    const start = lines.slice(0, line - 1).reduce((sum, text) => sum + text.length + 1, 0);
    area.focus({ preventScroll: true });
    area.setSelectionRange(start, start);
    area.parentElement?.querySelector(".faulty")?.scrollIntoView({ block: "center" });
}

export function editor() {
    const report = outcome();
    const faultyLine = () => report.result()?.line ?? (draft.get() ? 0 : config()?.fault?.line);
    const count = derived(() => shownText().split("\n").length);
    const area = h("textarea", {
        "aria-label": "Configuration",
        wrap: "off",
        spellcheck: "false",
        autocapitalize: "off",
        rows: () => Math.max(count() + 1, 10),
        oninput: () => draft.set(area.value),
    });
    effect(() => {
        if (area.value !== shownText()) area.value = shownText();
    });
    effect(() => {
        config();
        load().then((failure) => failure && report.run(async () => failure));
    });
    effect(() => {
        const line = report.result()?.line;
        if (line) queueMicrotask(() => selectLine(area, line));
    });
    const numbers = each(
        () => Array.from({ length: count() }, (_, at) => String(at + 1)),
        (number) =>
            h(
                "div",
                { class: () => (faultyLine() === Number(number) ? "faulty" : undefined) },
                number,
            ),
    );
    const isSaved = () => draft.get() === undefined;
    return [
        h("div", "editor", h("div", { class: "gutter", "aria-hidden": true }, numbers), area),
        report.note,
        actions(
            taskButton("Save", report, () => save(stored.get().etag), {
                class: "primary",
                disabled: () => !config()?.writable,
            }),
            taskButton("Check", report, check),
            taskButton("Discard changes", report, discard, { class: "quiet", hidden: isSaved }),
        ),
    ];
}

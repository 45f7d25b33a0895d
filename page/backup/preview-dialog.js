// The dialog that shows what some settings would change on each display, sends them, and shows the
// results.
import { readValues, setValues } from "../core/commands.js";
import { labelOf, statusLabel, valueLabel } from "../core/labels.js";
import { signal } from "../core/reactive.js";
import { nameOf, phaseOf, propertiesOf } from "../core/site-state.js";
import { actionButton, createFeedback } from "../ui/action-feedback.js";
import { showDialog } from "../ui/dialog.js";
import { either, h } from "../ui/dom.js";
import { buttonRow, hint, itemCheckbox, notice, table, tableRow } from "../ui/widgets.js";
import { changesFor } from "./settings-diff.js";

/** @import { Signal } from "../core/reactive.js" */
/** @import { Settings } from "./file-format.js" */
/** @import { Change } from "./settings-diff.js" */

/** @typedef {{ path: string, wasRead: boolean, changes: Change[] }} DisplayDiff */

/**
 * @param {string} path
 * @param {Settings} settings
 * @returns {Promise<DisplayDiff>}
 */
async function readAndCompare(path, settings) {
    const { status } = await readValues(path);
    const wasRead = status === "ok";
    return { path, wasRead, changes: changesFor(path, settings, wasRead) };
}

/**
 * @param {string} path
 * @param {Change} change
 * @param {Signal<string[]>} chosen
 * @param {() => Result | undefined} result
 */
function changeRow(path, { name, oldValue, newValue }, chosen, result) {
    const property = propertiesOf(path)[name];
    const status = () => result()?.details?.[name] ?? "";
    const tone = () => (status() === "ok" ? "good" : "bad");
    return tableRow(
        h("label", "checkbox-row", itemCheckbox(chosen, name), labelOf(name)),
        valueLabel(name, property, oldValue),
        valueLabel(name, property, newValue),
        h("span", { class: tone }, () => statusLabel(status())),
    );
}

/**
 * One display's part of the dialog, and the function that sends that display its changes.
 * @param {DisplayDiff} diff
 * @param {Signal<string[]>} chosen the names of the settings that are ticked, for all displays
 */
function displaySection({ path, wasRead, changes }, chosen) {
    const feedback = createFeedback("Done.");
    const supported = changes.filter((change) => change.isSupported);
    const skippedLabels = changes
        .filter((change) => !change.isSupported)
        .map(({ name }) => labelOf(name));

    async function sendChosen() {
        const wanted = supported.filter(({ name }) => chosen.get().includes(name));
        if (wanted.length === 0) return undefined;
        const values = Object.fromEntries(wanted.map(({ name, newValue }) => [name, newValue]));
        return setValues(path, values);
    }

    const rows = supported.map((change) => changeRow(path, change, chosen, feedback.result));
    const view = h(
        "section",
        "stack",
        h("h3", "", nameOf(path)),
        phaseOf(path) === "off" &&
            notice("warn", "It is off, and takes settings only with power on."),
        !wasRead && hint("Its present settings could not be read, so all are sent."),
        rows.length > 0
            ? table(["Setting", "Now", "New", "Result"], rows)
            : hint("Nothing differs."),
        skippedLabels.length > 0 && hint(`Its model does not take: ${skippedLabels.join(", ")}.`),
        feedback.note,
    );
    return { view, apply: () => feedback.run(sendChosen) };
}

/**
 * @param {{ title: string, warning?: string }} texts
 * @param {string[]} paths
 * @param {Settings} settings
 */
export function showPreviewDialog({ title, warning }, paths, settings) {
    const diffs = signal(/** @type {DisplayDiff[]} */ ([]));
    Promise.all(paths.map((path) => readAndCompare(path, settings))).then(diffs.set);

    function buildPreview() {
        const chosen = signal(Object.keys(settings));
        const sections = diffs.get().map((diff) => displaySection(diff, chosen));
        async function applyAll() {
            await Promise.all(sections.map((section) => section.apply()));
            return undefined; // Each section tells of its own result.
        }
        const applyButton = actionButton("Apply", createFeedback(), applyAll, { class: "primary" });
        return [...sections.map((section) => section.view), buttonRow(applyButton)];
    }

    const isReady = () => diffs.get().length > 0;
    return showDialog(title, () => [
        warning && notice("warn", warning),
        either(isReady, buildPreview, () => hint("Reading the present settings…")),
    ]);
}

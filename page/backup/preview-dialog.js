// Shows what settings would change on some displays, sends them, and shows each one's result.
import { command, set } from "../core/commands.js";
import { label, statusText, valueText } from "../core/labels.js";
import { signal } from "../core/reactive.js";
import { nameOf, phaseOf, propertiesOf } from "../core/site-state.js";
import {
    actions,
    either,
    h,
    hint,
    notice,
    outcome,
    row,
    showDialog,
    table,
    taskButton,
    tick,
} from "../ui/kit.js";
import { changesFor } from "./settings-diff.js";

/** @param {string} path @param {Record<string, Value>} settings @returns {Promise<Plan>} */
async function planFor(path, settings) {
    const wasRead = (await command(`${path}/get`)).status === "ok";
    return { path, wasRead, changes: changesFor(path, settings, wasRead) };
}

/**
 * @param {string} path
 * @param {Change} change
 * @param {Signal<string[]>} chosen
 * @param {() => Result | undefined} result
 */
function changeRow(path, { name, now, next }, chosen, result) {
    const property = propertiesOf(path)[name];
    const status = () => result()?.details?.[name] ?? "";
    const style = () => (status() === "ok" ? "good" : "bad");
    return row(
        h("label", "tick", tick(chosen, name), label(name)),
        valueText(name, property, now),
        valueText(name, property, next),
        h("span", { class: style }, () => statusText(status())),
    );
}

/** @param {Plan} plan @param {Signal<string[]>} chosen */
function target({ path, wasRead, changes }, chosen) {
    const report = outcome("Done.");
    function apply() {
        const wanted = possible.filter(({ name }) => chosen.get().includes(name));
        const values = Object.fromEntries(wanted.map(({ name, next }) => [name, next]));
        return report.run(async () => (wanted.length > 0 ? set(path, values) : undefined));
    }
    const skipped = changes.filter(({ fits }) => !fits).map(({ name }) => label(name));
    const possible = changes.filter(({ fits }) => fits);
    const rows = possible.map((change) => changeRow(path, change, chosen, report.result));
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
        skipped.length > 0 && hint(`Its model does not take: ${skipped.join(", ")}.`),
        report.note,
    );
    return { view, apply };
}

/**
 * @param {{ title: string, warning?: string }} words
 * @param {string[]} paths
 * @param {Record<string, Value>} settings
 */
export function preview({ title, warning }, paths, settings) {
    const plans = signal(/** @type {Plan[]} */ ([]));
    Promise.all(paths.map((path) => planFor(path, settings))).then(plans.set);

    function planned() {
        const chosen = signal(Object.keys(settings));
        const targets = plans.get().map((plan) => target(plan, chosen));
        const applyAll = async () => void (await Promise.all(targets.map(({ apply }) => apply())));
        const apply = taskButton("Apply", outcome(), applyAll, { class: "primary" });
        return [...targets.map(({ view }) => view), actions(apply)];
    }

    const isReady = () => plans.get().length > 0;
    return showDialog(title, () => [
        warning && notice("warn", warning),
        either(isReady, planned, () => hint("Reading the present settings…")),
    ]);
}

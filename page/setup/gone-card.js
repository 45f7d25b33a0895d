// The card in Set-up that lists what is removed or unplugged, until it is forgotten.
import { sendCommand } from "../core/commands.js";
import {
    goneOf,
    isForgotten,
    lastNameOf,
    mayBeInStandby,
    removedPaths,
    unpluggedPaths,
} from "../core/gone.js";
import { countLabel } from "../core/labels.js";
import { derived, effect } from "../core/reactive.js";
import { isGroupPath } from "../core/site-state.js";
import { actionButton, createFeedback } from "../ui/action-feedback.js";
import { askToConfirm } from "../ui/dialog.js";
import { h, when } from "../ui/dom.js";
import { buttonRow, card, hint, list } from "../ui/widgets.js";
import { isBeingRemoved } from "./remove.js";

/** @import { Feedback } from "../ui/action-feedback.js" */

const CONSEQUENCE =
    "What you forget leaves the broker and Home Assistant. A display also loses its remembered " +
    "values, and its count of hours on starts again. The history stays.";

/** @param {string[]} paths */
function consequenceText(paths) {
    const count = paths.filter(mayBeInStandby).length;
    if (count === 0) return CONSEQUENCE;
    return `${countLabel(count, "display")} may only be in standby. ${CONSEQUENCE}`;
}

/**
 * @param {string[]} paths
 * @returns {Promise<Result | undefined>}
 */
async function forget(paths) {
    const subject = paths.length === 1 ? lastNameOf(paths[0]) : countLabel(paths.length, "device");
    if (!(await askToConfirm(`Forget ${subject}?`, consequenceText(paths), "Forget")))
        return undefined;
    // Someone else may have forgotten some while the question was open.
    const left = paths.filter((path) => !isForgotten(path));
    const results = await Promise.all(left.map((path) => sendCommand(`${path}/forget`)));
    const failed = results.filter(({ status }) => status !== "ok");
    if (failed.length === 0) return { status: "ok", remark: `Forgot ${subject}.` };
    const [first] = failed;
    const count = paths.length > 1 ? `${failed.length} of ${paths.length} failed. ` : "";
    const name = lastNameOf(left[results.indexOf(first)]);
    return { status: first.status, error: `${count}Could not forget ${name}: ${first.error}` };
}

/** @param {string} path */
function whyListedText(path) {
    if (mayBeInStandby(path)) return "Found by a scan, and unplugged or silent in standby";
    if (!goneOf(path)) return "Found by a scan, and does not answer";
    if (isGroupPath(path)) return "Removed group";
    return path.includes("/") ? "Removed display" : "Removed chain";
}

/**
 * @param {string} path
 * @param {Feedback} feedback
 */
function goneRow(path, feedback) {
    const name = () => lastNameOf(path);
    const pathUnlessName = () => (name() === path ? "" : `${path} · `);
    return h(
        "li",
        "control",
        h(
            "div",
            "label",
            h("strong", "", name),
            h("small", "", pathUnlessName, () => whyListedText(path)),
        ),
        actionButton("Forget", feedback, () => forget([path]), {
            "aria-label": () => `Forget ${pathUnlessName() ? `${name()}, ${path}` : path}`,
        }),
    );
}

/** The card is absent while it has nothing to list. The outcome of a forget outlasts it. */
export function goneCard() {
    const feedback = createFeedback();
    const paths = derived(() =>
        [...new Set([...removedPaths(), ...unpluggedPaths()])]
            .filter((path) => !isBeingRemoved(path))
            .sort(),
    );
    effect(() => {
        // The note is below the list, which may be long.
        const hasFailed = (feedback.result()?.status ?? "ok") !== "ok";
        if (hasFailed) queueMicrotask(() => feedback.note.scrollIntoView({ block: "nearest" }));
    });
    const buildCard = () =>
        card(
            "Removed or unplugged",
            hint("These stay on the broker and in Home Assistant until you forget them."),
            list("", paths, (path) => goneRow(path, feedback)),
            when(
                () => paths().length > 1,
                () => buttonRow(actionButton("Forget all", feedback, () => forget(paths()))),
            ),
        );
    return [when(() => paths().length > 0, buildCard), feedback.note];
}

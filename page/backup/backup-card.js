// The card that backs a display's settings up, restores them, and copies them to other displays.
import { readValues } from "../core/commands.js";
import { countLabel, labelOf } from "../core/labels.js";
import { signal } from "../core/reactive.js";
import { addressOf, displays, infoOf, nameOf, phaseOf } from "../core/site-state.js";
import { actionButton, createFeedback } from "../ui/action-feedback.js";
import { showDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { button, buttonRow, card, download, hint, itemCheckbox } from "../ui/widgets.js";
import { backupFileText, backupOf, readBackupFile } from "./file-format.js";
import { showPreviewDialog } from "./preview-dialog.js";
import { copyableSettings } from "./settings-diff.js";

const AS_LAST_SEEN = "It could not be read just now, so these are its settings as last seen.";

/**
 * Reads a display for a backup. A panel that has failed is still backed up, with a warning.
 * @param {string} path
 */
async function freshBackup(path) {
    const { status } = await readValues(path);
    return { ...backupOf(path), warning: status === "ok" ? "" : AS_LAST_SEEN };
}

/**
 * @param {string} path
 * @returns {Promise<Result>}
 */
async function backUp(path) {
    const backup = await freshBackup(path);
    const count = Object.keys(backup.settings).length;
    if (count === 0) {
        return { status: "refused", error: "None of its settings is known yet. Switch it on" };
    }
    download(`${path.replace("/", "-")}-settings.json`, backupFileText(path, backup));
    const unknownLabels = backup.unknown.map(labelOf).join(", ");
    const leftOut = unknownLabels ? `Not known, and left out: ${unknownLabels}.` : "";
    const remark = `Saved ${countLabel(count, "setting")}. ${backup.warning} ${leftOut}`;
    return { status: "ok", remark };
}

/**
 * @param {string} path
 * @param {File} file
 * @returns {Promise<Result | undefined>} only a refusal of the file; the dialog tells of the rest
 */
async function restore(path, file) {
    const backup = await readBackupFile(file);
    if (typeof backup === "string") return { status: "invalid", error: backup };
    const isOtherModel = backup.model && backup.model !== infoOf(path)?.model;
    const warning = isOtherModel
        ? `The backup is of a ${backup.model}, and this display is not.`
        : "";
    // The backup of a failed panel lacks `power`, and the new panel may come up in standby.
    const settings =
        phaseOf(path) === "off" ? { power: "ON", ...backup.settings } : backup.settings;
    await showPreviewDialog({ title: `Restore ${file.name}`, warning }, [path], settings);
    return undefined;
}

/**
 * @param {string} original the display to copy from
 * @returns {Promise<string[]>} the displays to copy to; none if the person cancels
 */
async function askForTargets(original) {
    const chosen = signal(/** @type {string[]} */ ([]));
    const others = displays().filter((path) => path !== original);
    const sameModel = others.filter((path) => infoOf(path)?.model === infoOf(original)?.model);
    /** @param {string} path */
    function targetRow(path) {
        const address = h("small", "", addressOf(path));
        return h("label", "checkbox-row", itemCheckbox(chosen, path), nameOf(path), address);
    }
    const answer = await showDialog(`Copy from ${nameOf(original)} to`, (close) => [
        hint("Their power, and their place in a wall, are left alone."),
        h("div", "", others.map(targetRow)),
        buttonRow(
            button("All of this model", () => chosen.set(sameModel), { class: "quiet" }),
            button("Preview", () => close("yes"), {
                class: "primary",
                disabled: () => chosen.get().length === 0,
            }),
        ),
    ]);
    return answer === "yes" ? [...chosen.get()].sort() : [];
}

/** @param {string} original */
async function copyToOthers(original) {
    // The display is read while the person chooses.
    const [targets, backup] = await Promise.all([askForTargets(original), freshBackup(original)]);
    if (targets.length > 0) {
        const texts = { title: `Copy from ${nameOf(original)}`, warning: backup.warning };
        await showPreviewDialog(texts, targets, copyableSettings(backup.settings));
    }
    return undefined;
}

/** @param {string} path */
export function backupCard(path) {
    const feedback = createFeedback();
    const picker = h("input", { type: "file", accept: ".json,application/json", hidden: true });
    picker.addEventListener("change", async () => {
        const file = picker.files?.[0];
        if (file) await feedback.run(() => restore(path, file));
        // Without this, choosing the same file again would be no change.
        picker.value = "";
    });
    return card(
        "Backup",
        hint(
            "To replace a panel, back its settings up, give the new one its Set ID, " +
                "and restore them.",
        ),
        buttonRow(
            actionButton("Back up", feedback, () => backUp(path)),
            button("Restore…", () => picker.click()),
            actionButton("Copy to others…", feedback, () => copyToOthers(path), {
                hidden: () => displays().length < 2,
            }),
        ),
        picker,
        feedback.note,
    );
}

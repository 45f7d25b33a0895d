// Backs a display's settings up, restores them, and copies them to others.
import { command } from "../core/commands.js";
import { counted, label } from "../core/labels.js";
import { signal } from "../core/reactive.js";
import { addressOf, displays, infoOf, nameOf, phaseOf } from "../core/site-state.js";
import {
    actions,
    button,
    card,
    download,
    h,
    hint,
    outcome,
    showDialog,
    taskButton,
    tick,
} from "../ui/kit.js";
import { backupOf, fileText, readBackup } from "./file-format.js";
import { preview } from "./preview-dialog.js";
import { copyable } from "./settings-diff.js";

const AS_LAST_SEEN = "It could not be read just now, so these are its settings as last seen.";

/** A panel that has failed can still be backed up. @param {string} path */
async function freshBackup(path) {
    const wasRead = (await command(`${path}/get`)).status === "ok";
    return { ...backupOf(path), warning: wasRead ? "" : AS_LAST_SEEN };
}

/** @param {string} path @returns {Promise<Result>} */
async function backUp(path) {
    const backup = await freshBackup(path);
    const count = Object.keys(backup.settings).length;
    if (count === 0) {
        return { status: "refused", error: "None of its settings is known yet. Switch it on" };
    }
    download(`${path.replace("/", "-")}-settings.json`, fileText(path, backup));
    const gaps =
        backup.unknown.length > 0
            ? `Not known, and left out: ${backup.unknown.map(label).join(", ")}.`
            : "";
    return {
        status: "ok",
        remark: `Saved ${counted(count, "setting")}. ${backup.warning} ${gaps}`,
    };
}

/** @param {string} path @param {File} file @returns {Promise<Result | undefined>} */
async function restore(path, file) {
    const backup = await readBackup(file);
    if (typeof backup === "string") return { status: "invalid", error: backup };
    const model = infoOf(path)?.model;
    const differs = backup.model && backup.model !== model;
    const warning = differs ? `The backup is of a ${backup.model}, and this display is not.` : "";
    // The backup of a dead panel has no power, and its successor may come up in standby.
    const settings =
        phaseOf(path) === "off" ? { power: "ON", ...backup.settings } : backup.settings;
    await preview({ title: `Restore ${file.name}`, warning }, [path], settings);
    return undefined;
}

/** @param {string} source */
async function chooseTargets(source) {
    const chosen = signal(/** @type {string[]} */ ([]));
    const others = displays().filter((path) => path !== source);
    const alike = others.filter((path) => infoOf(path)?.model === infoOf(source)?.model);
    /** @param {string} path */
    const option = (path) =>
        h("label", "tick", tick(chosen, path), nameOf(path), h("small", "", addressOf(path)));
    const answer = await showDialog(`Copy from ${nameOf(source)} to`, (close) => [
        hint("Their power, and their place in a wall, are left alone."),
        h("div", "", others.map(option)),
        actions(
            button("All of this model", () => chosen.set(alike), { class: "quiet" }),

            button("Preview", () => close("yes"), {
                class: "primary",
                disabled: () => chosen.get().length === 0,
            }),
        ),
    ]);
    return answer ? [...chosen.get()].sort() : [];
}

/** @param {string} source */
async function copy(source) {
    const [targets, { settings, warning }] = await Promise.all([
        chooseTargets(source),
        freshBackup(source),
    ]);
    if (targets.length > 0) {
        await preview(
            { title: `Copy from ${nameOf(source)}`, warning },
            targets,
            copyable(settings),
        );
    }
    return undefined;
}

/** @param {string} path */
export function backupCard(path) {
    const report = outcome();
    const picker = h("input", { type: "file", accept: ".json,application/json", hidden: true });
    picker.addEventListener("change", async () => {
        const file = picker.files?.[0];
        if (file) await report.run(() => restore(path, file));
        // Or the same file could not be chosen twice.
        picker.value = "";
    });
    return card(
        "Backup",
        hint(
            "To replace a panel, back its settings up, give the new one its Set ID, and restore them.",
        ),
        actions(
            taskButton("Back up", report, () => backUp(path)),
            button("Restore…", () => picker.click()),
            taskButton("Copy to others…", report, () => copy(path), {
                hidden: () => displays().length < 2,
            }),
        ),
        picker,
        report.note,
    );
}

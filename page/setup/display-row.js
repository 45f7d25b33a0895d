// One display in Set-up: find it, name it, say what it is, or remove it.
import { command, identify } from "../core/commands.js";
import { config, edit, lockOf } from "../core/config.js";
import { listingEdits } from "../core/config-edits.js";
import * as site from "../core/site-state.js";
import { troubleOf } from "../core/trouble.js";
import {
    actions,
    h,
    input,
    link,
    mirror,
    outcome,
    phaseBadge,
    taskButton,
    when,
} from "../ui/kit.js";
import { removeDisplay } from "./remove.js";

/** The three PA models answer alike, and the scan takes each for this one. */
const ASSUMED_PA = "pa-g";

const isReadOnly = () => !config()?.writable;

/** @param {string} path */
function chosenModel(path) {
    return site.entryOf(path)?.model ?? site.chainNamed(site.chainOf(path))?.model;
}

/** @param {string} path */
function isAssumed(path) {
    return !chosenModel(path) && site.infoOf(path)?.model === ASSUMED_PA;
}

/** @param {string} path @param {string} key @param {string} text which removes the key if it is empty */
async function save(path, key, text) {
    const chain = site.chainOf(path);
    const isFirstScan = !site.chainNamed(chain)?.displays && site.scanProgress(chain) < 100;
    const result = await edit(() => [
        ...listingEdits([path]),
        { op: "set", chain, display: site.idOf(path), key, value: text || null },
    ]);
    // The new list drops a display that was found while it was on its way.
    if (isFirstScan) command(`${chain}/scan`);
    return result;
}

/** @param {string} path @param {Outcome} report */
function nameBox(path, report) {
    const box = input({
        "aria-label": `Name of ID ${site.idOf(path)}`,
        placeholder: () => (site.entryOf(path)?.name ? "" : site.nameOf(path)),
        disabled: isReadOnly,
    });
    const settle = mirror(box, () => site.entryOf(path)?.name);
    box.addEventListener("change", async () => {
        const text = box.value;
        const result = await report.run(() => save(path, "name", text.trim()));
        if (result?.status === "ok") settle(text);
    });
    return box;
}

/** @param {string} path @param {Model[]} models @param {Outcome} report */
function modelChoice(path, models, report) {
    function unchosen() {
        if (isAssumed(path)) return "Which PA is it?";
        const model = !chosenModel(path) && site.infoOf(path)?.model;
        return model ? `${model}, as identified` : "Identify the model";
    }
    async function onchange() {
        await report.run(() => save(path, "model", choice.value));
        choice.value = chosenModel(path) ?? "";
    }
    const choice = h(
        "select",
        {
            "aria-label": `Model of ID ${site.idOf(path)}`,
            value: () => chosenModel(path),
            disabled: isReadOnly,
            onchange,
        },
        h("option", { value: "" }, unchosen),
        models.map(({ name, description }) =>
            h("option", { value: name }, `${name}: ${description}`),
        ),
    );
    return choice;
}

/** @param {string} path */
function advice(path) {
    const trouble = troubleOf(path);
    const told =
        trouble && !site.portOf(site.chainOf(path)).fault
            ? `${trouble.cause}. ${trouble.cure} `
            : "";
    return isAssumed(path)
        ? `${told}The three PA models answer alike: choose the one on its label.`
        : told;
}

/** @param {string} path @param {() => Model[] | undefined} models @param {Outcome} chainReport */
export function displayRow(path, models, chainReport) {
    const report = outcome();
    const saving = outcome("Saved.");
    const id = `ID ${site.idOf(path)}`;
    return h(
        "li",
        "member",
        actions(link(path, id), phaseBadge(path)),
        nameBox(path, saving),
        when(models, (all) => modelChoice(path, all, saving)),
        actions(
            taskButton("Identify", report, () => identify(path), {
                "aria-label": `Identify ${id}`,
            }),
            // Its result outlasts this row.
            taskButton("Remove", chainReport, () => removeDisplay(path), {
                class: "quiet",
                "aria-label": `Remove ${id}`,
                hidden: () => lockOf("chain.displays") !== undefined,
            }),
        ),
        h("p", "note warn", () => advice(path)),
        saving.note,
        report.note,
    );
}

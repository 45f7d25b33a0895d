// One display's row in Set-up: identify the display, name it, choose its model, or remove it.
import { identify, sendCommand } from "../core/commands.js";
import { isConfigWritable, lockOf, saveEdits } from "../core/config.js";
import { listingEdits } from "../core/config-edits.js";
import {
    chainNamed,
    chainOf,
    configEntryOf,
    idOf,
    infoOf,
    isScanning,
    nameOf,
} from "../core/site-state.js";
import { summaryOf } from "../core/summary.js";
import { actionButton, createFeedback } from "../ui/action-feedback.js";
import { h, when } from "../ui/dom.js";
import { problemViews, setupHintView } from "../ui/problem-views.js";
import { bindInput, buttonRow, input, link, phaseBadge } from "../ui/widgets.js";
import { removeDisplay } from "./remove.js";

/** @import { Feedback } from "../ui/action-feedback.js" */

/** The three PA models answer alike, and the scan takes each of them for this one. */
const ASSUMED_PA_MODEL = "pa-g";

/**
 * The model that the configuration gives for a display or for its chain, if any.
 * @param {string} path
 */
function configuredModel(path) {
    return configEntryOf(path)?.model ?? chainNamed(chainOf(path))?.model;
}

/**
 * The model that the bridge has found out by itself, unless the configuration gives one.
 * @param {string} path
 */
function identifiedModel(path) {
    return configuredModel(path) ? undefined : infoOf(path)?.model;
}

/**
 * @param {string} path
 * @param {string} key
 * @param {string} text an empty text removes the key
 */
async function saveDisplayKey(path, key, text) {
    const chain = chainOf(path);
    const isFirstScan = !chainNamed(chain)?.displays && isScanning(chain);
    const result = await saveEdits(() => [
        ...listingEdits([path]),
        { op: "set", chain, display: idOf(path), key, value: text || null },
    ]);
    // The new list of displays drops any that the scan found while the save was on its way.
    if (isFirstScan) sendCommand(`${chain}/scan`);
    return result;
}

/**
 * @param {string} path
 * @param {Feedback} feedback
 */
function nameInput(path, feedback) {
    const savedName = () => configEntryOf(path)?.name;
    const box = input({
        "aria-label": `Name of ID ${idOf(path)}`,
        placeholder: () => (savedName() ? "" : nameOf(path)),
        disabled: () => !isConfigWritable(),
    });
    const finishEditing = bindInput(box, savedName);
    box.addEventListener("change", async () => {
        const text = box.value;
        const result = await feedback.run(() => saveDisplayKey(path, "name", text.trim()));
        if (result?.status === "ok") finishEditing(text);
    });
    return box;
}

/**
 * @param {string} path
 * @param {Model[]} models
 * @param {Feedback} feedback
 */
function modelSelect(path, models, feedback) {
    function noChoiceLabel() {
        const model = identifiedModel(path);
        if (model === ASSUMED_PA_MODEL) return "Which PA is it?";
        return model ? `${model}, as identified` : "Identify the model";
    }
    async function onchange() {
        await feedback.run(() => saveDisplayKey(path, "model", select.value));
        // If the save has failed, this goes back to the model in force.
        select.value = configuredModel(path) ?? "";
    }
    const select = h(
        "select",
        {
            "aria-label": `Model of ID ${idOf(path)}`,
            value: () => configuredModel(path),
            disabled: () => !isConfigWritable(),
            onchange,
        },
        h("option", { value: "" }, noChoiceLabel),
        models.map(({ name, description }) =>
            h("option", { value: name }, `${name}: ${description}`),
        ),
    );
    return select;
}

/** @param {string} path */
function modelAdvice(path) {
    if (identifiedModel(path) !== ASSUMED_PA_MODEL) return "";
    return "The three PA models answer alike: choose the one on its label.";
}

/**
 * The chain's card tells of a port that is down, once for all its displays.
 * @param {string} path
 */
function ownProblems(path) {
    return summaryOf(path).problems.filter((problem) => problem.path === path);
}

/**
 * @param {string} path
 * @param {() => Model[] | undefined} models
 * @param {Feedback} chainFeedback tells of the display's removal, which the row does not outlast
 */
export function displayRow(path, models, chainFeedback) {
    const identifyFeedback = createFeedback();
    const saveFeedback = createFeedback("Saved.");
    const idLabel = `ID ${idOf(path)}`;
    return h(
        "li",
        "display-row",
        buttonRow(link(path, idLabel), phaseBadge(path)),
        nameInput(path, saveFeedback),
        when(models, (known) => modelSelect(path, known, saveFeedback)),
        buttonRow(
            actionButton("Identify", identifyFeedback, () => identify(path), {
                "aria-label": `Identify ${idLabel}`,
            }),
            actionButton("Remove", chainFeedback, () => removeDisplay(path), {
                class: "quiet",
                "aria-label": `Remove ${idLabel}`,
                hidden: () => lockOf("chain.displays") !== undefined,
            }),
        ),
        problemViews(() => ownProblems(path), {}),
        when(() => summaryOf(path).setupHint, setupHintView),
        h("p", "note warn", () => modelAdvice(path)),
        saveFeedback.note,
        identifyFeedback.note,
    );
}

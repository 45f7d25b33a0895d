// The summary of a display that its tile shows.
import { displayProblems } from "./problems.js";
import { derived, scope } from "./reactive.js";
import {
    chainNamed,
    chainOf,
    configEntryOf,
    infoOf,
    nameOf,
    phaseOf,
    stateOf,
} from "./site-state.js";

/**
 * A step of the set-up that is still to be taken. It is no problem, and is not counted as one.
 * @typedef {{ title: string, advice: string }} SetupHint
 */

/**
 * @typedef {object} Summary
 * @property {string} name
 * @property {string} phase
 * @property {boolean} isPhaseAsLastSet whether the phase rests on a command, and on no reading
 * @property {string} showing the source and its signal, such as "HDMI1 · Signal OK"
 * @property {Problem[]} problems
 * @property {SetupHint | undefined} setupHint
 */

const NOT_SAVED = {
    title: "Not saved yet",
    advice: "Name it in Set-up to add it to the configuration.",
};
const MODEL_NOT_KNOWN = {
    title: "Model not known",
    advice: "Switch it on, or choose its model in Set-up.",
};

/**
 * @param {string} path
 * @param {string} phase
 */
function setupHintFor(path, phase) {
    if (chainNamed(chainOf(path))?.displays && !configEntryOf(path)) return NOT_SAVED;
    const hasAnswered = phase !== "unknown" && phase !== "unreachable";
    return hasAnswered && infoOf(path)?.model === null ? MODEL_NOT_KNOWN : undefined;
}

/**
 * @param {State} state
 * @param {string} phase
 */
function showingText(state, phase) {
    if (phase === "off" || phase === "unreachable") return "";
    return [state.source, state.signal === "normal" && "Signal OK"].filter(Boolean).join(" · ");
}

/**
 * @param {string} path
 * @returns {Summary}
 */
function summarize(path) {
    const phase = phaseOf(path);
    const isOnOrOff = phase === "on" || phase === "off";
    return {
        name: nameOf(path),
        phase,
        isPhaseAsLastSet: isOnOrOff && infoOf(path)?.properties.power?.readable === false,
        showing: showingText(stateOf(path), phase),
        problems: displayProblems(path),
        setupHint: setupHintFor(path, phase),
    };
}

/** @type {Map<string, () => Summary>} */
const summaries = new Map();

/**
 * An effect that reads the summary, and not the state, is spared each new volume or temperature.
 * @param {string} path
 */
export function summaryOf(path) {
    let summary = summaries.get(path);
    if (!summary) {
        // In a scope of its own, the summary outlasts the effect that first asks for it.
        summary = scope(() => derived(() => summarize(path))).value;
        summaries.set(path, summary);
    }
    return summary();
}

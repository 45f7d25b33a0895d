// What is wrong with a display and what to do about that, and the summary that its tile shows.
import { derived, scope } from "./reactive.js";
import {
    chainNamed,
    chainOf,
    configEntryOf,
    idOf,
    infoOf,
    nameOf,
    phaseOf,
    portOf,
    stateOf,
} from "./site-state.js";

/** @typedef {{ cause: string, advice: string, isSevere?: boolean }} Trouble */
/** @typedef {{ path: string, state: State, phase: string, port: PortState }} Facts */

/**
 * @typedef {object} Summary
 * @property {string} name
 * @property {string} phase
 * @property {string} showing the source and its signal, such as "HDMI1 · Signal OK"
 * @property {Trouble | undefined} trouble
 */

/** How near to its shutdown temperature a display is in trouble, in degrees. */
const HEAT_MARGIN = 5;

/** @param {State} state */
function isHot({ temperature, shutdown_temperature: limit }) {
    if (typeof temperature !== "number" || typeof limit !== "number") return false;
    return temperature >= limit - HEAT_MARGIN;
}

/**
 * A display has the first of these troubles that applies to it.
 * @type {(Trouble & { applies: (facts: Facts) => unknown })[]}
 */
const TROUBLES = [
    {
        applies: ({ port }) => port.fault,
        cause: "Its port is down",
        advice: "Check the adapter or the serial server.",
        isSevere: true,
    },
    {
        applies: ({ port, path }) => port.garbled?.includes(idOf(path)),
        cause: "Garbled replies",
        advice: "Two displays may share this Set ID.",
        isSevere: true,
    },
    {
        applies: ({ phase }) => phase === "unreachable",
        cause: "No answer",
        advice: "Check its mains, its serial cable and its Set ID. Some are silent in standby.",
        isSevere: true,
    },
    {
        applies: ({ state }) => isHot(state),
        cause: "Close to overheating",
        advice: "It will shut down. Clear its vents, and check its fan.",
        isSevere: true,
    },
    {
        applies: ({ path }) => chainNamed(chainOf(path))?.displays && !configEntryOf(path),
        cause: "Not saved yet",
        advice: "Name it in Set-up, or it is gone after a restart.",
    },
    {
        applies: ({ state }) => state.signal === "no_signal",
        cause: "No signal",
        advice: "Check the player and its cable, or choose another source.",
    },
    {
        applies: ({ state }) => state.signal === "dpms",
        cause: "Asleep for want of a signal",
        advice: "Wake the player, or choose another source.",
    },
    {
        applies: ({ state }) => state.signal === "abnormal",
        cause: "Abnormal signal",
        advice: "Check the player's resolution and its cable.",
    },
    {
        applies: ({ path, phase }) => infoOf(path)?.model === null && phase !== "unknown",
        cause: "Model not known",
        advice: "Switch it on, or choose its model in Set-up.",
    },
];

/** @param {Facts} facts */
function showingText({ phase, state }) {
    if (phase === "off" || phase === "unreachable") return "";
    return [state.source, state.signal === "normal" && "Signal OK"].filter(Boolean).join(" · ");
}

/**
 * @param {string} path
 * @returns {Summary}
 */
function summarize(path) {
    const facts = { path, state: stateOf(path), phase: phaseOf(path), port: portOf(chainOf(path)) };
    return {
        name: nameOf(path),
        phase: facts.phase,
        showing: showingText(facts),
        trouble: TROUBLES.find(({ applies }) => applies(facts)),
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

/** @param {string} path */
export function troubleOf(path) {
    return summaryOf(path).trouble;
}

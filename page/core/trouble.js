// A display at a glance: what it shows, what is wrong with it, and what to do about that.
import { derived, scope } from "./reactive.js";
import {
    chainNamed,
    chainOf,
    entryOf,
    idOf,
    infoOf,
    nameOf,
    phaseOf,
    portOf,
    stateOf,
} from "./site-state.js";

/** How near to its shutdown temperature a display is in trouble, in degrees. */
const HEAT_MARGIN = 5;

/** @param {string} path */
function factsOf(path) {
    return { path, state: stateOf(path), phase: phaseOf(path), port: portOf(chainOf(path)) };
}

/** @param {State} state */
function isHot({ temperature, shutdown_temperature: limit }) {
    return (
        typeof temperature === "number" &&
        typeof limit === "number" &&
        temperature >= limit - HEAT_MARGIN
    );
}

/** @type {(Trouble & { fits: (facts: ReturnType<typeof factsOf>) => unknown })[]} The first that fits wins. */
const RULES = [
    {
        fits: ({ port }) => port.fault,
        cause: "Its port is down",
        cure: "Check the adapter or the serial server.",
        grave: true,
    },
    {
        fits: ({ port, path }) => port.garbled?.includes(idOf(path)),
        cause: "Garbled replies",
        cure: "Two displays may share this Set ID.",
        grave: true,
    },
    {
        fits: ({ phase }) => phase === "unreachable",
        cause: "No answer",
        cure: "Check its mains, its serial cable and its Set ID. Some are silent in standby.",
        grave: true,
    },
    {
        fits: ({ state }) => isHot(state),
        cause: "Close to overheating",
        cure: "It will shut down. Clear its vents, and check its fan.",
        grave: true,
    },
    {
        fits: ({ path }) => chainNamed(chainOf(path))?.displays && !entryOf(path),
        cause: "Not saved yet",
        cure: "Name it in Set-up, or it is gone after a restart.",
    },
    {
        fits: ({ state }) => state.signal === "no_signal",
        cause: "No signal",
        cure: "Check the player and its cable, or choose another source.",
    },
    {
        fits: ({ state }) => state.signal === "dpms",
        cause: "Asleep for want of a signal",
        cure: "Wake the player, or choose another source.",
    },
    {
        fits: ({ state }) => state.signal === "abnormal",
        cause: "Abnormal signal",
        cure: "Check the player's resolution and its cable.",
    },
    {
        fits: ({ path, phase }) => infoOf(path)?.model === null && phase !== "unknown",
        cause: "Model not known",
        cure: "Switch it on, or choose its model in Set-up.",
    },
];

/** @param {string} path */
function glance(path) {
    const facts = factsOf(path);
    const { phase, state } = facts;
    const inputs = [state.source, state.signal === "normal" && "Signal OK"];
    const showing =
        phase === "off" || phase === "unreachable" ? "" : inputs.filter(Boolean).join(" · ");
    return { name: nameOf(path), phase, showing, trouble: RULES.find(({ fits }) => fits(facts)) };
}

/** @type {Map<string, () => ReturnType<typeof glance>>} */
const glances = new Map();

/** Its readers are not run again by each new volume or temperature. @param {string} path */
export function glanceOf(path) {
    const read = glances.get(path) ?? scope(() => derived(() => glance(path))).value;
    glances.set(path, read);
    return read();
}

/** @param {string} path */
export function troubleOf(path) {
    return glanceOf(path).trouble;
}

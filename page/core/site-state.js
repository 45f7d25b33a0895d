// Chains, groups and displays, as the topics and the configuration show them. A device is known
// by its path in the topic tree: `lobby/001` or `group/wall`.
import { config } from "./config.js";
import { derived } from "./reactive.js";
import { topic, topicNames } from "./topics.js";

const DISPLAY_INFO = /^(?!group\/)([^/]+\/\d{3})\/info$/;

export const chains = derived(() => config()?.running.chains ?? []);
export const groups = derived(() => config()?.running.groups ?? []);

/** @param {{ name: string }[]} things */
export function namesOf(things) {
    return things.map(({ name }) => name);
}

/** All of them, chain by chain: those that are listed, and those that a scan has found. */
export const displays = derived(() => {
    const found = topicNames().flatMap((name) => DISPLAY_INFO.exec(name)?.[1] ?? []);
    return chains().flatMap(({ name, displays = [] }) => {
        const listed = displays.map(({ id }) => pathOf(name, id));
        return [...new Set([...listed, ...found.filter((path) => chainOf(path) === name)])].sort();
    });
});

/** @param {string} chain @param {number} id */
function pathOf(chain, id) {
    return `${chain}/${String(id).padStart(3, "0")}`;
}

/** @param {string} path */
export function chainOf(path) {
    return path.slice(0, path.indexOf("/"));
}

/** @param {string} path */
export function idOf(path) {
    return Number(path.slice(-3));
}

/** @param {string} chain */
export function displaysOn(chain) {
    return displays().filter((path) => chainOf(path) === chain);
}

/** @param {string} name */
export function chainNamed(name) {
    return chains().find((chain) => chain.name === name);
}

/** @param {string} name */
export function groupNamed(name) {
    return groups().find((group) => group.name === name);
}

/** @param {Chain | Group | undefined} thing */
export function titleOf(thing) {
    return thing?.title ?? thing?.name ?? "";
}

/** @param {string} path @returns {Info | undefined} */
export function infoOf(path) {
    return topic(`${path}/info`);
}

/** @param {string} path @returns {State} */
export function stateOf(path) {
    return topic(`${path}/state`) ?? {};
}

/** @param {string} path @returns {Record<string, Property | undefined>} */
export function propertiesOf(path) {
    // Without a prototype, a property that is called `constructor` is missing like any other.
    return Object.assign(Object.create(null), infoOf(path)?.properties);
}

/** What the configuration lists for a display, if anything. @param {string} path */
export function entryOf(path) {
    const id = idOf(path);
    return chainNamed(chainOf(path))?.displays?.find((entry) => entry.id === id);
}

/** @param {string} path */
export function nameOf(path) {
    return infoOf(path)?.name ?? entryOf(path)?.name ?? `Display ${idOf(path)}`;
}

/** Where it is plugged in, which tells displays of one name apart. @param {string} path */
export function addressOf(path) {
    return `${titleOf(chainNamed(chainOf(path)))}, ID ${idOf(path)}`;
}

/** @param {string} path */
export function isOnline(path) {
    return topic(`${path}/status`) === "online";
}

/** @param {string} path @returns {"on" | "starting" | "off" | "unreachable" | "unknown"} */
export function phaseOf(path) {
    const state = stateOf(path);
    // A user's model may have a `phase` of its own.
    const phase = infoOf(path)?.properties.phase ? String(state.power).toLowerCase() : state.phase;
    if (phase === "on" || phase === "starting" || phase === "off" || phase === "unreachable") {
        return phase;
    }
    return topic(`${path}/status`) === "offline" ? "unreachable" : "unknown";
}

/** @param {string} chain @returns {{ fault?: string | null, garbled?: number[] }} */
export function portOf(chain) {
    return topic(`${chain}/port`) ?? {};
}

/** @param {string} chain @returns {number} percent; 100 unless a scan is under way */
export function scanProgress(chain) {
    return topic(`${chain}/scan`)?.progress ?? 100;
}

/** @returns {{ url?: string | null, fault?: string | null, supplied?: boolean }} */
export function broker() {
    return topic("bridge/broker") ?? {};
}

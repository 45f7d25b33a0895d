// Look-ups of chains, groups and displays in the topics and the configuration. An effect that calls
// one runs again when the answer may have changed.
//
// A device is a display or a group. It is known by its path in the topic tree, such as `lobby/001`
// or `group/wall`. A chain is known by its name.
import { config } from "./config.js";
import { derived } from "./reactive.js";
import { topic, topicNames } from "./topics.js";

const GROUP_PREFIX = "group/";
const DISPLAY_INFO_TOPIC = /^(?!group\/)([^/]+\/\d{3})\/info$/;

export const chains = derived(() => config()?.running.chains ?? []);
export const groups = derived(() => config()?.running.groups ?? []);

/** The paths of all displays, chain by chain: the listed ones, and those that a scan has found. */
export const displays = derived(() => {
    const published = topicNames().flatMap((name) => DISPLAY_INFO_TOPIC.exec(name)?.[1] ?? []);
    return chains().flatMap((chain) => {
        const listed = (chain.displays ?? []).map(({ id }) => displayPath(chain.name, id));
        const found = published.filter((path) => chainOf(path) === chain.name);
        return [...new Set([...listed, ...found])].sort();
    });
});

// Paths

/**
 * @param {string} chain
 * @param {number} id
 */
function displayPath(chain, id) {
    return `${chain}/${String(id).padStart(3, "0")}`;
}

/**
 * The path that reaches every display on a chain at once.
 * @param {string} chain
 */
export function broadcastPath(chain) {
    return displayPath(chain, 0);
}

/** @param {string} name */
export function groupPath(name) {
    return GROUP_PREFIX + name;
}

/** @param {string} path */
export function isGroupPath(path) {
    return path.startsWith(GROUP_PREFIX);
}

/** @param {string} path of a display */
export function chainOf(path) {
    return path.slice(0, path.indexOf("/"));
}

/** @param {string} path of a display */
export function idOf(path) {
    return Number(path.slice(-3));
}

// Chains and groups

export function chainNames() {
    return chains().map(({ name }) => name);
}

export function groupNames() {
    return groups().map(({ name }) => name);
}

/** @param {string} name */
export function chainNamed(name) {
    return chains().find((chain) => chain.name === name);
}

/** @param {string} name */
export function groupNamed(name) {
    return groups().find((group) => group.name === name);
}

/** @param {string} path */
export function groupAt(path) {
    return groups().find(({ name }) => groupPath(name) === path);
}

/**
 * The groups that hold any of these displays.
 * @param {string[]} paths
 */
export function groupsWith(paths) {
    return groups().filter((group) => group.displays.some((path) => paths.includes(path)));
}

/**
 * The groups that hold a display and are video walls.
 * @param {string} path
 */
export function wallsWith(path) {
    return groupsWith([path]).filter((group) => group.wall);
}

/** @param {Chain | Group | undefined} chainOrGroup */
export function titleOf(chainOrGroup) {
    return chainOrGroup?.title ?? chainOrGroup?.name ?? "";
}

/** @param {string} chain */
export function displaysOn(chain) {
    return displays().filter((path) => chainOf(path) === chain);
}

/**
 * @param {string} chain
 * @returns {PortState}
 */
export function portOf(chain) {
    return topic(`${chain}/port`) ?? {};
}

/**
 * @param {string} chain
 * @returns {number} percent; 100 unless a scan is under way
 */
export function scanProgress(chain) {
    return topic(`${chain}/scan`)?.progress ?? 100;
}

/** @param {string} chain */
export function isScanning(chain) {
    return scanProgress(chain) < 100;
}

/** @returns {BrokerState} */
export function broker() {
    return topic("bridge/broker") ?? {};
}

// Devices

/**
 * @param {string} path
 * @returns {DeviceInfo | undefined}
 */
export function infoOf(path) {
    return topic(`${path}/info`);
}

/**
 * @param {string} path
 * @returns {State}
 */
export function stateOf(path) {
    return topic(`${path}/state`) ?? {};
}

/**
 * A value of the state that the bridge has worked out, such as `problem`. It is undefined if a
 * user's model has a property of that name, which hides the bridge's own.
 * @param {string} path
 * @param {string} key
 */
export function conclusionOf(path, key) {
    const property = infoOf(path)?.properties[key];
    return property && property.type !== "action" ? undefined : stateOf(path)[key];
}

/**
 * @param {string} path
 * @returns {Record<string, Property | undefined>}
 */
export function propertiesOf(path) {
    // Without a prototype, a property that is called `constructor` is missing like any other.
    return Object.assign(Object.create(null), infoOf(path)?.properties);
}

/**
 * What the configuration lists for a display. A display that only a scan has found has no entry.
 * @param {string} path
 */
export function configEntryOf(path) {
    const id = idOf(path);
    return chainNamed(chainOf(path))?.displays?.find((entry) => entry.id === id);
}

/** @param {string} path */
export function nameOf(path) {
    return infoOf(path)?.name ?? configEntryOf(path)?.name ?? `Display ${idOf(path)}`;
}

/**
 * Where a display is plugged in, such as "Lobby, ID 3". That tells displays of one name apart.
 * @param {string} path
 */
export function addressOf(path) {
    return `${titleOf(chainNamed(chainOf(path)))}, ID ${idOf(path)}`;
}

/** @param {string} path */
export function isOnline(path) {
    return topic(`${path}/status`) === "online";
}

/**
 * @param {string} path
 * @returns {"on" | "starting" | "off" | "unreachable" | "unknown"}
 */
export function phaseOf(path) {
    const state = stateOf(path);
    // A user's model may have a property called `phase`, which hides the bridge's own.
    const isPhaseHidden = infoOf(path)?.properties.phase;
    const phase = isPhaseHidden ? String(state.power).toLowerCase() : state.phase;
    if (phase === "on" || phase === "starting" || phase === "off" || phase === "unreachable") {
        return phase;
    }
    return topic(`${path}/status`) === "offline" ? "unreachable" : "unknown";
}

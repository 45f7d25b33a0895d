// The page's copy of the topic tree.
import { signal } from "./reactive.js";

/** @type {Map<string, Signal<any>>} */
const topics = new Map();
/** @type {Set<string>} */
const present = new Set();
const membership = signal({});

/** @param {string} name */
function signalOf(name) {
    const found = topics.get(name) ?? signal(/** @type {any} */ (undefined));
    topics.set(name, found);
    return found;
}

/**
 * @param {string} name
 * @returns {any} undefined if it has no value
 */
export function topic(name) {
    return signalOf(name).get();
}

export function topicNames() {
    membership.get();
    return [...present];
}

/**
 * @param {string} name
 * @param {unknown} payload null clears it
 */
export function setTopic(name, payload) {
    const count = present.size;
    if (payload === null) present.delete(name);
    else present.add(name);
    if (present.size !== count) membership.set({});
    signalOf(name).set(payload ?? undefined);
}

/** @param {Map<string, unknown>} values all that there are now */
export function replaceTopics(values) {
    for (const name of present) if (!values.has(name)) setTopic(name, null);
    for (const [name, payload] of values) setTopic(name, payload);
}

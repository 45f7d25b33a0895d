// The page's copy of the topic tree, with a signal for each topic.
import { signal, trigger } from "./reactive.js";

/** @import { Signal } from "./reactive.js" */

/** @type {Map<string, Signal<any>>} This also has topics that were asked for and have no value. */
const signals = new Map();
/** @type {Set<string>} */
const namesWithValue = new Set();
const namesChanged = trigger();

/** @param {string} name */
function signalOf(name) {
    let found = signals.get(name);
    if (!found) {
        found = signal(undefined);
        signals.set(name, found);
    }
    return found;
}

/**
 * @param {string} name
 * @returns {any} the topic's payload, or undefined if it has none
 */
export function topic(name) {
    return signalOf(name).get();
}

/** The names of all topics that have a value. */
export function topicNames() {
    namesChanged.subscribe();
    return [...namesWithValue];
}

/**
 * @param {string} name
 * @param {unknown} payload null clears the topic
 */
export function setTopic(name, payload) {
    const countBefore = namesWithValue.size;
    if (payload === null) namesWithValue.delete(name);
    else namesWithValue.add(name);
    if (namesWithValue.size !== countBefore) namesChanged.fire();
    signalOf(name).set(payload ?? undefined);
}

/**
 * Sets these topics, and clears all others.
 * @param {Map<string, unknown>} payloads
 */
export function replaceTopics(payloads) {
    for (const name of namesWithValue) {
        if (!payloads.has(name)) setTopic(name, null);
    }
    for (const [name, payload] of payloads) setTopic(name, payload);
}

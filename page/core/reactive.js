// Signals and effects. A signal is a value that knows who read it. An effect is a function that
// runs again when a signal that it read has changed. So a change touches only the nodes that show
// it, and what a person holds or types is never redrawn.
//
//   const volume = signal(30);
//   effect(() => show(volume.get()));   // shows 30 at once
//   volume.set(31);                     // shows 31 in a microtask
//
// An effect belongs to the effect or scope in which it was made, and ends with that owner.

/**
 * @template T
 * @typedef {{ get: () => T, set: (next: T) => void }} Signal
 */

/** @typedef {() => void} Cleanup */
/** @typedef {{ order: number, run: () => void, cleanups: Cleanup[] }} Effect */

/** @type {Effect | null} The running effect, which subscribes to each signal that it reads. */
let currentEffect = null;
/** @type {Cleanup[]} What to undo when the running effect or scope ends. */
let currentCleanups = [];
/** @type {Set<Effect>} */
const dirtyEffects = new Set();
let effectCount = 0;

/** The oldest effect runs first, so that an owner can end its effects before they run. */
function runDirtyEffects() {
    while (dirtyEffects.size > 0) {
        const oldestFirst = [...dirtyEffects].sort((a, b) => a.order - b.order);
        for (const next of oldestFirst) {
            const isStillDirty = dirtyEffects.delete(next);
            if (isStillDirty) next.run();
        }
    }
}

/**
 * @template T
 * @param {T} value
 * @returns {Signal<T>}
 */
export function signal(value) {
    /** @type {Set<Effect>} */
    const readers = new Set();
    return {
        get() {
            const reader = currentEffect;
            if (reader && !readers.has(reader)) {
                readers.add(reader);
                reader.cleanups.push(() => readers.delete(reader));
            }
            return value;
        },
        set(next) {
            if (next === value) return;
            value = next;
            if (dirtyEffects.size === 0 && readers.size > 0) queueMicrotask(runDirtyEffects);
            for (const reader of readers) dirtyEffects.add(reader);
        },
    };
}

/** A signal without a value: `fire` runs those effects again that have called `subscribe`. */
export function trigger() {
    const token = signal({});
    return { subscribe: token.get, fire: () => token.set({}) };
}

/**
 * @template T
 * @param {Effect | null} reader subscribes to what `work` reads
 * @param {Cleanup[]} cleanups gets what `work` leaves to be undone
 * @param {() => T} work
 */
function runAs(reader, cleanups, work) {
    const outerEffect = currentEffect;
    const outerCleanups = currentCleanups;
    currentEffect = reader;
    currentCleanups = cleanups;
    try {
        return work();
    } finally {
        currentEffect = outerEffect;
        currentCleanups = outerCleanups;
    }
}

/** @param {Cleanup[]} cleanups is left empty */
function runCleanups(cleanups) {
    for (const cleanup of cleanups.splice(0)) cleanup();
}

/** @param {Cleanup} cleanup runs when the present effect or scope ends, or the effect runs again */
export function onCleanup(cleanup) {
    currentCleanups.push(cleanup);
}

/** @param {() => void} work runs now, and again after each change to a signal that it read */
export function effect(work) {
    /** @type {Effect} */
    const self = {
        order: effectCount++,
        cleanups: [],
        run() {
            runCleanups(self.cleanups);
            runAs(self, self.cleanups, work);
        },
    };
    onCleanup(() => {
        dirtyEffects.delete(self);
        runCleanups(self.cleanups);
    });
    self.run();
}

/**
 * Builds something whose effects last until `end` is called. The caller does not subscribe to the
 * signals that `build` reads.
 * @template T
 * @param {() => T} build
 */
export function scope(build) {
    /** @type {Cleanup[]} */
    const cleanups = [];
    return { value: runAs(null, cleanups, build), end: () => runCleanups(cleanups) };
}

/**
 * Computes plain data once for all its readers. They run again only if its JSON has changed.
 * @template T
 * @param {() => T} compute
 * @returns {() => T}
 */
export function derived(compute) {
    const result = signal(/** @type {T} */ (undefined));
    /** @type {string | undefined} */
    let lastJson;
    effect(() => {
        const value = compute();
        const json = JSON.stringify(value);
        if (json !== lastJson) result.set(value);
        lastJson = json;
    });
    return result.get;
}

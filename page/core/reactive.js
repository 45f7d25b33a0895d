// Values that know who read them. An effect runs again when a signal that it read has changed, so
// a change touches only the nodes that show it, and what a person holds or types is never redrawn.

/** @typedef {{ order: number, run: () => void, cleanups: (() => void)[] }} Effect */

/** @type {Effect | null} */
let reader = null;
/** @type {(() => void)[]} What to undo when the part of the page that is being built goes. */
let cleanups = [];
/** @type {Set<Effect>} */
const due = new Set();
let effectsMade = 0;

/** Oldest first: a part that goes takes its own effects along before they run. */
function runDue() {
    while (due.size > 0) {
        for (const next of [...due].sort((a, b) => a.order - b.order)) {
            if (due.delete(next)) next.run();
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
            const current = reader;
            if (current && !readers.has(current)) {
                readers.add(current);
                current.cleanups.push(() => readers.delete(current));
            }
            return value;
        },
        set(next) {
            if (next === value) return;
            value = next;
            if (due.size === 0 && readers.size > 0) queueMicrotask(runDue);
            for (const each of readers) due.add(each);
        },
    };
}

/**
 * @template T
 * @param {Effect | null} asReader
 * @param {(() => void)[]} ownCleanups
 * @param {() => T} work
 */
function within(asReader, ownCleanups, work) {
    const outer = { reader, cleanups };
    reader = asReader;
    cleanups = ownCleanups;
    try {
        return work();
    } finally {
        ({ reader, cleanups } = outer);
    }
}

/** @param {(() => void)[]} list */
function cleanUp(list) {
    for (const undo of list.splice(0)) undo();
}

/** @param {() => void} undo runs when the present scope ends, or its effect runs again */
export function onCleanup(undo) {
    cleanups.push(undo);
}

/** @param {() => void} work runs now, and again after each change to a signal that it read */
export function effect(work) {
    /** @type {Effect} */
    const self = {
        order: effectsMade++,
        cleanups: [],
        run() {
            cleanUp(self.cleanups);
            within(self, self.cleanups, work);
        },
    };
    onCleanup(() => {
        due.delete(self);
        cleanUp(self.cleanups);
    });
    self.run();
}

/**
 * Builds something whose effects last until `end` is called.
 * @template T
 * @param {() => T} build
 */
export function scope(build) {
    /** @type {(() => void)[]} */
    const own = [];
    return { value: within(null, own, build), end: () => cleanUp(own) };
}

/**
 * Plain data that is worked out once for all its readers, who hear only of a real difference.
 * @template T
 * @param {() => T} work
 * @returns {() => T}
 */
export function derived(work) {
    const result = signal(/** @type {T} */ (undefined));
    /** @type {string | undefined} */
    let last;
    effect(() => {
        const value = work();
        const text = JSON.stringify(value);
        if (text !== last) result.set(value);
        last = text;
    });
    return result.get;
}

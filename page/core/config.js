// The configuration in force, and edits of it.
import { read, send } from "./api.js";
import { isLive } from "./connection.js";
import { effect, onCleanup, signal } from "./reactive.js";
import { topic } from "./topics.js";

const RETRY_MS = 1000;

const info = signal(/** @type {ConfigInfo | undefined} */ (undefined));
let reads = 0;
let newestRead = 0;
/** @type {Promise<unknown>} */
let lastEdit = Promise.resolve();

/** Undefined until it has first been read. */
export const config = info.get;

export async function refreshConfig() {
    const turn = ++reads;
    const fresh = await read("bridge/config/info");
    if (fresh && turn > newestRead) {
        newestRead = turn;
        info.set(fresh);
    }
    return fresh !== undefined;
}

/** Reads it with each connection, and after each reload by anyone. */
export function followConfig() {
    const failure = signal({});
    effect(() => {
        topic("bridge/info");
        failure.get();
        if (!isLive()) return;
        let retry = 0;
        onCleanup(() => clearTimeout(retry));
        refreshConfig().then((done) => {
            if (!done) retry = setTimeout(() => failure.set({}), RETRY_MS);
        });
    });
}

/**
 * The flag or variable that gives a key, which the page then cannot change.
 * @param {string} key
 */
export function lockOf(key) {
    return config()?.locked[key];
}

/**
 * Saves edits, whole or not at all.
 * @param {() => Edit[]} plan called once earlier edits are in force, so that it builds on them
 * @returns {Promise<Result>}
 */
export function edit(plan) {
    const done = lastEdit.then(async () => {
        const edits = plan();
        if (edits.length === 0) return { status: "ok" };
        const result = await send("PATCH", "bridge/config", JSON.stringify(edits));
        await refreshConfig();
        return result;
    });
    lastEdit = done;
    return done;
}

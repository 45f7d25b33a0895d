// Keeps the page's copy of the configuration in force, and saves edits of it.
import { getJson, requestResult } from "./api.js";
import { isLive } from "./connection.js";
import { effect, onCleanup, signal, trigger } from "./reactive.js";
import { topic } from "./topics.js";

const RETRY_MS = 1000;

const configInfo = signal(/** @type {ConfigInfo | undefined} */ (undefined));
// Reads are numbered, so that a late answer does not replace a newer one.
let lastReadStarted = 0;
let lastReadApplied = 0;
/** @type {Promise<unknown>} */
let lastSave = Promise.resolve();

/** The configuration is undefined until it has first been read. */
export const config = configInfo.get;

export function isConfigWritable() {
    return config()?.writable === true;
}

/**
 * The flag or variable that gives a key, which the page then cannot change.
 * @param {string} key such as `mqtt.url`
 */
export function lockOf(key) {
    return config()?.locked[key];
}

/** @returns {Promise<boolean>} whether the bridge gave its configuration */
export async function refreshConfig() {
    const thisRead = ++lastReadStarted;
    const fresh = await getJson("bridge/config/info");
    if (fresh && thisRead > lastReadApplied) {
        lastReadApplied = thisRead;
        configInfo.set(fresh);
    }
    return fresh !== undefined;
}

/** Reads the configuration with each connection, and after each reload by anyone. */
export function keepConfigCurrent() {
    const retry = trigger();
    effect(() => {
        topic("bridge/info"); // A reload publishes this topic again.
        retry.subscribe();
        if (!isLive()) return;
        let retryTimer = 0;
        onCleanup(() => clearTimeout(retryTimer));
        refreshConfig().then((succeeded) => {
            if (!succeeded) retryTimer = setTimeout(retry.fire, RETRY_MS);
        });
    });
}

/**
 * Saves edits, all of them or none.
 * @param {() => Edit[]} makeEdits is called once earlier saves are in force, so it builds on them
 * @returns {Promise<Result>}
 */
export function saveEdits(makeEdits) {
    const thisSave = lastSave.then(async () => {
        const edits = makeEdits();
        if (edits.length === 0) return { status: "ok" };
        const result = await requestResult("PATCH", "bridge/config", JSON.stringify(edits));
        await refreshConfig();
        return result;
    });
    lastSave = thisSave;
    return thisSave;
}

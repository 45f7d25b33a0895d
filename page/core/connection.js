// Keeps the topics current, through restarts of the bridge, logins and hidden tabs.
//
//   connecting -> live       every present value has come
//   live -> connecting       the tab is hidden
//   any -> lost              the stream ended or fell silent; it is tried again and again
//   any -> locked            the bridge wants a password; `logIn` leads back
import { HTTP, request, requestResult, resultOf, streamEvents } from "./api.js";
import { abandonCommands, commandsUnderWay, finishCommand, newResultsQuery } from "./commands.js";
import { derived, effect, onCleanup, signal, trigger } from "./reactive.js";
import { replaceTopics, setTopic } from "./topics.js";

/**
 * @typedef {object} Connection
 * @property {"connecting" | "live" | "lost" | "locked"} state
 * @property {string} [reason] why the connection is lost, if that is known
 */

const RETRY_MS = 1000;
const PROXY_BUFFERS = "A proxy on the way holds its events back. Turn off that proxy's buffering.";
/** The bridge sends this topic as the last of its present values. */
const LAST_INITIAL_TOPIC = "bridge/status";
/** This topic tells of one change, and is no lasting value. */
const EVENT_TOPIC = "bridge/event";

const current = signal(/** @type {Connection} */ ({ state: "connecting" }));
const reconnect = trigger();
const tabVisible = signal(!document.hidden);
/** A login ends when the bridge stops, so the page keeps the password to log in again. */
let savedPassword = "";

export const connection = derived(current.get);
export const isLive = derived(() => current.get().state === "live");

/** A hidden tab closes its streams, to spare the browser's connections. */
export const isTabVisible = tabVisible.get;

/** @param {string} password */
export async function logIn(password) {
    // A header holds bytes, not characters.
    const bytes = String.fromCharCode(...new TextEncoder().encode(password));
    const headers = { Authorization: `Bearer ${bytes}` };
    const answer = await request("login", { method: "POST", headers });
    if (answer.code === HTTP.UNAUTHORIZED) savedPassword = "";
    if (answer.code === HTTP.OK) {
        savedPassword = password;
        reconnect.fire();
    }
    return resultOf(answer);
}

export async function logOut() {
    savedPassword = "";
    const result = await requestResult("DELETE", "login");
    reconnect.fire();
    return result;
}

/**
 * Copies one stream's events into the topics, and hands its results to their commands.
 * @param {AbortSignal} stop
 * @returns {Promise<Connection>} the state that the stream's end leads to
 */
async function listen(stop) {
    /**
     * The first values are gathered here, so that the page never shows half a site.
     * @type {Map<string, unknown> | null}
     */
    let initialValues = new Map();
    let lastProperties = {};
    const answer = await streamEvents(newResultsQuery(), stop, ({ topic, payload }) => {
        if (topic === "result") {
            finishCommand(payload);
            return;
        }
        if (topic === EVENT_TOPIC) return;
        // The bridge sends "same" in place of properties that equal the last ones on this stream.
        if (topic.endsWith("/info") && payload?.properties) {
            if (payload.properties === "same") payload.properties = lastProperties;
            else lastProperties = payload.properties;
        }
        if (!initialValues) {
            setTopic(topic, payload);
            return;
        }
        initialValues.set(topic, payload);
        if (topic === LAST_INITIAL_TOPIC) {
            replaceTopics(initialValues);
            initialValues = null;
            current.set({ state: "live" });
        }
    });
    switch (answer.code) {
        case HTTP.UNAUTHORIZED:
            return { state: "locked" };
        case HTTP.OK:
            return { state: "lost", reason: initialValues?.size === 0 ? PROXY_BUFFERS : "" };
        case HTTP.NO_ANSWER:
            return { state: "lost", reason: "" };
        default:
            return { state: "lost", reason: resultOf(answer).error };
    }
}

/**
 * Opens one stream after another, until it is stopped or a person must type the password.
 * @param {AbortSignal} stop
 */
async function keepListening(stop) {
    while (!stop.aborted) {
        const next = await listen(stop);
        if (stop.aborted) return;
        abandonCommands();
        const canLogInAgain = next.state === "locked" && savedPassword !== "";
        current.set(canLogInAgain ? { state: "lost" } : next);
        await new Promise((resume) => setTimeout(resume, RETRY_MS));
        if (canLogInAgain) await logIn(savedPassword);
        else if (next.state === "locked") return;
    }
}

/** From now on, holds a stream open while the tab is visible or a command awaits its result. */
export function connect() {
    document.addEventListener("visibilitychange", () => tabVisible.set(!document.hidden));
    const needsStream = derived(() => tabVisible.get() || commandsUnderWay.get());
    effect(() => {
        reconnect.subscribe();
        if (!needsStream()) return;
        const stop = new AbortController();
        onCleanup(() => {
            if (isLive() && !tabVisible.get()) current.set({ state: "connecting" });
            stop.abort();
            abandonCommands();
        });
        keepListening(stop.signal);
    });
}

// Keeps the topics current, through restarts of the bridge, logins and hidden tabs.
//
//   connecting -> live       every present value has come
//   live -> connecting       the tab is hidden
//   any -> lost              the stream ended or fell silent; it is tried again and again
//   any -> locked            the bridge wants a password; `logIn` leads back
import { follow, request, resultOf, send } from "./api.js";
import { abandonCommands, claimResults, commandsUnderWay, finishCommand } from "./commands.js";
import { derived, effect, onCleanup, signal } from "./reactive.js";
import { replaceTopics, setTopic } from "./topics.js";

/** @typedef {{ state: "connecting" | "live" | "lost" | "locked", reason?: string }} Link */

const RETRY_MS = 1000;
const UNAUTHORIZED = 401;
const HELD_BACK = "A proxy on the way holds its events back. Turn off that proxy's buffering.";

const link = signal(/** @type {Link} */ ({ state: "connecting" }));
const attempt = signal({});
const shown = signal(!document.hidden);
/** A login ends when the bridge stops, so the page renews it. */
let password = "";

export const connection = derived(link.get);
export const isLive = derived(() => link.get().state === "live");

/** Whether the tab can be seen. Hidden ones close their streams, to spare connections. */
export const isShown = shown.get;

/** @param {string} text */
export async function logIn(text) {
    // A header holds bytes, not characters.
    const bytes = String.fromCharCode(...new TextEncoder().encode(text));
    const headers = { Authorization: `Bearer ${bytes}` };
    const answer = await request("login", { method: "POST", headers });
    if (answer.code === UNAUTHORIZED) password = "";
    if (answer.code === 200) {
        password = text;
        attempt.set({});
    }
    return resultOf(answer);
}

export async function logOut() {
    password = "";
    const result = await send("DELETE", "login");
    attempt.set({});
    return result;
}

/**
 * @param {AbortSignal} stop
 * @returns {Promise<Link>} once the stream has ended
 */
async function listen(stop) {
    /** @type {Map<string, unknown> | null} Gathered, so that the page never shows half a site. */
    let first = new Map();
    let properties = {};
    const end = await follow(claimResults(), stop, ({ topic, payload }) => {
        if (topic === "result") return finishCommand(payload);
        if (topic.endsWith("/info") && payload?.properties) {
            if (payload.properties === "same") payload.properties = properties;
            else properties = payload.properties;
        }
        if (!first) return setTopic(topic, payload);
        first.set(topic, payload);
        if (topic !== "bridge/status") return;
        replaceTopics(first);
        first = null;
        link.set({ state: "live" });
    });
    if (end.code === UNAUTHORIZED) return { state: "locked" };
    if (end.code === 200) return { state: "lost", reason: first?.size === 0 ? HELD_BACK : "" };
    return { state: "lost", reason: end.code ? resultOf(end).error : "" };
}

/** @param {AbortSignal} stop */
async function keepListening(stop) {
    while (!stop.aborted) {
        const next = await listen(stop);
        if (stop.aborted) return;
        abandonCommands();
        const renewable = next.state === "locked" && password !== "";
        link.set(renewable ? { state: "lost" } : next);
        await new Promise((resume) => setTimeout(resume, RETRY_MS));
        if (renewable) await logIn(password);
        else if (next.state === "locked") return;
    }
}

export function connect() {
    document.addEventListener("visibilitychange", () => shown.set(!document.hidden));
    const wanted = derived(() => shown.get() || commandsUnderWay.get());
    effect(() => {
        attempt.get();
        if (!wanted()) return;
        const stop = new AbortController();
        onCleanup(() => {
            if (isLive() && !shown.get()) link.set({ state: "connecting" });
            stop.abort();
            abandonCommands();
        });
        keepListening(stop.signal);
    });
}

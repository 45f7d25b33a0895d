// Commands and their results. A browser has six connections to a host, and a display may take a
// minute to wake, so results come on the stream of events. There they also follow the state that
// they led to, which is why a control never shows an old value in between.
import { NO_ANSWER, request, resultOf } from "./api.js";
import { signal } from "./reactive.js";

const ACCEPTED = 202;

/** @type {Map<number, (result: Result) => void>} */
const waiting = new Map();
/** Each sends one request at a time, and a device has one lane, so its commands stay in order. */
const lanes = Array.from({ length: 4 }, () => Promise.resolve());
let posts = new AbortController();
let lastId = 0;
let token = "";

export const commandsUnderWay = signal(false);

/** The query for a new stream, on which all further results are to come. */
export function claimResults() {
    token = crypto.getRandomValues(new Uint32Array(4)).join("");
    return `results=${token}`;
}

/** @param {Result & { request_id: number }} result */
export function finishCommand(result) {
    waiting.get(result.request_id)?.(result);
    waiting.delete(result.request_id);
    commandsUnderWay.set(waiting.size > 0);
}

/** The stream has ended, and their results with it. */
export function abandonCommands() {
    posts.abort();
    posts = new AbortController();
    for (const id of waiting.keys()) finishCommand({ ...NO_ANSWER, request_id: id });
}

/**
 * @param {string} topic such as `lobby/001/get`
 * @param {State} [values]
 * @returns {Promise<Result>}
 */
export function command(topic, values) {
    const id = ++lastId;
    const stop = posts.signal;
    const lane = (Number(topic.split("/")[1]) || 0) % lanes.length;
    const body = JSON.stringify({ ...values, request_id: id });
    return new Promise((resolve) => {
        waiting.set(id, resolve);
        commandsUnderWay.set(true);
        lanes[lane] = lanes[lane].then(async () => {
            const answer = await request(`${topic}?results=${token}`, {
                method: "POST",
                body,
                signal: stop,
            });
            if (answer.code !== ACCEPTED) finishCommand({ ...resultOf(answer), request_id: id });
        });
    });
}

/**
 * @param {string} path of a display, a group, or a chain's `000`
 * @param {State} values
 */
export function set(path, values) {
    return command(`${path}/set`, values);
}

/**
 * Sets each of several displays.
 * @param {string[]} paths
 * @param {State} values
 * @returns {Promise<Result>} as a group's: the first failure, with `details` by display
 */
export async function setEach(paths, values) {
    const results = await Promise.all(paths.map((path) => set(path, values)));
    const details = Object.fromEntries(results.map(({ status }, at) => [paths[at], status]));
    return { ...(results.find(({ status }) => status !== "ok") ?? { status: "ok" }), details };
}

/** @param {string} path */
export function identify(path) {
    return command(`${path}/set`, { identify: "ON" });
}

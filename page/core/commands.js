// Commands and their results. A browser has six connections to a host, and a display may take a
// minute to wake, so results come on the stream of events. There a result also follows the state
// that it led to, which is why a control never shows an old value in between.
import { HTTP, NO_ANSWER_RESULT, request, resultOf } from "./api.js";
import { signal } from "./reactive.js";

/** Four requests at once leave two of the browser's connections to the streams. */
const QUEUE_COUNT = 4;

/** @type {Map<number, (result: Result) => void>} Who waits for a result, by request ID. */
const waiting = new Map();
/** Each queue is the promise of its last request, and sends one request at a time. */
const queues = Array.from({ length: QUEUE_COUNT }, () => Promise.resolve());
let requests = new AbortController();
let lastRequestId = 0;
/** Tells the bridge on which stream to put a result. */
let streamToken = "";

export const commandsUnderWay = signal(false);

/** The query for a new stream, on which all further results are to come. */
export function newResultsQuery() {
    streamToken = crypto.getRandomValues(new Uint32Array(4)).join("");
    return `results=${streamToken}`;
}

/** @param {Result & { request_id: number }} result */
export function finishCommand(result) {
    waiting.get(result.request_id)?.(result);
    waiting.delete(result.request_id);
    commandsUnderWay.set(waiting.size > 0);
}

/** Fails every open command, because the stream that was to bring its result has ended. */
export function abandonCommands() {
    requests.abort();
    requests = new AbortController();
    for (const id of waiting.keys()) finishCommand({ ...NO_ANSWER_RESULT, request_id: id });
}

/**
 * A device always gets the same queue, so that its commands stay in order.
 * @param {string} topic
 */
function queueIndexOf(topic) {
    const displayId = Number(topic.split("/")[1]) || 0;
    return displayId % QUEUE_COUNT;
}

/**
 * @param {string} topic such as `lobby/001/get`
 * @param {State} [values]
 * @returns {Promise<Result>}
 */
export function sendCommand(topic, values) {
    const id = ++lastRequestId;
    const body = JSON.stringify({ ...values, request_id: id });
    const options = { method: "POST", body, signal: requests.signal };

    async function post() {
        const answer = await request(`${topic}?results=${streamToken}`, options);
        if (answer.code !== HTTP.ACCEPTED) finishCommand({ ...resultOf(answer), request_id: id });
    }

    return new Promise((resolve) => {
        waiting.set(id, resolve);
        commandsUnderWay.set(true);
        const index = queueIndexOf(topic);
        queues[index] = queues[index].then(post);
    });
}

/**
 * @param {string} path of a display, a group, or a chain's `000`
 * @param {State} values
 */
export function setValues(path, values) {
    return sendCommand(`${path}/set`, values);
}

/**
 * Sends the same values to several displays, as one command each.
 * @param {string[]} paths
 * @param {State} values
 * @returns {Promise<Result>} like a group's result: the first failure, with `details` by display
 */
export async function setValuesOnEach(paths, values) {
    const results = await Promise.all(paths.map((path) => setValues(path, values)));
    const details = Object.fromEntries(results.map(({ status }, index) => [paths[index], status]));
    const failure = results.find(({ status }) => status !== "ok");
    return { status: "ok", ...failure, details };
}

/**
 * Has the bridge read all of a device's values again.
 * @param {string} path
 */
export function readValues(path) {
    return sendCommand(`${path}/get`);
}

/**
 * Makes a display blink or show its menu.
 * @param {string} path
 */
export function identify(path) {
    return setValues(path, { identify: "ON" });
}

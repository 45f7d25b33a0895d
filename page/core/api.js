// Requests to the bridge. No function here throws: a request that gets no answer ends in a result
// that says so.

/**
 * @typedef {object} Answer
 * @property {number} code the HTTP status, or 0 if no answer came
 * @property {string} text
 * @property {string} etag
 */

export const HTTP = {
    NO_ANSWER: 0,
    OK: 200,
    ACCEPTED: 202,
    UNAUTHORIZED: 401,
    PRECONDITION_FAILED: 412,
};

/** @type {Result} */
export const NO_ANSWER_RESULT = {
    status: "lost",
    error: "the bridge did not answer, so whether it did this is not known",
};

/** The bridge sends a sign of life every 10 s, so a stream that is silent for this long is dead. */
const SILENCE_TIMEOUT_MS = 25_000;
const EVENT_PREFIX = "data: ";

/**
 * @param {string} path below `api/`. The URL is relative, so that any proxy's prefix works.
 * @param {RequestInit} [options]
 * @returns {Promise<Answer>}
 */
export async function request(path, options) {
    try {
        const response = await fetch(`api/${path}`, { cache: "no-store", ...options });
        const text = await response.text();
        return { code: response.status, text, etag: response.headers.get("ETag") ?? "" };
    } catch {
        return { code: HTTP.NO_ANSWER, text: "", etag: "" };
    }
}

/**
 * @param {string} text
 * @returns {any} undefined if the text is not JSON
 */
function parseJson(text) {
    try {
        return JSON.parse(text);
    } catch {
        return undefined;
    }
}

/**
 * The result in an answer's body, or one that is made from its HTTP status.
 * @param {Answer} answer which may be a proxy's own error page
 * @returns {Result}
 */
export function resultOf({ code, text }) {
    const body = parseJson(text);
    if (typeof body?.status === "string") return body;
    if (code >= 200 && code < 300) return { status: "ok" };
    if (code === HTTP.NO_ANSWER) return NO_ANSWER_RESULT;
    return { status: "lost", error: `a proxy answered for the bridge, with HTTP status ${code}` };
}

/**
 * @param {string} method
 * @param {string} path
 * @param {string} [body]
 */
export async function requestResult(method, path, body) {
    return resultOf(await request(path, { method, body }));
}

/**
 * @param {string} path
 * @returns {Promise<any>} undefined if the request fails
 */
export async function getJson(path) {
    const { code, text } = await request(path);
    return code === HTTP.OK ? parseJson(text) : undefined;
}

/**
 * Reads a stream of events until it ends, falls silent or is stopped. This uses fetch, because
 * EventSource shows neither a 401 nor the signs of life.
 * @param {string} query
 * @param {AbortSignal} stop
 * @param {(event: { topic: string, payload: any }) => void} onEvent
 * @returns {Promise<Answer>} the bridge's refusal, or code 200 if the stream had begun
 */
export async function streamEvents(query, stop, onEvent) {
    const reading = new AbortController();
    const abort = () => reading.abort();
    stop.addEventListener("abort", abort);
    let silenceTimer = setTimeout(abort, SILENCE_TIMEOUT_MS);
    const answer = { code: HTTP.NO_ANSWER, text: "", etag: "" };
    try {
        const url = `api/bridge/events?properties=once&${query}`;
        const response = await fetch(url, { cache: "no-store", signal: reading.signal });
        answer.code = response.status;
        if (!response.ok || !response.body) return { ...answer, text: await response.text() };
        for await (const lines of batchesOfLines(response.body)) {
            clearTimeout(silenceTimer);
            silenceTimer = setTimeout(abort, SILENCE_TIMEOUT_MS);
            for (const line of lines) {
                if (line.startsWith(EVENT_PREFIX))
                    onEvent(JSON.parse(line.slice(EVENT_PREFIX.length)));
            }
        }
    } catch {
        abort();
    } finally {
        clearTimeout(silenceTimer);
        stop.removeEventListener("abort", abort);
    }
    return answer;
}

/**
 * Yields, for each chunk that arrives, the lines that the chunk completes.
 * @param {ReadableStream} body
 */
async function* batchesOfLines(body) {
    const chunks = body.pipeThrough(new TextDecoderStream()).getReader();
    let unfinished = "";
    for (let chunk = await chunks.read(); !chunk.done; chunk = await chunks.read()) {
        const lines = (unfinished + chunk.value).split("\n");
        unfinished = lines.pop() ?? "";
        yield lines;
    }
}

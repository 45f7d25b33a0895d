// Requests to the bridge. None throws: one that gets no answer ends in a result that says so.

/** The bridge sends a sign of life every 10 s. */
const SILENCE_MS = 25_000;

/** @type {Result} */
export const NO_ANSWER = {
    status: "lost",
    error: "the bridge did not answer, so whether it did this is not known",
};

/**
 * @param {string} path below the API, and relative, so that any prefix works
 * @param {RequestInit} [options]
 * @returns {Promise<Answer>}
 */
export async function request(path, options) {
    try {
        const response = await fetch(`api/${path}`, { cache: "no-store", ...options });
        const text = await response.text();
        return { code: response.status, text, etag: response.headers.get("ETag") ?? "" };
    } catch {
        return { code: 0, text: "", etag: "" };
    }
}

/** @param {string} text */
function parsed(text) {
    try {
        return JSON.parse(text);
    } catch {
        return undefined;
    }
}

/**
 * @param {Answer} answer which may be a proxy's own page
 * @returns {Result}
 */
export function resultOf({ code, text }) {
    const body = parsed(text);
    if (typeof body?.status === "string") return body;
    if (code >= 200 && code < 300) return { status: "ok" };
    if (code === 0) return NO_ANSWER;
    return { status: "lost", error: `a proxy answered for the bridge, with HTTP status ${code}` };
}

/**
 * @param {string} method
 * @param {string} path
 * @param {string} [body]
 */
export async function send(method, path, body) {
    return resultOf(await request(path, { method, body }));
}

/**
 * @param {string} path
 * @returns {Promise<any>} undefined if it cannot be had
 */
export async function read(path) {
    const { code, text } = await request(path);
    return code === 200 ? parsed(text) : undefined;
}

/**
 * Follows a stream of events. It is read with fetch, because EventSource shows neither a 401 nor
 * the signs of life.
 * @param {string} query
 * @param {AbortSignal} stop
 * @param {(event: { topic: string, payload: any }) => void} onEvent
 * @returns {Promise<Answer>} when it has ended: the refusal, or code 200 if it had begun
 */
export async function follow(query, stop, onEvent) {
    const reading = new AbortController();
    const abort = () => reading.abort();
    stop.addEventListener("abort", abort);
    let watchdog = setTimeout(abort, SILENCE_MS);
    const end = { code: 0, text: "", etag: "" };
    try {
        const options = { cache: /** @type {const} */ ("no-store"), signal: reading.signal };
        const response = await fetch(`api/bridge/events?properties=once&${query}`, options);
        end.code = response.status;
        if (!response.ok || !response.body) return { ...end, text: await response.text() };
        for await (const lines of linesOf(response.body)) {
            clearTimeout(watchdog);
            watchdog = setTimeout(abort, SILENCE_MS);
            for (const line of lines) {
                if (line.startsWith("data: ")) onEvent(JSON.parse(line.slice("data: ".length)));
            }
        }
    } catch {
        abort();
    } finally {
        clearTimeout(watchdog);
        stop.removeEventListener("abort", abort);
    }
    return end;
}

/** @param {ReadableStream} body */
async function* linesOf(body) {
    const chunks = body.pipeThrough(new TextDecoderStream()).getReader();
    let unfinished = "";
    for (let chunk = await chunks.read(); !chunk.done; chunk = await chunks.read()) {
        const lines = (unfinished + chunk.value).split("\n");
        unfinished = lines.pop() ?? "";
        yield lines;
    }
}

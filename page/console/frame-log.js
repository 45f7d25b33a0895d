// The table of the frames on one line, as they pass, with a filter and a pause button.
import { streamEvents } from "../core/api.js";
import { isLive, isTabVisible } from "../core/connection.js";
import { effect, onCleanup, signal, trigger } from "../core/reactive.js";
import { h } from "../ui/dom.js";
import { button, input, table, tableRow } from "../ui/widgets.js";

const FRAMES_KEPT = 2000;
const FRAMES_SHOWN = 200;
const REDRAW_MS = 100;
const RETRY_MS = 1000;

/**
 * Holds a stream of a chain's frames open while the bridge is there and the tab is visible.
 * @param {string} chain
 * @param {(frame: Frame) => void} onFrame
 */
function streamFrames(chain, onFrame) {
    const retry = trigger();
    effect(() => {
        retry.subscribe();
        if (!isLive() || !isTabVisible()) return;
        const stop = new AbortController();
        onCleanup(() => stop.abort());
        const ended = streamEvents(`frames=${chain}`, stop.signal, ({ topic, payload }) => {
            if (topic === `${chain}/frame`) onFrame(payload);
        });
        ended.then(() => {
            if (!stop.signal.aborted) setTimeout(retry.fire, RETRY_MS);
        });
    });
}

/** @param {Frame} frame */
function frameRow({ time, sent, frame, meaning = "", round_trip: roundTrip, missed }) {
    const direction = sent ? "Sent" : "Received";
    const arrow = h("span", { role: "img", "aria-label": direction }, sent ? "→ " : "← ");
    const row = tableRow(
        (time / 1000).toFixed(3),
        h("code", "", arrow, frame),
        missed ? `${meaning} (${missed} frames before it were missed)` : meaning,
        roundTrip === undefined ? "" : `${roundTrip.toFixed(1)} ms`,
    );
    row.className = sent ? "sent" : "";
    return row;
}

/**
 * @param {string} chain
 * @param {Frame[]} recentFrames is kept filled with the latest frames, oldest first
 */
export function frameLog(chain, recentFrames) {
    const paused = signal(false);
    const filter = input({
        type: "search",
        "aria-label": "Filter",
        placeholder: "Filter, such as 003 or volume",
    });
    const log = table(["Seconds", "Frame", "Meaning", "Round trip"]);
    const rows = log.tBodies[0];
    /** @type {Frame[]} Frames are drawn in batches, and wait here for the next one. */
    let undrawn = [];

    /**
     * Adds rows on top, so that the newest frame is in sight without scrolling.
     * @param {Frame[]} frames oldest first
     */
    function addRows(frames) {
        const wanted = filter.value.trim().toLowerCase();
        const matching = frames.filter(({ frame, meaning }) =>
            `${frame} ${meaning}`.toLowerCase().includes(wanted),
        );
        rows.prepend(...matching.slice(-FRAMES_SHOWN).reverse().map(frameRow));
        while (rows.children.length > FRAMES_SHOWN) rows.lastChild?.remove();
    }

    function drawBatch() {
        addRows(undrawn);
        undrawn = [];
    }

    streamFrames(chain, (frame) => {
        if (paused.get()) return;
        recentFrames.push(frame);
        if (recentFrames.length > FRAMES_KEPT) recentFrames.shift();
        if (undrawn.length === 0) setTimeout(drawBatch, REDRAW_MS);
        undrawn.push(frame);
    });
    filter.addEventListener("input", () => {
        undrawn = [];
        rows.replaceChildren();
        addRows(recentFrames);
    });
    const pause = button("Pause", () => paused.set(!paused.get()), { "aria-pressed": paused.get });
    return [
        h("div", "filters", filter, pause),
        h(
            "div",
            { class: "frames", tabindex: 0, role: "group", "aria-label": "Frames, newest first" },
            log,
        ),
    ];
}

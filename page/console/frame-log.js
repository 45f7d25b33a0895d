// The frames on one line, as they pass.
import { follow } from "../core/api.js";
import { isLive, isShown } from "../core/connection.js";
import { effect, onCleanup, signal } from "../core/reactive.js";
import { button, h, input, row, table } from "../ui/kit.js";

const KEPT = 2000;
const SHOWN = 200;
const REDRAW_MS = 100;
const RETRY_MS = 1000;

/** @param {string} chain @param {(frame: Frame) => void} onFrame */
function followFrames(chain, onFrame) {
    const attempt = signal({});
    effect(() => {
        attempt.get();
        if (!isLive() || !isShown()) return;
        const stop = new AbortController();
        onCleanup(() => stop.abort());
        follow(`frames=${chain}`, stop.signal, ({ topic, payload }) => {
            if (topic === `${chain}/frame`) onFrame(payload);
        }).then(() => stop.signal.aborted || setTimeout(() => attempt.set({}), RETRY_MS));
    });
}

/** @param {Frame} frame */
function frameRow({ time, sent, frame, meaning, round_trip, missed }) {
    const line = row(
        (time / 1000).toFixed(3),
        h(
            "code",
            "",
            h(
                "span",
                { role: "img", "aria-label": sent ? "Sent" : "Received" },
                sent ? "→ " : "← ",
            ),
            frame,
        ),
        `${meaning ?? ""}${missed ? ` (${missed} frames before it were missed)` : ""}`,
        round_trip === undefined ? "" : `${round_trip.toFixed(1)} ms`,
    );
    line.className = sent ? "sent" : "";
    return line;
}

/**
 * @param {string} chain
 * @param {Frame[]} kept filled with the latest frames, oldest first
 */
export function frameLog(chain, kept) {
    const paused = signal(false);
    const filter = input({
        type: "search",
        "aria-label": "Filter",
        placeholder: "Filter, such as 003 or volume",
    });
    const log = table(["Seconds", "Frame", "Meaning", "Round trip"]);
    const rows = log.tBodies[0];
    /** @type {Frame[]} */
    let undrawn = [];

    /** The newest is on top, so that nothing needs to scroll. @param {Frame[]} frames */
    function draw(frames) {
        const wanted = filter.value.trim().toLowerCase();
        const passing = frames.filter(({ frame, meaning }) =>
            `${frame} ${meaning}`.toLowerCase().includes(wanted),
        );
        rows.prepend(...passing.slice(-SHOWN).reverse().map(frameRow));
        while (rows.children.length > SHOWN) rows.lastChild?.remove();
    }

    followFrames(chain, (frame) => {
        if (paused.get()) return;
        kept.push(frame);
        if (kept.length > KEPT) kept.shift();
        if (undrawn.push(frame) === 1) setTimeout(() => draw(undrawn.splice(0)), REDRAW_MS);
    });
    filter.addEventListener("input", () => {
        undrawn = [];
        rows.replaceChildren();
        draw(kept);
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

// The line console's screen: one chain's counters and frames, a raw frame, and the bug report.
import { signal } from "../core/reactive.js";
import { chainNamed, chains, titleOf } from "../core/site-state.js";
import { topic } from "../core/topics.js";
import { actionButton, actionForm, createFeedback } from "../ui/action-feedback.js";
import { chainProblemNotices } from "../ui/bridge-status.js";
import { postWithConfirmation } from "../ui/dialog.js";
import { h, when } from "../ui/dom.js";
import { card, field, heading, hint, input, link } from "../ui/widgets.js";
import { downloadBugReport } from "./bug-report.js";
import { frameLog } from "./frame-log.js";

/** The keys are those of the topic `<chain>/stats`. */
const COUNTERS = [
    { key: "displays_online", title: "Online" },
    { key: "line_load", title: "Line load", unit: " %" },
    { key: "reply_time", title: "Reply time", unit: " ms" },
    { key: "queue", title: "Queue" },
    { key: "exchanges", title: "Exchanges" },
    { key: "timeouts", title: "Timeouts" },
    { key: "refusals", title: "Refusals" },
    { key: "noise", title: "Noise", unit: " bytes" },
];

/** The choice outlasts the screen. */
const chosenChain = signal("");

/** @returns {string | undefined} the chain that was chosen, or else the first */
function shownChain() {
    const chain = chainNamed(chosenChain.get()) ?? chains().at(0);
    return chain?.name;
}

/** @param {Chain[]} choices */
function chainSelect(choices) {
    const options = choices.map((chain) => h("option", { value: chain.name }, titleOf(chain)));
    const onchange = () => chosenChain.set(select.value);
    const select = h("select", { "aria-label": "Chain", value: shownChain, onchange }, options);
    return select;
}

/** @param {string} chain */
function countersCard(chain) {
    const items = COUNTERS.map(({ key, title, unit = "" }) => {
        function text() {
            const value = topic(`${chain}/stats`)?.[key];
            return typeof value === "number" ? value.toLocaleString("en") + unit : "Unknown";
        }
        return h("div", "", h("dt", "", title), h("dd", "", text));
    });
    return h("div", "card", h("dl", "counters", items));
}

/**
 * Has a raw frame's result show the replies, after a failure too.
 * @param {Result} result
 * @returns {Result}
 */
function withReplies(result) {
    if (!result.replies?.length) return { ...result, remark: "Sent." };
    const replies = `Reply: ${result.replies.join(", ")}`;
    return { ...result, remark: replies, error: `${result.error}. ${replies}` };
}

/** @param {string} chain */
function rawFrameCard(chain) {
    const frame = input({
        required: true,
        class: "code",
        placeholder: "001PWSR0000",
        autocapitalize: "characters",
    });
    async function action() {
        const result = await postWithConfirmation(`${chain}/raw`, frame.value, "Send it");
        return result && withReplies(result);
    }
    return card(
        "Send a raw frame",
        actionForm(
            { submitLabel: "Send", feedback: createFeedback(), action },
            field("Frame", frame),
        ),
        hint("Three digits of ID, three letters of command, W or R, and four characters of data."),
    );
}

export function consoleScreen() {
    /** @type {Frame[]} The frame log fills this, and the bug report reads it. */
    let recentFrames = [];
    const feedback = createFeedback(
        "Saved. It has the log, the latest frames and the configuration, but no password.",
    );
    /** @param {string} chain */
    function chainContent(chain) {
        recentFrames = [];
        return [
            chainProblemNotices(chain),
            countersCard(chain),
            rawFrameCard(chain),
            card("Frames", frameLog(chain, recentFrames)),
        ];
    }
    const chainChoice = when(() => chains().length > 1 && chains(), chainSelect);
    return h(
        "div",
        "screen",
        heading(
            "Line console",
            h("div", "grow", chainChoice),
            actionButton("Download a bug report", feedback, () => downloadBugReport(recentFrames)),
        ),
        feedback.note,
        when(shownChain, chainContent),
        when(
            () => !shownChain(),
            () => h("p", "empty", "There is no line yet. ", link("setup", "Add a port in Set-up")),
        ),
    );
}

// The line console: counters, frames, a raw frame, and the bug report.
import { signal } from "../core/reactive.js";
import { chains, titleOf } from "../core/site-state.js";
import { topic } from "../core/topics.js";
import { sendGuarded } from "../ui/guard.js";
import {
    card,
    field,
    h,
    heading,
    hint,
    input,
    link,
    outcome,
    portFault,
    taskButton,
    taskForm,
    when,
} from "../ui/kit.js";
import { downloadReport } from "./bug-report.js";
import { frameLog } from "./frame-log.js";

const COUNTERS = [
    ["displays_online", "Online", ""],
    ["line_load", "Line load", " %"],
    ["reply_time", "Reply time", " ms"],
    ["queue", "Queue", ""],
    ["exchanges", "Exchanges", ""],
    ["timeouts", "Timeouts", ""],
    ["refusals", "Refusals", ""],
    ["noise", "Noise", " bytes"],
];

const chosen = signal("");

function chain() {
    return (chains().find(({ name }) => name === chosen.get()) ?? chains()[0])?.name;
}

/** @param {Chain[]} all */
function chainChoice(all) {
    const options = all.map((each) => h("option", { value: each.name }, titleOf(each)));
    const choice = h(
        "select",
        { "aria-label": "Chain", value: chain, onchange: () => chosen.set(choice.value) },
        options,
    );
    return choice;
}

/** @param {string} name */
function counters(name) {
    const items = COUNTERS.map(([key, title, unit]) => {
        function text() {
            const value = topic(`${name}/stats`)?.[key];
            return typeof value === "number" ? value.toLocaleString("en") + unit : "Unknown";
        }
        return h("div", "", h("dt", "", title), h("dd", "", text));
    });
    return h("div", "card", h("dl", "counters", items));
}

/** @param {string} name */
function rawCard(name) {
    const frame = input({
        required: true,
        class: "code",
        placeholder: "001PWSR0000",
        autocapitalize: "characters",
    });
    async function work() {
        const result = await sendGuarded(`${name}/raw`, frame.value, "Send it");
        const replies = result?.replies?.join(", ");
        const remark = replies ? `Reply: ${replies}` : "Sent.";
        return (
            result && { ...result, remark, error: `${result.error}${replies ? `. ${remark}` : ""}` }
        );
    }
    return card(
        "Send a raw frame",
        taskForm({ submit: "Send", report: outcome(), work }, field("Frame", frame)),
        hint("Three digits of ID, three letters of command, W or R, and four characters of data."),
    );
}

export function lineConsole() {
    /** @type {Frame[]} */
    const frames = [];
    const report = outcome(
        "Saved. It has the log, the latest frames and the configuration, but no password.",
    );
    /** @param {string} name */
    function line(name) {
        frames.length = 0;
        return [
            portFault(name),
            counters(name),
            rawCard(name),
            card("Frames", frameLog(name, frames)),
        ];
    }
    return h(
        "div",
        "screen",
        heading(
            "Line console",
            h(
                "div",
                "grow",
                when(() => chains().length > 1 && chains(), chainChoice),
            ),
            taskButton("Download a bug report", report, () => downloadReport(frames)),
        ),
        report.note,
        when(chain, line),
        when(
            () => !chain(),
            () => h("p", "empty", "There is no line yet. ", link("setup", "Add a port in Set-up")),
        ),
    );
}

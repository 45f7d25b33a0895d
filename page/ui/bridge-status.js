// Badges and notices for the state of the broker, the ports and the configuration file.
import { config, isConfigWritable } from "../core/config.js";
import { asSentence } from "../core/labels.js";
import { BRIDGE_PATH, listedProblemsOf } from "../core/problems.js";
import { broker, chainNamed, chainNames, portOf, titleOf } from "../core/site-state.js";
import { each, when } from "./dom.js";
import { problemView, sinceNote } from "./problem-views.js";
import { badge, link, notice } from "./widgets.js";

function isBrokerConnecting() {
    return broker().fault_code === "broker_connecting";
}

/** A badge borrows its style from a display's phase. */
function brokerStatus() {
    const { url, fault } = broker();
    if (isBrokerConnecting()) return { style: "starting", text: "Connecting to the broker" };
    if (url && fault) return { style: "unreachable", text: "Broker not connected" };
    if (url) return { style: "on", text: "Broker connected" };
    if (fault) return { style: "starting", text: "Waiting for a broker" };
    return { style: "unknown", text: "No broker" };
}

export function brokerBadge() {
    return badge(
        () => brokerStatus().style,
        () => brokerStatus().text,
    );
}

/** @param {string} chain */
function portBadge(chain) {
    const isDown = () => portOf(chain).fault;
    return badge(
        () => (isDown() ? "unreachable" : "on"),
        () => `${titleOf(chainNamed(chain))}: port ${isDown() ? "down" : "open"}`,
    );
}

/** The badges of the broker and of every port, as a link to Set-up. */
export function statusBadges() {
    return link("setup", [brokerBadge(), each(chainNames, portBadge)], "health");
}

/** It tells of a fault at once, as Set-up needs, and adds the time when that becomes a problem. */
export function brokerFaultNotice() {
    function facts() {
        const problem = listedProblemsOf(BRIDGE_PATH).find(({ kind }) => kind === "broker_down");
        const text = problem?.text ?? (!isBrokerConnecting() && broker().fault);
        return text ? { text, problem } : undefined;
    }
    return when(facts, ({ text, problem }) =>
        notice(
            problem ? "bad" : "warn",
            "No connection to a broker.",
            `${asSentence(text)} `,
            sinceNote(problem),
        ),
    );
}

/** The problems of the bridge itself, but for the broker's, which `brokerFaultNotice` shows. */
export function bridgeProblemNotices() {
    const others = () => listedProblemsOf(BRIDGE_PATH).filter(({ kind }) => kind !== "broker_down");
    return when(others, (all) => all.map((problem) => problemView(problem, { asNotice: true })));
}

/** @param {Problem} problem */
function chainProblemNotice(problem) {
    if (problem.kind !== "port_down") return problemView(problem, { asNotice: true });
    return notice(
        "bad",
        "The port is down.",
        `${asSentence(problem.text ?? "")} `,
        link("setup", "Set-up can change it."),
        " ",
        sinceNote(problem),
    );
}

/**
 * The problems that are a chain's and no single display's.
 * @param {string} chain
 */
export function chainProblemNotices(chain) {
    return when(
        () => listedProblemsOf(chain),
        (all) => all.map(chainProblemNotice),
    );
}

export function configFaultNotice() {
    return when(
        () => config()?.fault,
        ({ error }) =>
            notice(
                "bad",
                "The configuration file does not load.",
                `${asSentence(error)} `,
                link("settings", "Mend it in Settings"),
            ),
    );
}

export function readOnlyNotice() {
    return when(
        () => !isConfigWritable() && { advice: config()?.advice ?? "" },
        ({ advice }) =>
            notice("info", "Changes cannot be saved, but all controls work.", asSentence(advice)),
    );
}

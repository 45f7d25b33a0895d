// Badges and notices for the state of the broker, the ports and the configuration file.
import { config, isConfigWritable } from "../core/config.js";
import { asSentence } from "../core/labels.js";
import { broker, chainNamed, chainNames, portOf, titleOf } from "../core/site-state.js";
import { each, when } from "./dom.js";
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

export function brokerFaultNotice() {
    return when(
        () => !isBrokerConnecting() && broker().fault,
        (fault) =>
            notice(broker().url ? "bad" : "warn", "No connection to a broker.", asSentence(fault)),
    );
}

/** @param {string} chain */
export function portFaultNotice(chain) {
    return when(
        () => portOf(chain).fault,
        (fault) =>
            notice(
                "bad",
                "The port is down.",
                `${asSentence(fault)} `,
                link("setup", "Set-up can change it."),
            ),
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

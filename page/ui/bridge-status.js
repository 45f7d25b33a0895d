// The state of the broker, the ports and the configuration file.
import { config } from "../core/config.js";
import { sentence } from "../core/labels.js";
import { broker, chainNamed, chains, namesOf, portOf, titleOf } from "../core/site-state.js";
import { each, h, when } from "./dom.js";
import { link, notice } from "./widgets.js";

const isConnecting = () => broker().fault?.startsWith("still connecting");

export function brokerBadge() {
    function state() {
        const { url, fault } = broker();
        if (isConnecting()) return ["starting", "Connecting to the broker"];
        if (url)
            return fault ? ["unreachable", "Broker not connected"] : ["on", "Broker connected"];
        return fault ? ["starting", "Waiting for a broker"] : ["unknown", "No broker"];
    }
    return h("span", { class: () => `badge ${state()[0]}` }, () => state()[1]);
}

/** @param {string} chain */
function portBadge(chain) {
    const down = () => portOf(chain).fault;
    return h(
        "span",
        { class: () => `badge ${down() ? "unreachable" : "on"}` },
        () => `${titleOf(chainNamed(chain))}: port ${down() ? "down" : "open"}`,
    );
}

export function healthBadges() {
    const names = () => namesOf(chains());
    return h("a", { class: "health", href: "#/setup" }, brokerBadge(), each(names, portBadge));
}

export function brokerFault() {
    return when(
        () => !isConnecting() && broker().fault,
        (fault) =>
            notice(broker().url ? "bad" : "warn", "No connection to a broker.", sentence(fault)),
    );
}

/** @param {string} chain */
export function portFault(chain) {
    return when(
        () => portOf(chain).fault,
        (fault) =>
            notice(
                "bad",
                "The port is down.",
                `${sentence(fault)} `,
                link("setup", "Set-up can change it."),
            ),
    );
}

export function fileFault() {
    return when(
        () => config()?.fault,
        ({ error }) =>
            notice(
                "bad",
                "The configuration file does not load.",
                `${sentence(error)} `,
                link("settings", "Mend it in Settings"),
            ),
    );
}

export function readOnlyNotice() {
    return when(
        () => !config()?.writable && { advice: config()?.advice ?? "" },
        ({ advice }) =>
            notice("info", "Changes cannot be saved, but all controls work.", sentence(advice)),
    );
}

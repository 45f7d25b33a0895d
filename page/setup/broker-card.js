// The MQTT broker's card.
import { config, edit, lockOf } from "../core/config.js";
import { broker } from "../core/site-state.js";
import {
    brokerBadge,
    brokerFault,
    card,
    field,
    h,
    hint,
    input,
    outcome,
    taskButton,
    taskForm,
    when,
} from "../ui/kit.js";

const KEYS = /** @type {const} */ (["url", "username", "password"]);

/** What the user has given: a broker that Home Assistant supplies is not theirs to edit. */
function ownLogin() {
    const { url, username, password } = broker().supplied ? {} : (config()?.running.mqtt ?? {});
    return { url, username, password, fixed: !config()?.writable };
}

/** @param {BrokerLogin} before @param {BrokerLogin} after @returns {Edit[]} */
function loginEdits(before, after) {
    return KEYS.filter(
        (key) => !lockOf(`mqtt.${key}`) && (after[key] ?? "") !== (before[key] ?? ""),
    ).map((key) => ({
        op: "set",
        key: `mqtt.${key}`,
        value: after[key] || null,
    }));
}

/** @param {BrokerLogin & { fixed: boolean }} before @param {Outcome} report */
function loginForm(before, report) {
    /** @param {keyof BrokerLogin} key @param {Attributes} [attributes] */
    function box(key, attributes) {
        const disabled = before.fixed || lockOf(`mqtt.${key}`) !== undefined;
        return input({ value: before[key], disabled, ...attributes });
    }
    const url = box("url", { required: true, class: "wide", placeholder: "mqtt://192.168.1.10" });
    const username = box("username");
    const password = box("password", { type: "password", autocomplete: "new-password" });
    // It holds a mask, which is no start for a new password.
    password.addEventListener("focus", () => password.select());
    const after = () => ({
        url: url.value.trim(),
        username: username.value,
        password: password.value,
    });
    const work = () => edit(() => loginEdits(before, after()));
    const form = taskForm(
        {
            submit: "Connect",
            report,
            work,
            disabled: url.disabled && username.disabled && password.disabled,
        },
        field("Broker's address", url),
        field("User name", username),
        field("Password", password),
    );
    const drop = () => edit(() => loginEdits(before, {}));
    const canDrop = before.url && !url.disabled;
    return [
        form,
        canDrop && h("div", "", taskButton("Remove this broker", report, drop, { class: "quiet" })),
    ];
}

function origin() {
    if (broker().supplied)
        return "Home Assistant supplies the broker. Enter one only to use another.";
    const locks = KEYS.flatMap((key) => lockOf(`mqtt.${key}`) ?? []);
    if (locks.length > 0)
        return `Set where the bridge is started, by ${[...new Set(locks)].join(", ")}.`;
    return "Home Assistant and Node-RED see the displays through it. This page works without one.";
}

export function brokerCard() {
    const report = outcome();
    return card(
        "MQTT broker",
        h("div", { class: "actions", role: "status" }, brokerBadge(), hint(origin)),
        brokerFault(),
        when(ownLogin, (login) => loginForm(login, report)),
    );
}

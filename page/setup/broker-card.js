// The card in Set-up that shows the MQTT broker's state, and takes its address and login.
import { config, isConfigWritable, lockOf, saveEdits } from "../core/config.js";
import { broker } from "../core/site-state.js";
import { actionButton, actionForm, createFeedback } from "../ui/action-feedback.js";
import { brokerBadge, brokerFaultNotice } from "../ui/bridge-status.js";
import { h, when } from "../ui/dom.js";
import { card, field, hint, input } from "../ui/widgets.js";

/** @import { Feedback } from "../ui/action-feedback.js" */
/** @import { Attributes } from "../ui/dom.js" */

const LOGIN_KEYS = /** @type {const} */ (["url", "username", "password"]);

/** @param {keyof BrokerLogin} key */
function loginLockOf(key) {
    return lockOf(`mqtt.${key}`);
}

/**
 * What the user has entered. A broker that Home Assistant supplies is not theirs to edit.
 * @returns {BrokerLogin}
 */
function enteredLogin() {
    if (broker().supplied) return {};
    const { url, username, password } = config()?.running.mqtt ?? {};
    return { url, username, password };
}

/**
 * @param {BrokerLogin} before
 * @param {BrokerLogin} after an empty value removes its key
 * @returns {Edit[]}
 */
function loginEdits(before, after) {
    const changedKeys = LOGIN_KEYS.filter((key) => (after[key] ?? "") !== (before[key] ?? ""));
    return changedKeys
        .filter((key) => !loginLockOf(key))
        .map((key) => ({ op: "set", key: `mqtt.${key}`, value: after[key] || null }));
}

/**
 * @param {BrokerLogin} saved
 * @param {boolean} isWritable
 * @param {Feedback} feedback
 */
function loginForm(saved, isWritable, feedback) {
    /**
     * @param {keyof BrokerLogin} key
     * @param {Attributes} [attributes]
     */
    function inputFor(key, attributes) {
        const disabled = !isWritable || loginLockOf(key) !== undefined;
        return input({ value: saved[key], disabled, ...attributes });
    }
    const url = inputFor("url", {
        required: true,
        class: "wide",
        placeholder: "mqtt://192.168.1.10",
    });
    const username = inputFor("username");
    const password = inputFor("password", { type: "password", autocomplete: "new-password" });
    // The input holds a mask, which typing must replace and not add to.
    password.addEventListener("focus", () => password.select());

    const typed = () => ({
        url: url.value.trim(),
        username: username.value,
        password: password.value,
    });
    const save = () => saveEdits(() => loginEdits(saved, typed()));
    const remove = () => saveEdits(() => loginEdits(saved, {}));
    const disabled = url.disabled && username.disabled && password.disabled;
    const canRemove = saved.url && !url.disabled;
    return [
        actionForm(
            { submitLabel: "Connect", feedback, action: save, disabled },
            field("Broker's address", url),
            field("User name", username),
            field("Password", password),
        ),
        canRemove &&
            h("div", "", actionButton("Remove this broker", feedback, remove, { class: "quiet" })),
    ];
}

function brokerHint() {
    if (broker().supplied)
        return "Home Assistant supplies the broker. Enter one only to use another.";
    const locks = new Set(LOGIN_KEYS.flatMap((key) => loginLockOf(key) ?? []));
    if (locks.size > 0) return `Set where the bridge is started, by ${[...locks].join(", ")}.`;
    return "Home Assistant and Node-RED see the displays through it. This page works without one.";
}

export function brokerCard() {
    const feedback = createFeedback();
    return card(
        "MQTT broker",
        h("div", { class: "actions", role: "status" }, brokerBadge(), hint(brokerHint)),
        brokerFaultNotice(),
        when(
            () => ({ login: enteredLogin(), isWritable: isConfigWritable() }),
            ({ login, isWritable }) => loginForm(login, isWritable, feedback),
        ),
    );
}

// The control for a property. It is chosen by the property's type, so any model gets its own.

import { label, valueText } from "../core/labels.js";
import { nameOf } from "../core/site-state.js";
import { actions, button, h, input, mirror, confirmed as userConfirms } from "../ui/kit.js";
import { setting } from "./property-state.js";
import { slider } from "./slider.js";

/** @param {Setting} setting */
function reading({ name, property, confirmed }) {
    const style = () => (confirmed() === null ? "reading unknown" : "reading");
    return h("span", { class: style }, () => valueText(name, property, confirmed()));
}

/** The pressed one is what the display confirmed. @param {Setting} setting */
function choices({ name, property, confirmed, wanted, send }) {
    const options = property.type === "switch" ? ["ON", "OFF"] : (property.options ?? []);
    const buttons = options.map((option) =>
        button(valueText(name, property, option), () => send(option), {
            "aria-pressed": () => confirmed() === option,
            "aria-busy": () => wanted() === option,
        }),
    );
    return h("div", "choices", buttons);
}

/** @param {Setting} setting */
function timeOfDay({ report, confirmed, send, labelId }) {
    const box = input({ type: "time", step: 1, required: true, "aria-labelledby": labelId });
    const settle = mirror(box, confirmed);
    /** @param {Event} event */
    async function onsubmit(event) {
        event.preventDefault();
        const text = box.value;
        await send(text);
        settle(text);
    }
    return h(
        "form",
        { class: "actions", onsubmit },
        box,
        h("button", { "aria-busy": report.busy }, "Set"),
    );
}

/** @param {Setting} setting */
function clock(setting) {
    const { report, send } = setting;
    const setNow = button("Set to now", () => send("now"), { "aria-busy": report.busy });
    return actions(reading(setting), setNow);
}

/** @param {Setting} setting @param {string} path */
function action({ name, property, wanted, send }, path) {
    const options = property.options ?? [];
    /** @param {string} option */
    async function press(option) {
        const question = `${label(name)} of ${nameOf(path)}?`;
        const consequence = "The display may lose all its settings. Back them up first.";
        if (!property.destructive || (await userConfirms(question, consequence, label(name)))) {
            send(option);
        }
    }
    const buttons = options.map((option) =>
        button(label(options.length > 1 ? option : name), () => press(option), {
            class: property.destructive ? "danger" : undefined,
            "aria-busy": () => wanted() === option,
        }),
    );
    return actions(buttons);
}

const WIDGETS = {
    switch: choices,
    choice: choices,
    number: slider,
    time: timeOfDay,
    clock,
    action,
};

/** What a person must know beside the widget. @param {Setting} setting @param {string} path */
function remark({ property, confirmed }, path) {
    if (property.type === "action" || property.type === "clock" || !property.writable) return "";
    if (confirmed() !== null) return property.readable ? "" : "As last set";
    return path.startsWith("group/") ? "Mixed or unknown" : "Unknown";
}

/** @param {string} path @param {string} name @param {Property} property */
export function control(path, name, property) {
    const own = setting(path, name, property);
    return h(
        "div",
        { class: "control", role: "group", "aria-labelledby": own.labelId },
        h(
            "div",
            "label",
            h("span", { id: own.labelId }, label(name)),
            h("small", "", () => remark(own, path)),
        ),
        property.writable ? WIDGETS[property.type](own, path) : reading(own),
        own.report.note,
    );
}

// The control for one property. The property's type chooses the widget, so every model gets its
// controls without a change to the page.
import { labelOf, valueLabel } from "../core/labels.js";
import { isGroupPath, nameOf } from "../core/site-state.js";
import { askToConfirm } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { maySwitchOnWall } from "../ui/wall-question.js";
import { bindInput, button, buttonRow, input } from "../ui/widgets.js";
import { createPropertyState } from "./property-state.js";
import { slider } from "./slider.js";

/** @import { PropertyState } from "./property-state.js" */

/** @param {PropertyState} state */
function readOnlyValue({ name, property, confirmed }) {
    const className = () => (confirmed() === null ? "reading unknown" : "reading");
    return h("span", { class: className }, () => valueLabel(name, property, confirmed()));
}

/**
 * A button for each option. The pressed button is the option that the display has confirmed.
 * @param {PropertyState} state
 */
function optionButtons({ path, name, property, confirmed, pending, send }) {
    /** @param {string} option */
    async function press(option) {
        const switchesWallOn = name === "video_wall" && option === "ON";
        if (!switchesWallOn || (await maySwitchOnWall(path))) send(option);
    }
    const options = property.type === "switch" ? ["ON", "OFF"] : (property.options ?? []);
    const buttons = options.map((option) =>
        button(valueLabel(name, property, option), () => press(option), {
            "aria-pressed": () => confirmed() === option,
            "aria-busy": () => pending() === option,
        }),
    );
    return h("div", "choices", buttons);
}

/** @param {PropertyState} state */
function timeForm({ feedback, confirmed, send, labelId }) {
    const box = input({ type: "time", step: 1, required: true, "aria-labelledby": labelId });
    const finishEditing = bindInput(box, confirmed);
    /** @param {Event} event */
    async function onsubmit(event) {
        event.preventDefault();
        const text = box.value;
        await send(text);
        finishEditing(text);
    }
    const submit = h("button", { "aria-busy": feedback.isBusy }, "Set");
    return h("form", { class: "actions", onsubmit }, box, submit);
}

/** @param {PropertyState} state */
function clockWithButton(state) {
    const { feedback, send } = state;
    const setToNow = button("Set to now", () => send("now"), { "aria-busy": feedback.isBusy });
    return buttonRow(readOnlyValue(state), setToNow);
}

/**
 * The buttons of a property that has no value and only does something, such as a factory reset.
 * @param {PropertyState} state
 */
function triggerButtons({ path, name, property, pending, send }) {
    const options = property.options ?? [];
    /** @param {string} option */
    async function press(option) {
        if (property.destructive) {
            const question = `${labelOf(name)} of ${nameOf(path)}?`;
            const consequence = "The display may lose all its settings. Back them up first.";
            if (!(await askToConfirm(question, consequence, labelOf(name)))) return;
        }
        send(option);
    }
    const buttons = options.map((option) =>
        button(labelOf(options.length > 1 ? option : name), () => press(option), {
            class: property.destructive ? "danger" : undefined,
            "aria-busy": () => pending() === option,
        }),
    );
    return buttonRow(buttons);
}

const WIDGET_BY_TYPE = {
    switch: optionButtons,
    choice: optionButtons,
    number: slider,
    time: timeForm,
    clock: clockWithButton,
    action: triggerButtons,
};

/**
 * A few words below the label, if the widget's value is missing or may be out of date.
 * @param {PropertyState} state
 */
function valueCaveat({ path, property, confirmed }) {
    if (property.type === "action" || property.type === "clock" || !property.writable) return "";
    if (confirmed() === null) return isGroupPath(path) ? "Mixed or unknown" : "Unknown";
    return property.readable ? "" : "As last set";
}

/**
 * @param {string} path
 * @param {string} name
 * @param {Property} property
 */
export function propertyControl(path, name, property) {
    const state = createPropertyState(path, name, property);
    const buildWidget = property.writable ? WIDGET_BY_TYPE[property.type] : readOnlyValue;
    return h(
        "div",
        { class: "control", role: "group", "aria-labelledby": state.labelId },
        h(
            "div",
            "label",
            h("span", { id: state.labelId }, labelOf(name)),
            h("small", "", () => valueCaveat(state)),
        ),
        buildWidget(state),
        state.feedback.note,
    );
}

// The keys of a display's remote control.
import { set } from "../core/commands.js";
import { label } from "../core/labels.js";
import { signal } from "../core/reactive.js";
import { actions, button, card, h, hint } from "../ui/kit.js";
import { deviceOutcome } from "./property-state.js";

const PAD = new Map([
    ["up", "ArrowUp"],
    ["left", "ArrowLeft"],
    ["enter", "Enter"],
    ["right", "ArrowRight"],
    ["down", "ArrowDown"],
]);
const KEYBOARD = new Map([...PAD, ["exit", "Escape"]].map(([key, typed]) => [typed, key]));

/** @param {string} path @param {string[]} keys those that its model has */
export function remote(path, keys) {
    const report = deviceOutcome(path);
    const pressed = signal("");

    /** @param {string} key */
    function press(key) {
        pressed.set(key);
        report.run(() => set(path, { key }));
    }

    /** @param {string} key */
    function keyButton(key) {
        return button(PAD.has(key) ? key === "enter" && "OK" : label(key), () => press(key), {
            class: PAD.has(key) ? key : undefined,
            "aria-label": key === "enter" ? "OK" : label(key),
            "aria-busy": () => report.busy() && pressed.get() === key,
        });
    }

    /** @param {KeyboardEvent} event */
    function onkeydown(event) {
        const key = KEYBOARD.get(event.key);
        if (!key || !keys.includes(key) || event.altKey || event.ctrlKey || event.metaKey) return;
        // Enter on a button presses that button.
        if (key === "enter" && event.target !== pad) return;
        event.preventDefault();
        // A key that is held down must not run on after it is let go.
        if (!(event.repeat && report.busy())) press(key);
    }

    /** After a click, Enter must mean OK, and not that key again. @param {MouseEvent} event */
    function onclick(event) {
        if (event.detail > 0) pad.focus({ preventScroll: true });
    }

    const arrows = [...PAD.keys()].filter((key) => keys.includes(key)).map(keyButton);
    const others = keys.filter((key) => !PAD.has(key)).map(keyButton);
    const pad = h(
        "div",
        {
            class: "remote",
            role: "group",
            tabindex: 0,
            "aria-label": "Remote pad",
            onkeydown,
            onclick,
        },
        arrows.length > 0 && h("div", "pad", arrows),
        actions(others),
    );
    return card(
        "Remote",
        pad,
        report.note,
        hint("With the focus here, the arrow keys and Enter work too."),
    );
}

// The keys of a display's remote control, as buttons and on the keyboard.
import { setValues } from "../core/commands.js";
import { labelOf } from "../core/labels.js";
import { signal } from "../core/reactive.js";
import { h } from "../ui/dom.js";
import { button, buttonRow, card, hint } from "../ui/widgets.js";
import { createDeviceFeedback } from "./property-state.js";

/** The keys that form the round pad. The CSS places each by its name, and draws the arrows. */
const PAD_KEYS = ["up", "left", "enter", "right", "down"];

const REMOTE_KEY_BY_KEYBOARD_KEY = new Map([
    ["ArrowUp", "up"],
    ["ArrowLeft", "left"],
    ["Enter", "enter"],
    ["ArrowRight", "right"],
    ["ArrowDown", "down"],
    ["Escape", "exit"],
]);

/**
 * @param {string} path
 * @param {string[]} keys the keys that the device's model has
 */
export function remoteCard(path, keys) {
    const feedback = createDeviceFeedback(path);
    const lastPressed = signal("");

    /** @param {string} key */
    function press(key) {
        lastPressed.set(key);
        feedback.run(() => setValues(path, { key }));
    }

    /** @param {string} key */
    function keyButton(key) {
        const label = key === "enter" ? "OK" : labelOf(key);
        const isOnPad = PAD_KEYS.includes(key);
        const isArrow = isOnPad && key !== "enter";
        return button(isArrow ? "" : label, () => press(key), {
            class: isOnPad ? key : undefined,
            "aria-label": label,
            "aria-busy": () => feedback.isBusy() && lastPressed.get() === key,
        });
    }

    /** @param {KeyboardEvent} event */
    function onkeydown(event) {
        const key = REMOTE_KEY_BY_KEYBOARD_KEY.get(event.key);
        if (!key || !keys.includes(key) || event.altKey || event.ctrlKey || event.metaKey) return;
        // Enter on a button presses that button.
        if (key === "enter" && event.target !== remote) return;
        event.preventDefault();
        // A key that is held down must not run on after it is let go.
        if (event.repeat && feedback.isBusy()) return;
        press(key);
    }

    /** @param {MouseEvent} event */
    function onclick(event) {
        // After a real click, Enter must mean OK, and not the clicked key again.
        if (event.detail > 0) remote.focus({ preventScroll: true });
    }

    const padButtons = PAD_KEYS.filter((key) => keys.includes(key)).map(keyButton);
    const otherButtons = keys.filter((key) => !PAD_KEYS.includes(key)).map(keyButton);
    const remote = h(
        "div",
        {
            class: "remote",
            role: "group",
            tabindex: 0,
            "aria-label": "Remote pad",
            onkeydown,
            onclick,
        },
        padButtons.length > 0 && h("div", "pad", padButtons),
        buttonRow(otherButtons),
    );
    const keyboardHint = hint("With the focus here, the arrow keys and Enter work too.");
    return card("Remote", remote, feedback.note, keyboardHint);
}

// A number, as a slider and a box. Both show what the person chose for as long as the slider is
// held or the value is on its way, and only then the display's value.
import { signal } from "../core/reactive.js";
import { h } from "../ui/dom.js";
import { bindInput, input } from "../ui/widgets.js";

/** @import { PropertyState } from "./property-state.js" */

/**
 * What the pointer does with the slider. A touch may yet turn out to scroll the page, so nothing is
 * sent while it is "undecided".
 * @typedef {"released" | "undecided" | "dragging"} PointerState
 */

/** A finger that has moved this much further sideways than up or down is not scrolling the page. */
const DRAG_PX = 8;

/** @param {PropertyState} state */
export function slider({ property, feedback, confirmed, send, labelId }) {
    const chosen = signal(/** @type {number | undefined} */ (undefined));
    const shown = () => chosen.get() ?? confirmed() ?? undefined;
    const shared = { min: property.min, max: property.max, "aria-labelledby": labelId };
    /** @type {PointerState} */
    let pointer = "released";
    let touchStart = { clientX: 0, clientY: 0 };
    let isUnsent = false;

    /** Sends one value at a time, and then the newest, because the line is slower than a finger. */
    async function sendChosen() {
        while (isUnsent && pointer !== "undecided" && !feedback.isBusy()) {
            isUnsent = false;
            await send(Number(chosen.get()));
        }
        if (pointer === "released" && !feedback.isBusy()) chosen.set(undefined);
    }

    /** @param {number} value */
    function choose(value) {
        chosen.set(value);
        isUnsent = true;
        sendChosen();
    }

    /** @param {PointerState} next */
    function setPointer(next) {
        pointer = next;
        sendChosen();
    }

    const range = input({
        ...shared,
        type: "range",
        class: () => (shown() === undefined ? "unknown" : ""),
        value: () => shown() ?? property.min,
        "aria-valuetext": () => (shown() === undefined ? "Unknown" : undefined),
        oninput: () => choose(range.valueAsNumber),
        onpointerup: () => setPointer("released"),
        onblur: () => setPointer("released"),
    });
    range.addEventListener("pointerdown", (event) => {
        // What was typed into the box is sent first, so that the slider's value wins.
        box.blur();
        pointer = event.pointerType === "touch" ? "undecided" : "dragging";
        touchStart = event;
        if (shown() !== undefined) chosen.set(Number(shown()));
    });
    range.addEventListener("pointermove", ({ clientX, clientY }) => {
        const sideways = Math.abs(clientX - touchStart.clientX);
        const vertical = Math.abs(clientY - touchStart.clientY);
        if (pointer === "undecided" && sideways - vertical > DRAG_PX) setPointer("dragging");
    });
    // The browser cancels a touch that it takes for scrolling.
    range.addEventListener("pointercancel", () => {
        if (pointer === "undecided") isUnsent = false;
        setPointer("released");
    });

    const box = input({ ...shared, type: "number", placeholder: "?", inputmode: "numeric" });
    const finishEditing = bindInput(box, shown);
    box.addEventListener("change", () => {
        if (box.value !== "") choose(box.valueAsNumber);
        finishEditing(box.value);
    });
    const unit = h("span", "unit", property.unit);
    return h("div", { class: "slider", "aria-busy": feedback.isBusy }, range, box, unit);
}

// A number, as a slider and a box. They show what the person chose for as long as that is held or
// on its way, and only then the display's value.
import { signal } from "../core/reactive.js";
import { h, input, mirror } from "../ui/kit.js";

/** @typedef {"free" | "touched" | "held"} Grip Nothing is sent while a touch may yet be a scroll. */

/** A finger that has moved this much further sideways than up or down is not scrolling the page. */
const DRAG_PX = 8;

/** @param {Setting} setting */
export function slider({ property, report, confirmed, send, labelId }) {
    const chosen = signal(/** @type {number | undefined} */ (undefined));
    const shown = () => chosen.get() ?? confirmed() ?? undefined;
    const common = { min: property.min, max: property.max, "aria-labelledby": labelId };
    /** @type {Grip} */
    let grip = "free";
    let touchedAt = { clientX: 0, clientY: 0 };
    let isUnsent = false;

    /** One at a time, because the line is slower than a finger. */
    async function sendChosen() {
        while (isUnsent && grip !== "touched" && !report.busy()) {
            isUnsent = false;
            await send(Number(chosen.get()));
        }
        if (grip === "free" && !report.busy()) chosen.set(undefined);
    }

    /** @param {number} value */
    function choose(value) {
        chosen.set(value);
        isUnsent = true;
        return sendChosen();
    }

    /** @param {Grip} next */
    function become(next) {
        grip = next;
        sendChosen();
    }

    const range = input({
        ...common,
        type: "range",
        class: () => (shown() === undefined ? "unknown" : ""),
        value: () => shown() ?? property.min,
        "aria-valuetext": () => (shown() === undefined ? "Unknown" : undefined),
        oninput: () => choose(range.valueAsNumber),
        onpointerup: () => become("free"),
        onblur: () => become("free"),
    });
    range.addEventListener("pointerdown", (event) => {
        box.blur();
        grip = event.pointerType === "touch" ? "touched" : "held";
        touchedAt = event;
        if (shown() !== undefined) chosen.set(Number(shown()));
    });
    range.addEventListener("pointermove", ({ clientX, clientY }) => {
        const sideways =
            Math.abs(clientX - touchedAt.clientX) - Math.abs(clientY - touchedAt.clientY);
        if (grip === "touched" && sideways > DRAG_PX) become("held");
    });
    range.addEventListener("pointercancel", () => {
        if (grip === "touched") isUnsent = false;
        become("free");
    });

    const box = input({ ...common, type: "number", placeholder: "?", inputmode: "numeric" });
    const settle = mirror(box, shown);
    box.addEventListener("change", () => {
        if (box.value !== "") choose(box.valueAsNumber);
        settle(box.value);
    });
    const unit = h("span", "unit", property.unit);
    return h("div", { class: "slider", "aria-busy": report.busy }, range, box, unit);
}

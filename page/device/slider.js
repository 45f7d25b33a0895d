// A number, as a slider and a box. The slider follows the finger, then what is on its way, and
// the display only when nobody holds it and nothing is pending.
import { signal } from "../core/reactive.js";
import { h } from "../ui/dom.js";
import { input, mirror } from "../ui/parts.js";

/** @param {Setting} setting */
export function slider({ property, report, confirmed, wanted, send, labelId }) {
	const held = signal(/** @type {number | undefined} */ (undefined));
	const shown = () => held.get() ?? wanted() ?? confirmed() ?? undefined;
	const common = { min: property.min, max: property.max, "aria-labelledby": labelId };
	let isHeld = false;

	/** One at a time while it is dragged, because the line is slower than a finger. */
	async function sendNewest() {
		if (report.busy()) return;
		const value = range.valueAsNumber;
		await send(value);
		if (held.get() !== undefined && held.get() !== value) sendNewest();
		else if (!isHeld) held.set(undefined);
	}

	function release() {
		isHeld = false;
		if (!report.busy()) held.set(undefined);
	}

	const range = input({
		...common,
		type: "range",
		class: () => (shown() === undefined ? "unknown" : ""),
		value: () => shown() ?? property.min,
		"aria-valuetext": () => (shown() === undefined ? "Unknown" : undefined),
		onpointerdown() {
			isHeld = true;
			held.set(range.valueAsNumber);
		},
		onpointerup: release,
		onpointercancel: release,
		onblur: release,
		oninput() {
			held.set(range.valueAsNumber);
			sendNewest();
		},
	});

	const box = input({ ...common, type: "number", placeholder: "?", inputmode: "numeric" });
	const settle = mirror(box, shown);
	box.addEventListener("change", async () => {
		const text = box.value;
		if (text !== "") await send(box.valueAsNumber);
		settle(text);
	});
	return h(
		"div",
		{ class: "slider", "aria-busy": report.busy },
		range,
		box,
		h("span", "unit", property.unit),
	);
}

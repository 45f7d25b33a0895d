// One display at a glance, and a wall of them.
import { derived } from "../core/reactive.js";
import { idOf, nameOf, phaseOf, stateOf } from "../core/site.js";
import { troubleOf } from "../core/trouble.js";
import { h, link, phaseBadge, tick, when } from "../ui/kit.js";

/** @param {string} path */
function glance(path) {
	const { source, signal } = stateOf(path);
	const phase = phaseOf(path);
	const inputs = [source, signal === "normal" && "Signal OK"];
	const showing = phase === "off" || phase === "unreachable" ? [] : inputs.filter(Boolean);
	return { name: nameOf(path), phase, showing: showing.join(" · "), trouble: troubleOf(path) };
}

/** @param {import("../core/trouble.js").Trouble} trouble */
function causeAndCure({ cause, cure, grave }) {
	return h("p", grave ? "trouble bad" : "trouble", h("strong", "", cause), " ", h("span", "", cure));
}

/** @param {string} path @param {Signal<string[]>} selected */
export function tile(path, selected) {
	const now = derived(() => glance(path));
	function style() {
		const { phase, trouble } = now();
		return `tile ${phase} ${trouble ? (trouble.grave ? "bad" : "warn") : ""}`;
	}
	const choice = tick(selected, path, { "aria-label": () => `Select ${now().name}` });
	return h(
		"li",
		{ class: style, "data-path": path },
		link(path, () => now().name, "name"),
		h("label", "choice", choice),
		h("p", "showing", () => now().showing),
		when(() => now().trouble, causeAndCure),
		h("p", "foot", phaseBadge(path), h("span", "id", `ID ${idOf(path)}`)),
	);
}

/**
 * The tiles of a wall may be tiny, so its trouble is spelt out below it.
 * @param {string[]} members row by row
 * @param {number} columns
 * @param {Signal<string[]>} selected
 */
export function wallOfTiles(members, columns, selected) {
	const troubles = () =>
		members.flatMap((path) => {
			const trouble = troubleOf(path);
			return trouble ? { ...trouble, cause: `${nameOf(path)}: ${trouble.cause}.` } : [];
		});
	return h(
		"div",
		"stack",
		h(
			"ul",
			{ class: "wall", "--columns": columns },
			members.map((path) => tile(path, selected)),
		),
		when(troubles, (all) => all.map(causeAndCure)),
	);
}

// Every display, by wall, group and chain.
import { set } from "../core/commands.js";
import { derived, effect, signal } from "../core/reactive.js";
import * as site from "../core/site.js";
import { troubleOf } from "../core/trouble.js";
import { counted } from "../core/words.js";
import { each, h, newId, when } from "../ui/dom.js";
import { brokerFault, fileFault, healthBadges, portFault } from "../ui/health.js";
import { outcome } from "../ui/outcome.js";
import { button, heading, hint, input, link, list, phaseBadge } from "../ui/parts.js";
import { allOnOrOff } from "../ui/power.js";
import { searchState } from "../ui/search.js";
import { selectionBar } from "./selection.js";
import { tile, wallOfTiles } from "./tile.js";

// They outlast the screen, so that a look at one display does not lose them.
const query = signal("");
const troubleOnly = signal(false);

const isFiltered = () => troubleOnly.get() || query.get().trim() !== "";

/** @param {string} path @param {string[]} words */
function matches(path, words) {
	const { model, area } = site.infoOf(path) ?? {};
	const facts = [site.nameOf(path), site.addressOf(path), path, model, area];
	const text = [...facts, site.stateOf(path).source].join(" ").toLowerCase();
	return words.every((word) => text.includes(word));
}

function passing() {
	const words = query.get().toLowerCase().split(/\s+/).filter(Boolean);
	const all = troubleOnly.get() ? site.displays().filter(troubleOf) : site.displays();
	return words.length > 0 ? all.filter((path) => matches(path, words)) : all;
}

function summary() {
	const all = site.displays();
	const on = all.filter((path) => site.phaseOf(path) === "on").length;
	const troubled = all.filter(troubleOf).length;
	const verdict = troubled > 0 ? `${troubled} in trouble` : "no trouble";
	return all.length > 0 ? `${counted(all.length, "display")} · ${on} on · ${verdict}` : "";
}

function filters() {
	const search = input({
		type: "search",
		placeholder: "Search",
		"aria-label": "Search",
		value: query.get,
		oninput: () => query.set(search.value),
	});
	const toggle = () => troubleOnly.set(!troubleOnly.get());
	return h(
		"div",
		{ class: "filters", hidden: () => site.displays().length === 0 },
		search,
		button("Trouble only", toggle, { "aria-pressed": troubleOnly.get }),
	);
}

/**
 * @param {{ title: () => string, route?: string, target: string, beside: Node }} head
 * @param {...Child} content
 */
function block({ title, route, target, beside }, ...content) {
	const report = outcome();
	const id = newId();
	return h(
		"section",
		{ class: route ? "card" : "stack", "aria-labelledby": id },
		h(
			"div",
			"heading",
			h("h2", { id }, route ? link(route, title) : title),
			beside,
			// They would also reach the displays that a filter hides.
			when(
				() => !isFiltered(),
				() => allOnOrOff(title, report, (power) => set(target, { power })),
			),
		),
		report.note,
		...content,
	);
}

/** @param {string} name @param {Signal<string[]>} selected */
function groupBlock(name, selected) {
	const group = () => site.groupNamed(name);
	const path = `group/${name}`;
	const size = hint(() => counted(group()?.displays.length ?? 0, "display"));
	const beside = h("div", "actions grow", phaseBadge(path), size);
	return block(
		{ title: () => site.titleOf(group()), route: path, target: path, beside },
		when(group, ({ displays, wall }) => wall && wallOfTiles(displays, wall.columns, selected)),
	);
}

/** @param {string} name @param {() => string[]} tiled @param {Signal<string[]>} selected */
function chainBlock(name, tiled, selected) {
	const own = derived(() => tiled().filter((path) => site.chainOf(path) === name));
	function size() {
		const all = site.displaysOn(name).length;
		const rest = all - own().length;
		if (rest === 0) return counted(all, "display");
		if (isFiltered()) return `${own().length} of ${counted(all, "display")}`;
		return `${counted(all, "display")}, ${rest} in a wall`;
	}
	const title = () => site.titleOf(site.chainNamed(name));
	return block(
		{ title, target: `${name}/000`, beside: h("div", "grow", hint(size)) },
		portFault(name),
		searchState(name),
		list("tiles", own, (path) => tile(path, selected)),
	);
}

export function overview() {
	const selected = signal(/** @type {string[]} */ ([]));
	const shown = derived(passing);
	const groups = derived(() => (isFiltered() ? [] : site.groups()));
	const tiled = derived(() => {
		const inWalls = new Set(groups().flatMap(({ wall, displays }) => (wall ? displays : [])));
		return shown().filter((path) => !inWalls.has(path));
	});
	const groupNames = () => groups().map(({ name }) => name);
	const chainNames = () =>
		isFiltered() ? shown().map(site.chainOf) : site.chains().map(({ name }) => name);
	effect(() => {
		// A command must not reach a display that has been filtered out of sight.
		const inSight = new Set(shown());
		const kept = selected.get().filter((path) => inSight.has(path));
		if (kept.length < selected.get().length) selected.set(kept);
	});
	return h(
		"div",
		"screen",
		heading("Displays", h("p", "hint grow", summary), healthBadges()),
		fileFault(),
		brokerFault(),
		filters(),
		h(
			"div",
			"groups",
			each(groupNames, (name) => groupBlock(name, selected)),
		),
		each(chainNames, (name) => chainBlock(name, tiled, selected)),
		when(
			() => isFiltered() && shown().length === 0,
			() =>
				h("p", "empty", () => (query.get() ? "No display matches." : "No display is in trouble.")),
		),
		selectionBar(selected, shown),
	);
}

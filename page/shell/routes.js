// Which screen each address shows. Routes are behind the #, so any path prefix works.
import { lineConsole } from "../console/console.js";
import { signal } from "../core/reactive.js";
import { device } from "../device/device.js";
import { overview } from "../overview/overview.js";
import { settings } from "../settings/settings.js";
import { setup } from "../setup/setup.js";
import { wallBuilder } from "../setup/wall.js";

/** @typedef {{ pattern: RegExp, tab: string, screen: (part: string) => HTMLElement }} Route */

/** @type {Route[]} The first that fits wins, and its pattern's group is given to the screen. */
const ROUTES = [
	{ pattern: /^(group\/[\w-]+|[\w-]+\/\d{3})$/, tab: "", screen: device },
	{ pattern: /^setup\/wall(?:\/([\w-]+))?$/, tab: "setup", screen: wallBuilder },
	{ pattern: /^setup$/, tab: "setup", screen: setup },
	{ pattern: /^console$/, tab: "console", screen: lineConsole },
	{ pattern: /^settings$/, tab: "settings", screen: settings },
];

const hash = signal(location.hash);
window.addEventListener("hashchange", () => hash.set(location.hash));

export function address() {
	return hash.get().slice("#/".length);
}

/** @param {string} text as `address` gives it */
export function routeOf(text) {
	const route = ROUTES.find(({ pattern }) => pattern.test(text));
	if (!route) return { tab: "", build: overview };
	return { tab: route.tab, build: () => route.screen(route.pattern.exec(text)?.[1] ?? "") };
}

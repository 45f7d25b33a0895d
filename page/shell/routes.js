// Which screen each address shows. Routes are behind the #, so any path prefix works.
import { signal } from "../core/reactive.js";
import { chains } from "../core/site-state.js";

/**
 * @typedef {object} Route
 * @property {keyof typeof import("./lazy-screens.js") | "overview"} screen
 * @property {string} tab the tab that is marked as the current one
 * @property {string} argument for the screen: a device's path, or the name of a wall
 */

/**
 * What a pattern captures is the screen's argument.
 * @type {{ pattern: RegExp, screen: Route["screen"], tab: string }[]}
 */
const ROUTES = [
    { pattern: /^#\/(group\/[\w-]+|[\w-]+\/\d{3})$/, screen: "device", tab: "" },
    { pattern: /^#\/setup\/wall(?:\/([\w-]+))?$/, screen: "wallBuilder", tab: "setup" },
    { pattern: /^#\/setup$/, screen: "setup", tab: "setup" },
    { pattern: /^#\/console$/, screen: "lineConsole", tab: "console" },
    { pattern: /^#\/settings$/, screen: "settings", tab: "settings" },
];

const hash = signal(location.hash);
window.addEventListener("hashchange", () => hash.set(location.hash));

/** @returns {Route} */
export function currentRoute() {
    for (const { pattern, screen, tab } of ROUTES) {
        const match = pattern.exec(hash.get());
        if (match) return { screen, tab, argument: match[1] ?? "" };
    }
    return { screen: chains().length > 0 ? "overview" : "welcome", tab: "", argument: "" };
}

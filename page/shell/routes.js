// Which screen each address shows. Routes are behind the #, so any path prefix works.
import { signal } from "../core/reactive.js";
import { chains } from "../core/site-state.js";

/** @typedef {keyof typeof import("./lazy-screens.js") | "overview"} ScreenName */

/** @type {[RegExp, ScreenName, string][]} With its tab. The pattern's group goes to the screen. */
const ROUTES = [
    [/^#\/(group\/[\w-]+|[\w-]+\/\d{3})$/, "device", ""],
    [/^#\/setup\/wall(?:\/([\w-]+))?$/, "wallBuilder", "setup"],
    [/^#\/setup$/, "setup", "setup"],
    [/^#\/console$/, "lineConsole", "console"],
    [/^#\/settings$/, "settings", "settings"],
];

const hash = signal(location.hash);
window.addEventListener("hashchange", () => hash.set(location.hash));

/** @returns {{ screen: ScreenName, tab: string, part: string }} */
export function route() {
    for (const [pattern, screen, tab] of ROUTES) {
        const match = pattern.exec(hash.get());
        if (match) return { screen, tab, part: match[1] ?? "" };
    }
    return { screen: chains().length > 0 ? "overview" : "welcome", tab: "", part: "" };
}

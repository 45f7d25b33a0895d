// The frame around every screen: the tabs, and whether the bridge is there.
import { config } from "../core/config.js";
import { connection, isLive } from "../core/connection.js";
import { effect } from "../core/reactive.js";
import { sentence } from "../core/words.js";
import { h, when } from "../ui/dom.js";
import { heading, notice } from "../ui/parts.js";
import { login } from "./login.js";
import { address, routeOf } from "./routes.js";

const TABS = { "": "Displays", setup: "Set-up", console: "Console", settings: "Settings" };

function header() {
	const tabs = Object.entries(TABS).map(([tab, title]) => {
		const current = () => (routeOf(address()).tab === tab ? "page" : undefined);
		return h("a", { href: `#/${tab}`, "aria-current": current }, title);
	});
	return h(
		"header",
		"",
		h("span", "brand", h("img", { src: "page/icon.svg", alt: "" }), "sicp2mqtt"),
		h("nav", { "aria-label": "Screens", hidden: () => connection().state === "locked" }, tabs),
	);
}

function lostBanner() {
	const lost = () => connection().state === "lost" && connection();
	return h(
		"div",
		{ class: "banner", role: "alert" },
		when(lost, ({ reason }) =>
			notice(
				"bad",
				"The bridge does not answer.",
				reason && `${sentence(reason)} `,
				"What is shown may be out of date. The page keeps trying.",
			),
		),
	);
}

function view() {
	if (connection().state === "locked") return { kind: "login" };
	return config() ? { kind: "screen", address: address() } : { kind: "waiting" };
}

/** Starts a screen at its top, for the eye and for screen readers. @param {HTMLElement} screen */
function arrive(screen) {
	const title = screen.querySelector("h1");
	document.title = `${title?.textContent} · sicp2mqtt`;
	window.scrollTo(0, 0);
	// In a frame that has just loaded, the focus is the outer page's to give.
	if (document.hasFocus()) title?.focus({ preventScroll: true });
}

/** @param {ReturnType<typeof view>} view */
function screenFor({ kind, address = "" }) {
	if (kind === "waiting") return heading("Connecting…");
	const screen = kind === "login" ? login() : routeOf(address).build();
	queueMicrotask(() => arrive(screen));
	return screen;
}

export function shell() {
	const main = h("main", "", when(view, screenFor));
	effect(() => main.classList.toggle("stale", !isLive() && view().kind === "screen"));
	return [header(), lostBanner(), main];
}

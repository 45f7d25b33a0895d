// The frame around every screen: the tabs, and whether the bridge is there.
import { config } from "../core/config.js";
import { connection, isLive } from "../core/connection.js";
import { sentence } from "../core/labels.js";
import { effect, signal } from "../core/reactive.js";
import { overview } from "../overview/overview.js";
import { h, heading, notice, when } from "../ui/kit.js";
import { login } from "./login.js";
import { route } from "./routes.js";

const TABS = { "": "Displays", setup: "Set-up", console: "Console", settings: "Settings" };

function header() {
    const tabs = Object.entries(TABS).map(([tab, title]) => {
        const current = () => (route().tab === tab ? "page" : undefined);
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

let lastPart = "";

/** Starts a screen at its top, for the eye and for screen readers. @param {HTMLElement} screen */
function arrive(screen) {
    const title = screen.querySelector("h1");
    document.title = `${title?.textContent} · sicp2mqtt`;
    window.scrollTo(0, 0);
    // Back from a display, it starts at that one's tile.
    const tile = screen.querySelector(`[data-path="${lastPart}"] a`);
    lastPart = route().part;
    if (tile instanceof HTMLElement) return tile.focus();
    // In a frame that has just loaded, the focus is the outer page's to give.
    if (document.hasFocus()) title?.focus({ preventScroll: true });
}

const screens = signal(/** @type {typeof import("./lazy-screens.js") | undefined} */ (undefined));
const status = signal("Connecting…");

function loadScreens() {
    import("./lazy-screens.js").then(screens.set, () => status.set("Please reload this page"));
}

function view() {
    if (connection().state === "locked") return "login";
    const isReady = config() && (route().screen === "overview" || screens.get());
    return isReady ? route() : "waiting";
}

/** @param {ReturnType<typeof view>} view */
function contentFor(view) {
    if (view === "waiting") return heading(status.get);
    const content =
        view === "login" ? login() : { ...screens.get(), overview }[view.screen]?.(view.part);
    queueMicrotask(() => content && arrive(content));
    return content;
}

export function shell() {
    const main = h("main", "", when(view, contentFor));
    effect(() => main.classList.toggle("stale", !isLive() && view() !== "login"));
    // After the first paint, but before they are needed, since the bridge may be away by then.
    effect(() => {
        if (config()) requestAnimationFrame(() => setTimeout(loadScreens));
    });
    return [header(), lostBanner(), main];
}

// What surrounds every screen: the tabs, and a banner while the bridge does not answer. The shell
// also swaps the screen when the route changes.
import { config } from "../core/config.js";
import { connection, isLive } from "../core/connection.js";
import { asSentence } from "../core/labels.js";
import { effect, signal } from "../core/reactive.js";
import { overviewScreen } from "../overview/overview.js";
import { h, when } from "../ui/dom.js";
import { heading, notice } from "../ui/widgets.js";
import { loginScreen } from "./login.js";
import { currentRoute } from "./routes.js";

/** @import { Route } from "./routes.js" */

/** The tabs' titles, by route. */
const TABS = { "": "Displays", setup: "Set-up", console: "Console", settings: "Settings" };

const lazyScreens = signal(
    /** @type {typeof import("./lazy-screens.js") | undefined} */ (undefined),
);
const waitingText = signal("Connecting…");
let previousArgument = "";

function header() {
    const tabs = Object.entries(TABS).map(([tab, title]) => {
        const current = () => (currentRoute().tab === tab ? "page" : undefined);
        return h("a", { href: `#/${tab}`, "aria-current": current }, title);
    });
    return h(
        "header",
        "",
        h("span", "brand", h("img", { src: "page/icon.svg", alt: "" }), "sicp2mqtt"),
        h("nav", { "aria-label": "Screens", hidden: () => connection().state === "locked" }, tabs),
    );
}

function connectionLostBanner() {
    const lostConnection = () => connection().state === "lost" && connection();
    return h(
        "div",
        { class: "banner", role: "alert" },
        when(lostConnection, ({ reason }) =>
            notice(
                "bad",
                "The bridge does not answer.",
                reason && `${asSentence(reason)} `,
                "What is shown may be out of date. The page keeps trying.",
            ),
        ),
    );
}

/**
 * Starts a new screen at its top, for the eye and for screen readers. If the person has come back
 * from a display, the screen starts at that display's tile.
 * @param {HTMLElement} screen
 */
function onScreenShown(screen) {
    const title = screen.querySelector("h1");
    document.title = `${title?.textContent} · sicp2mqtt`;
    window.scrollTo(0, 0);
    const previousTile = screen.querySelector(`[data-path="${previousArgument}"] a`);
    previousArgument = currentRoute().argument;
    if (previousTile instanceof HTMLElement) {
        previousTile.focus();
    } else if (document.hasFocus()) {
        // In a frame that has just loaded, the outer page has the focus, and must keep it.
        title?.focus({ preventScroll: true });
    }
}

function loadLazyScreens() {
    const onFailure = () => waitingText.set("Please reload this page");
    import("./lazy-screens.js").then(lazyScreens.set, onFailure);
}

/** @returns {Route | "login" | "waiting"} */
function currentView() {
    if (connection().state === "locked") return "login";
    if (!config()) return "waiting";
    const route = currentRoute();
    return route.screen === "overview" || lazyScreens.get() ? route : "waiting";
}

/** @param {Route} route */
function buildScreen({ screen, argument }) {
    if (screen === "overview") return overviewScreen();
    const build = lazyScreens.get()?.[screen];
    return build?.(argument);
}

/** @param {Route | "login" | "waiting"} view */
function buildView(view) {
    if (view === "waiting") return heading(waitingText.get);
    const screen = view === "login" ? loginScreen() : buildScreen(view);
    if (screen) queueMicrotask(() => onScreenShown(screen));
    return screen;
}

/** The children of the page's body. */
export function shell() {
    const main = h("main", "", when(currentView, buildView));
    effect(() => main.classList.toggle("stale", !isLive() && currentView() !== "login"));
    // The other screens load after the first paint. They do not wait until they are needed, since
    // the bridge may be away by then.
    effect(() => {
        if (config()) requestAnimationFrame(() => setTimeout(loadLazyScreens));
    });
    return [header(), connectionLostBanner(), main];
}

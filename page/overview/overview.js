// The overview: every display, by wall, group and chain, with a search and a filter for trouble.
import { setValues } from "../core/commands.js";
import { countLabel } from "../core/labels.js";
import { derived, effect, signal } from "../core/reactive.js";
import {
    addressOf,
    broadcastPath,
    chainNamed,
    chainNames,
    chainOf,
    displays,
    displaysOn,
    groupNamed,
    groupPath,
    groups,
    groupsWith,
    infoOf,
    isGroupPath,
    nameOf,
    stateOf,
    titleOf,
} from "../core/site-state.js";
import { summaryOf, troubleOf } from "../core/trouble.js";
import { createFeedback } from "../ui/action-feedback.js";
import {
    brokerFaultNotice,
    configFaultNotice,
    portFaultNotice,
    statusBadges,
} from "../ui/bridge-status.js";
import { each, h, newId, when } from "../ui/dom.js";
import { powerButtons } from "../ui/power-buttons.js";
import { scanStatus } from "../ui/scan-status.js";
import { button, heading, hint, input, link, list, phaseBadge } from "../ui/widgets.js";
import { selectionBar } from "./selection-bar.js";
import { tile, wallOfTiles } from "./tile.js";

/** @import { Signal } from "../core/reactive.js" */
/** @import { Child } from "../ui/dom.js" */

// The filters outlast the screen, so that a look at one display does not lose them.
const query = signal("");
const troubleOnly = signal(false);

function isFiltered() {
    return troubleOnly.get() || query.get().trim() !== "";
}

/**
 * All that the search looks at for one display, in lower case.
 * @param {string} path
 */
function searchTextOf(path) {
    const { model, area } = infoOf(path) ?? {};
    const groupTitles = groupsWith([path]).map(titleOf);
    const { source } = stateOf(path);
    const facts = [nameOf(path), addressOf(path), path, model, area, ...groupTitles, source];
    return facts.join(" ").toLowerCase();
}

function filteredDisplays() {
    const words = query.get().toLowerCase().split(/\s+/).filter(Boolean);
    const paths = troubleOnly.get() ? displays().filter(troubleOf) : displays();
    if (words.length === 0) return paths;
    return paths.filter((path) => {
        const text = searchTextOf(path);
        return words.every((word) => text.includes(word));
    });
}

/** The names of the chains without a display. They are in trouble, but no tile can show that. */
function silentChains() {
    const withDisplays = new Set(displays().map(chainOf));
    return chainNames().filter((name) => !withDisplays.has(name));
}

/**
 * For example, "8 displays · 6 on".
 * @param {string[]} paths
 */
function powerCountText(paths) {
    const on = paths.filter((path) => summaryOf(path).phase === "on");
    return `${countLabel(paths.length, "display")} · ${on.length} on`;
}

function totalsText() {
    const troubledCount = displays().filter(troubleOf).length;
    const silentCount = silentChains().length;
    const parts = [powerCountText(displays())];
    if (troubledCount > 0) parts.push(`${troubledCount} in trouble`);
    if (silentCount > 0) parts.push(`${countLabel(silentCount, "chain")} silent`);
    if (troubledCount === 0 && silentCount === 0) parts.push("no trouble");
    return parts.join(" · ");
}

function filterBar() {
    const search = input({
        type: "search",
        placeholder: "Search",
        "aria-label": "Search",
        value: query.get,
        oninput: () => query.set(search.value),
    });
    const toggleTroubleOnly = () => troubleOnly.set(!troubleOnly.get());
    return h(
        "div",
        { class: "filters", hidden: () => displays().length === 0 },
        search,
        button("Trouble only", toggleTroubleOnly, { "aria-pressed": troubleOnly.get }),
    );
}

/**
 * The section of a group or a chain, with buttons that switch all its displays.
 * @param {object} head
 * @param {() => string} head.title
 * @param {string} head.path where the buttons send their command
 * @param {Node} head.beside what stands beside the title
 * @param {...Child} content
 */
function section({ title, path, beside }, ...content) {
    const feedback = createFeedback();
    const titleId = newId();
    const isGroup = isGroupPath(path);
    /** @param {State} values */
    const send = (values) => setValues(path, values);
    return h(
        "section",
        { class: isGroup ? "card" : "stack", "aria-labelledby": titleId },
        h(
            "div",
            "heading",
            h("h2", { id: titleId }, isGroup ? link(path, title) : title),
            beside,
            // The buttons would also reach the displays that a filter hides.
            when(
                () => !isFiltered(),
                () => powerButtons({ prefix: "All", targetName: title, feedback, send }),
            ),
        ),
        feedback.note,
        ...content,
    );
}

/**
 * @param {string} name
 * @param {Signal<string[]>} selected
 */
function groupSection(name, selected) {
    const group = () => groupNamed(name);
    const path = groupPath(name);
    const counts = hint(() => powerCountText(group()?.displays ?? []));
    const beside = h("div", "actions grow", phaseBadge(path), counts);
    return section(
        { title: () => titleOf(group()), path, beside },
        when(group, ({ displays, wall }) => wall && wallOfTiles(displays, wall.columns, selected)),
    );
}

/**
 * @param {string} name
 * @param {() => string[]} outsideWalls the displays of all chains that no wall shows
 * @param {Signal<string[]>} selected
 */
function chainSection(name, outsideWalls, selected) {
    const shown = derived(() => outsideWalls().filter((path) => chainOf(path) === name));
    function countText() {
        const count = displaysOn(name).length;
        const total = countLabel(count, "display");
        const notShown = count - shown().length;
        if (notShown === 0) return total;
        return isFiltered() ? `${shown().length} of ${total}` : `${total}, ${notShown} in a wall`;
    }
    const title = () => titleOf(chainNamed(name));
    return section(
        { title, path: broadcastPath(name), beside: h("div", "grow", hint(countText)) },
        portFaultNotice(name),
        scanStatus(name),
        list("tiles", shown, (path) => tile(path, selected)),
    );
}

function nothingShownText() {
    return query.get() ? "No display matches." : "No display is in trouble.";
}

export function overviewScreen() {
    const selected = signal(/** @type {string[]} */ ([]));
    const shown = derived(filteredDisplays);
    // Under a filter no group is shown, and a wall's displays appear with their chains.
    const shownGroups = derived(() => (isFiltered() ? [] : groups()));
    const outsideWalls = derived(() => {
        const walls = shownGroups().filter((group) => group.wall);
        const inWalls = new Set(walls.flatMap((group) => group.displays));
        return shown().filter((path) => !inWalls.has(path));
    });
    const shownGroupNames = () => shownGroups().map(({ name }) => name);
    function shownChainNames() {
        if (!isFiltered()) return chainNames();
        const silent = troubleOnly.get() ? silentChains() : [];
        return [...silent, ...shown().map(chainOf)];
    }
    effect(() => {
        // A command must not reach a display that has been filtered out of sight.
        const inSight = new Set(shown());
        const kept = selected.get().filter((path) => inSight.has(path));
        if (kept.length < selected.get().length) selected.set(kept);
    });
    return h(
        "div",
        "screen",
        heading("Displays", h("p", "hint grow", totalsText), statusBadges()),
        configFaultNotice(),
        brokerFaultNotice(),
        filterBar(),
        h(
            "div",
            "groups",
            each(shownGroupNames, (name) => groupSection(name, selected)),
        ),
        each(shownChainNames, (name) => chainSection(name, outsideWalls, selected)),
        when(
            () => shownChainNames().length === 0,
            () => h("p", "empty", nothingShownText),
        ),
        selectionBar(selected, shown),
    );
}

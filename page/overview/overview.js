// The overview: every display, by wall, group and chain, with a search and a filter for problems.
import { setValues } from "../core/commands.js";
import { countLabel } from "../core/labels.js";
import { listedProblemsOf, ownProblemsOfGroup, problemCount } from "../core/problems.js";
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
    groupNames,
    groupPath,
    groups,
    groupsWith,
    infoOf,
    isGroupPath,
    nameOf,
    stateOf,
    titleOf,
} from "../core/site-state.js";
import { summaryOf } from "../core/summary.js";
import { createFeedback } from "../ui/action-feedback.js";
import {
    bridgeProblemNotices,
    brokerFaultNotice,
    chainProblemNotices,
    configFaultNotice,
    statusBadges,
} from "../ui/bridge-status.js";
import { each, either, h, newId, when } from "../ui/dom.js";
import { powerButtons } from "../ui/power-buttons.js";
import { healthBadge, memberCountsText, problemViews } from "../ui/problem-views.js";
import { scanStatus } from "../ui/scan-status.js";
import { button, heading, hint, input, link, list } from "../ui/widgets.js";
import { selectionBar } from "./selection-bar.js";
import { tile, wallOfTiles } from "./tile.js";

/** @import { Signal } from "../core/reactive.js" */
/** @import { Child } from "../ui/dom.js" */

// The filters outlast the screen, so that a look at one display does not lose them.
const query = signal("");
const problemsOnly = signal(false);

function isFiltered() {
    return problemsOnly.get() || query.get().trim() !== "";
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

/** @param {string} path of a display */
function hasProblem(path) {
    return summaryOf(path).problems.length > 0;
}

function filteredDisplays() {
    const words = query.get().toLowerCase().split(/\s+/).filter(Boolean);
    const paths = problemsOnly.get() ? displays().filter(hasProblem) : displays();
    if (words.length === 0) return paths;
    return paths.filter((path) => {
        const text = searchTextOf(path);
        return words.every((word) => text.includes(word));
    });
}

function emptyChainCount() {
    const withDisplays = new Set(displays().map(chainOf));
    return chainNames().filter((name) => !withDisplays.has(name)).length;
}

/** For example, "8 displays · 6 on · 1 problem". */
function totalsText() {
    const on = displays().filter((path) => summaryOf(path).phase === "on");
    const emptyCount = emptyChainCount();
    const parts = [
        countLabel(displays().length, "display"),
        `${on.length} on`,
        problemCount() > 0 ? countLabel(problemCount(), "problem") : "no problems",
        emptyCount > 0 && `${countLabel(emptyCount, "chain")} without displays`,
    ];
    return parts.filter(Boolean).join(" · ");
}

function filterBar() {
    const search = input({
        type: "search",
        placeholder: "Search",
        "aria-label": "Search",
        value: query.get,
        oninput: () => query.set(search.value),
    });
    const toggleProblemsOnly = () => problemsOnly.set(!problemsOnly.get());
    return h(
        "div",
        { class: "filters", hidden: () => displays().length === 0 },
        search,
        button("Problems only", toggleProblemsOnly, { "aria-pressed": problemsOnly.get }),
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
    const counts = hint(() => memberCountsText(path));
    const beside = h("div", "actions grow", healthBadge(path), counts);
    /** @param {Group} group */
    const tiles = ({ displays, wall }) =>
        wall && wallOfTiles(path, displays, wall.columns, selected);
    return section(
        { title: () => titleOf(group()), path, beside },
        either(
            isFiltered,
            () => problemViews(() => ownProblemsOfGroup(path), {}),
            () => when(group, tiles),
        ),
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
        chainProblemNotices(name),
        scanStatus(name),
        list("tiles", shown, (path) => tile(path, selected)),
    );
}

function nothingShownText() {
    return query.get() ? "No display matches." : "No display has a problem.";
}

/** A filter leaves only the groups with a problem that none of their displays shows. */
function shownGroupNames() {
    if (!isFiltered()) return groupNames();
    if (!problemsOnly.get()) return [];
    return groupNames().filter((name) => ownProblemsOfGroup(groupPath(name)).length > 0);
}

export function overviewScreen() {
    const selected = signal(/** @type {string[]} */ ([]));
    const shown = derived(filteredDisplays);
    // Under a filter, a wall's displays appear with their chains.
    const outsideWalls = derived(() => {
        const walls = isFiltered() ? [] : groups().filter((group) => group.wall);
        const inWalls = new Set(walls.flatMap((group) => group.displays));
        return shown().filter((path) => !inWalls.has(path));
    });
    function shownChainNames() {
        if (!isFiltered()) return chainNames();
        const withOwn = chainNames().filter((name) => listedProblemsOf(name).length > 0);
        return [...(problemsOnly.get() ? withOwn : []), ...shown().map(chainOf)];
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
        bridgeProblemNotices(),
        filterBar(),
        h(
            "div",
            "groups",
            each(shownGroupNames, (name) => groupSection(name, selected)),
        ),
        each(shownChainNames, (name) => chainSection(name, outsideWalls, selected)),
        when(
            () => shownChainNames().length === 0 && shownGroupNames().length === 0,
            () => h("p", "empty", nothingShownText),
        ),
        selectionBar(selected, shown),
    );
}

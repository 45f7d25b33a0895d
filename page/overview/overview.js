// Every display, by wall, group and chain.
import { set } from "../core/commands.js";
import { groupsWith } from "../core/config-edits.js";
import { counted } from "../core/labels.js";
import { derived, effect, signal } from "../core/reactive.js";
import * as site from "../core/site-state.js";
import { glanceOf, troubleOf } from "../core/trouble.js";
import {
    allOnOrOff,
    brokerFault,
    button,
    each,
    fileFault,
    h,
    heading,
    healthBadges,
    hint,
    input,
    link,
    list,
    newId,
    outcome,
    phaseBadge,
    portFault,
    searchState,
    when,
} from "../ui/kit.js";
import { selectionBar } from "./selection-bar.js";
import { tile, wallOfTiles } from "./tile.js";

// They outlast the screen, so that a look at one display does not lose them.
const query = signal("");
const troubleOnly = signal(false);

const isFiltered = () => troubleOnly.get() || query.get().trim() !== "";

/** @param {string} path @param {string[]} words */
function matches(path, words) {
    const { model, area } = site.infoOf(path) ?? {};
    const facts = [
        site.nameOf(path),
        site.addressOf(path),
        path,
        model,
        area,
        ...groupsWith([path]).map(site.titleOf),
    ];
    const text = [...facts, site.stateOf(path).source].join(" ").toLowerCase();
    return words.every((word) => text.includes(word));
}

function passing() {
    const words = query.get().toLowerCase().split(/\s+/).filter(Boolean);
    const all = troubleOnly.get() ? site.displays().filter(troubleOf) : site.displays();
    return words.length > 0 ? all.filter((path) => matches(path, words)) : all;
}

/** @param {string[]} paths */
function tally(paths) {
    const on = paths.filter((path) => glanceOf(path).phase === "on");
    return `${counted(paths.length, "display")} · ${on.length} on`;
}

/** They have no display to be in trouble. */
function deadChains() {
    const names = site.namesOf(site.chains());
    const alive = new Set(site.displays().map(site.chainOf));
    return names.filter((name) => !alive.has(name));
}

function summary() {
    const all = site.displays();
    const troubled = all.filter(troubleOf).length;
    const dead = deadChains().length;
    const faults = [
        troubled && `${troubled} in trouble`,
        dead && `${counted(dead, "chain")} silent`,
    ];
    return `${tally(all)} · ${faults.filter(Boolean).join(" · ") || "no trouble"}`;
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
    const size = hint(() => tally(group()?.displays ?? []));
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
    const groupNames = () => site.namesOf(groups());
    const chainNames = () =>
        isFiltered()
            ? [...(troubleOnly.get() ? deadChains() : []), ...shown().map(site.chainOf)]
            : site.namesOf(site.chains());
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
            () => chainNames().length === 0,
            () =>
                h("p", "empty", () =>
                    query.get() ? "No display matches." : "No display is in trouble.",
                ),
        ),
        selectionBar(selected, shown),
    );
}

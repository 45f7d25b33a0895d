// Plans changes to the configuration that take more than one edit.
import { lockOf } from "./config.js";
import { chainOf, displaysOn, entryOf, groups, idOf, isOnline } from "./site-state.js";

/**
 * Lists displays in the file, as they must be to get a name or a place in a group. A chain that
 * lists any display is no longer scanned, so all that a scan has found there are listed together.
 * @param {string[]} paths
 * @returns {Edit[]}
 */
export function listingEdits(paths) {
    if (lockOf("chain.displays")) return [];
    return [...new Set(paths.map(chainOf))]
        .flatMap(displaysOn)
        .filter((path) => !entryOf(path))
        .map((path) => ({ op: "add", chain: chainOf(path), display: idOf(path), value: {} }));
}

/** The groups that hold any of these displays. @param {string[]} paths */
export function groupsWith(paths) {
    return groups().filter(({ displays }) => displays.some((path) => paths.includes(path)));
}

/**
 * A wall with a gap is no wall, so it stays as a plain group.
 * @param {Group} group
 * @param {string[]} leaving
 * @returns {Edit[]}
 */
function shrinkingEdits({ name: group, displays, wall }, leaving) {
    const value = displays.filter((path) => !leaving.includes(path));
    if (value.length === 0) return [{ op: "remove", group }];
    /** @type {Edit} */
    const members = { op: "set", group, key: "displays", value };
    return wall ? [{ op: "remove", group, key: "wall" }, members] : [members];
}

/** @param {string[]} paths */
function ungroupingEdits(paths) {
    return groupsWith(paths).flatMap((group) => shrinkingEdits(group, paths));
}

/** @param {string} path @returns {Edit[]} */
export function displayRemovalEdits(path) {
    const chain = chainOf(path);
    const display = idOf(path);
    // A scan would find one that still answers again, so the others are listed instead.
    const others = isOnline(path)
        ? listingEdits([path]).filter((edit) => edit.display !== display)
        : [];
    const edits = [...ungroupingEdits([path]), ...others];
    return entryOf(path) ? [...edits, { op: "remove", chain, display }] : edits;
}

/** @param {string} chain @returns {Edit[]} */
export function chainRemovalEdits(chain) {
    return [...ungroupingEdits(displaysOn(chain)), { op: "remove", chain }];
}

// Which wall a display shows, where it is a member of several.
import { conclusionOf, groupPath, groups, wallsWith } from "./site-state.js";

/** @typedef {Pick<Group, "displays" | "wall">} Layout */

/** @param {Group} group */
function useOf(group) {
    return group.wall && conclusionOf(groupPath(group.name), "wall");
}

/**
 * The displays that show a wall. One that is partly taken has lost those of the complete walls.
 * @param {Group} group
 */
function displaysShowing(group) {
    if (useOf(group) === "in_use") return group.displays;
    if (useOf(group) !== "partly_taken") return [];
    /** @param {string} path */
    const isTaken = (path) => wallsWith(path).some((other) => useOf(other) === "in_use");
    return group.displays.filter((path) => !isTaken(path));
}

/**
 * Whether a display shows the same part of the picture in both layouts.
 * @param {string} path
 * @param {Layout} one
 * @param {Layout} other
 */
function hasSamePlace(path, one, other) {
    const isSameSize =
        one.wall?.columns === other.wall?.columns && one.wall?.rows === other.wall?.rows;
    return isSameSize && one.displays.indexOf(path) === other.displays.indexOf(path);
}

/** @param {string} name */
function groupsExcept(name) {
    return groups().filter((group) => group.name !== name);
}

/**
 * The other walls that would lose some of their displays, but not all, if this wall came on.
 * @param {string} name of the wall; empty if it is not saved yet
 * @param {Layout} layout
 * @returns {{ group: Group, lost: string[] }[]}
 */
export function wallsBrokenBy(name, layout) {
    return groupsExcept(name).flatMap((group) => {
        const showing = displaysShowing(group);
        const lost = showing.filter(
            (path) => layout.displays.includes(path) && !hasSamePlace(path, layout, group),
        );
        return lost.length > 0 && lost.length < showing.length ? [{ group, lost }] : [];
    });
}

/**
 * Of the displays that leave a wall, those that are to show the whole picture: all that do not show
 * another wall.
 * @param {string} name of the wall
 * @param {string[]} leaving
 */
export function displaysToRelease(name, leaving) {
    const inOtherWalls = new Set(groupsExcept(name).flatMap(displaysShowing));
    return leaving.filter((path) => !inOtherWalls.has(path));
}

// Works out the edits for those changes to the configuration that take more than one.
import { lockOf } from "./config.js";
import { chainOf, configEntryOf, displaysOn, groupsWith, idOf, isOnline } from "./site-state.js";

/**
 * Lists displays in the file, as they must be to get a name or a place in a group. A chain that
 * lists any display is no longer scanned, so all that a scan has found there are listed together.
 * @param {string[]} paths
 * @returns {Edit[]}
 */
export function listingEdits(paths) {
    if (lockOf("chain.displays")) return [];
    const chainNames = [...new Set(paths.map(chainOf))];
    return chainNames
        .flatMap(displaysOn)
        .filter((path) => !configEntryOf(path))
        .map((path) => ({ op: "add", chain: chainOf(path), display: idOf(path), value: {} }));
}

/**
 * Takes displays out of their groups. A group that is left empty goes. A wall with a gap is no
 * wall, so it stays as a plain group.
 * @param {string[]} paths
 * @returns {Edit[]}
 */
function ungroupingEdits(paths) {
    /** @type {Edit[]} */
    const edits = [];
    for (const { name: group, displays, wall } of groupsWith(paths)) {
        const staying = displays.filter((path) => !paths.includes(path));
        if (staying.length === 0) {
            edits.push({ op: "remove", group });
            continue;
        }
        if (wall) edits.push({ op: "remove", group, key: "wall" });
        edits.push({ op: "set", group, key: "displays", value: staying });
    }
    return edits;
}

/**
 * @param {string} path
 * @returns {Edit[]}
 */
export function displayRemovalEdits(path) {
    const display = idOf(path);
    const edits = ungroupingEdits([path]);
    // A scan would find a display that still answers again. Listing the others ends the scans.
    if (isOnline(path))
        edits.push(...listingEdits([path]).filter((edit) => edit.display !== display));
    if (configEntryOf(path)) edits.push({ op: "remove", chain: chainOf(path), display });
    return edits;
}

/**
 * @param {string} chain
 * @returns {Edit[]}
 */
export function chainRemovalEdits(chain) {
    return [...ungroupingEdits(displaysOn(chain)), { op: "remove", chain }];
}

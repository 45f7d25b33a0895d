// The question that is asked before one wall takes displays from another.
import { countLabel } from "../core/labels.js";
import { groupAt, nameOf, titleOf } from "../core/site-state.js";
import { wallsBrokenBy } from "../core/walls.js";
import { askToConfirm } from "./dialog.js";

/** @import { Layout } from "../core/walls.js" */

const MOST_NAMES_LISTED = 4;

/** @param {{ group: Group, lost: string[] }} loss */
function lossText({ group, lost }) {
    const names =
        lost.length > MOST_NAMES_LISTED
            ? countLabel(lost.length, "display")
            : lost.map(nameOf).join(", ");
    return `${titleOf(group)} is in use. It would lose ${names}, and show an incomplete picture.`;
}

/**
 * Asks only if the layout would leave another wall partly broken.
 * @param {string} name of the wall; empty if it is not saved yet
 * @param {Layout} layout
 * @returns {Promise<boolean>} whether to go on
 */
export async function mayApplyLayout(name, layout) {
    const losses = wallsBrokenBy(name, layout);
    if (losses.length === 0) return true;
    const titles = losses.map(({ group }) => titleOf(group)).join(" and ");
    const consequence = losses.map(lossText).join(" ");
    return askToConfirm(`Take displays from ${titles}?`, consequence, "Take the displays");
}

/**
 * Like `mayApplyLayout`, for a wall as it is saved. It is true for any other device.
 * @param {string} path
 */
export async function maySwitchOnWall(path) {
    const group = groupAt(path);
    return !group?.wall || mayApplyLayout(group.name, group);
}

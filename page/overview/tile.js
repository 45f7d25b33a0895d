// A display's tile, and a wall of tiles.
import { phaseLabel } from "../core/labels.js";
import { effect } from "../core/reactive.js";
import { idOf, nameOf } from "../core/site-state.js";
import { summaryOf, troubleOf } from "../core/trouble.js";
import { h, when } from "../ui/dom.js";
import { itemCheckbox, link } from "../ui/widgets.js";

/** @import { Signal } from "../core/reactive.js" */
/** @import { Trouble } from "../core/trouble.js" */

/** @param {Trouble} trouble */
function troubleParagraph({ cause, advice, isSevere }) {
    const className = isSevere ? "trouble bad" : "trouble";
    return h("p", className, h("strong", "", cause), " ", h("span", "", advice));
}

/** @param {Trouble | undefined} trouble */
function toneOf(trouble) {
    if (!trouble) return "";
    return trouble.isSevere ? "bad" : "warn";
}

/**
 * There may be a thousand tiles, so one effect fills in all of a tile's parts.
 * @param {string} path
 * @param {Signal<string[]>} selected
 */
export function tile(path, selected) {
    const title = link(path, "", "name");
    const checkbox = itemCheckbox(selected, path);
    const source = h("p", "showing");
    const status = h("span");
    const foot = h("p", "foot", status, h("span", "id", `ID ${idOf(path)}`));
    const item = h(
        "li",
        { "data-path": path },
        title,
        h("label", "choice", checkbox),
        source,
        foot,
    );
    effect(() => {
        const { name, phase, showing, trouble } = summaryOf(path);
        item.className = `tile ${phase} ${toneOf(trouble)}`;
        title.textContent = name;
        checkbox.ariaLabel = `Select ${name}`;
        source.textContent = showing;
        status.className = `badge ${phase}`;
        status.textContent = phaseLabel(phase);
        // The paragraph about trouble, if there is one, stands between the source and the foot.
        if (source.nextSibling !== foot) source.nextSibling?.remove();
        if (trouble) source.after(troubleParagraph(trouble));
    });
    return item;
}

/**
 * The tiles of a wall may be tiny, so their trouble is spelt out below the wall.
 * @param {string[]} members row by row
 * @param {number} columns
 * @param {Signal<string[]>} selected
 */
export function wallOfTiles(members, columns, selected) {
    function namedTroubles() {
        return members.flatMap((path) => {
            const trouble = troubleOf(path);
            return trouble ? [{ ...trouble, cause: `${nameOf(path)}: ${trouble.cause}.` }] : [];
        });
    }
    const tiles = members.map((path) => tile(path, selected));
    return h(
        "div",
        "stack",
        h("ul", { class: "wall", "--columns": columns }, tiles),
        when(namedTroubles, (troubles) => troubles.map(troubleParagraph)),
    );
}

// A display's tile, and a wall of tiles.
import { phaseLabel } from "../core/labels.js";
import { memberCountsOf, problemsOf, toneOf } from "../core/problems.js";
import { effect, onCleanup, scope } from "../core/reactive.js";
import { idOf } from "../core/site-state.js";
import { summaryOf } from "../core/summary.js";
import { h, when } from "../ui/dom.js";
import { problemView, problemViews, setupHintView } from "../ui/problem-views.js";
import { itemCheckbox, link } from "../ui/widgets.js";

/** @import { Signal } from "../core/reactive.js" */

/**
 * A tile's problems and its hint. Of a dead port it has only the kind, as its chain tells the rest.
 * @param {string} path
 */
function fullRemarks(path) {
    const problems = () =>
        summaryOf(path).problems.map((problem) =>
            problem.path === path ? problem : { path, kind: problem.kind },
        );
    const setupHint = when(() => summaryOf(path).setupHint, setupHintView);
    return h("div", "remarks", problemViews(problems, {}), setupHint);
}

/**
 * The tiles of a wall may be tiny, so each has only the kind of its gravest problem.
 * @param {string} path
 */
function briefRemarks(path) {
    const kind = when(
        () => summaryOf(path).problems[0]?.kind,
        (kind) => problemView({ path, kind }, {}),
    );
    return h("div", "remarks", kind);
}

/**
 * There may be a thousand tiles, so one effect fills in all of a tile's parts, and the remarks
 * are built only when the tile first has any.
 * @param {string} path
 * @param {Signal<string[]>} selected
 * @param {(path: string) => Element} [buildRemarks]
 */
export function tile(path, selected, buildRemarks = fullRemarks) {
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
    /** @type {{ value: Element, end: () => void } | undefined} */
    let remarks;
    onCleanup(() => remarks?.end());
    effect(() => {
        const { name, phase, isPhaseAsLastSet, showing, problems, setupHint } = summaryOf(path);
        item.className = `tile ${phase} ${toneOf(problems)}`;
        title.textContent = name;
        checkbox.ariaLabel = `Select ${name}`;
        source.textContent = showing;
        status.className = `badge ${phase}`;
        status.textContent = phaseLabel(phase) + (isPhaseAsLastSet ? ", as last set" : "");
        if (remarks || (problems.length === 0 && !setupHint)) return;
        remarks = scope(() => buildRemarks(path));
        source.after(remarks.value);
    });
    return item;
}

/**
 * A wall's tiles, with its problems spelt out below them.
 * @param {string} path of the wall
 * @param {string[]} members row by row
 * @param {number} columns
 * @param {Signal<string[]>} selected
 */
export function wallOfTiles(path, members, columns, selected) {
    const tiles = members.map((member) => tile(member, selected, briefRemarks));
    const className = () => (memberCountsOf(path).withProblem > 0 ? "wall has-problem" : "wall");
    return h(
        "div",
        "stack",
        h("ul", { class: className, "--columns": columns }, tiles),
        problemViews(() => problemsOf(path), { isNamed: true }),
    );
}

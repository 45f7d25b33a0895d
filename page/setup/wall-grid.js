// The wall builder's grid, in which displays are placed. One display is selected, and blinks. A tap
// on a place puts that display there, and selects the next one.
import { identify } from "../core/commands.js";
import { statusLabel } from "../core/labels.js";
import { derived, signal } from "../core/reactive.js";
import {
    addressOf,
    displays,
    idOf,
    infoOf,
    nameOf,
    propertiesOf,
    titleOf,
    wallsWith,
} from "../core/site-state.js";
import { createFeedback } from "../ui/action-feedback.js";
import { each, h, when } from "../ui/dom.js";
import { button, hint } from "../ui/widgets.js";

/** @typedef {{ columns: number, rows: number }} GridSize */

/**
 * Whether a display can be part of a wall. A display whose model is not known yet counts as able.
 * @param {string} path
 */
export function canJoinWall(path) {
    return !infoOf(path)?.model || propertiesOf(path).wall_position !== undefined;
}

/**
 * The names of a grid's places, row by row. Displays are kept by these names, and so stay in their
 * row and column when the size changes.
 * @param {GridSize} size
 */
function placesOf({ columns, rows }) {
    const places = [];
    for (let row = 1; row <= rows; row++) {
        for (let column = 1; column <= columns; column++)
            places.push(`Row ${row}, column ${column}`);
    }
    return places;
}

/**
 * @param {string} place
 * @param {() => string} path of the display in this place, or empty
 * @param {() => string} status how applying the wall ended for that display, or empty
 * @param {() => void} onTap
 */
function placeButton(place, path, status, onTap) {
    function caption() {
        if (status()) return statusLabel(status());
        return path() ? `ID ${idOf(path())}` : "";
    }
    function className() {
        const classes = path() ? ["placed"] : [];
        if (status()) classes.push(status() === "ok" ? "good" : "bad");
        return classes.join(" ");
    }
    const content = [
        h("span", "visually-hidden", `${place}: `),
        h("strong", "", () => (path() ? nameOf(path()) : "Empty")),
        h("small", "", caption),
    ];
    return button(content, onTap, { class: className });
}

/**
 * @param {object} wall
 * @param {() => string} wall.groupName
 * @param {() => GridSize} wall.size
 * @param {string[]} wall.initialMembers row by row
 * @param {() => Record<string, string> | undefined} wall.statuses of the last apply, by display
 * @returns {{ members: () => string[], view: Node[] }} `members` has "" for each empty place
 */
export function wallGrid({ groupName, size, initialMembers, statuses }) {
    const feedback = createFeedback();
    const places = derived(() => placesOf(size()));
    const pathByPlace = signal(
        Object.fromEntries(places().map((place, index) => [place, initialMembers[index]])),
    );
    /** @param {string} place */
    const pathAt = (place) => pathByPlace.get()[place] ?? "";
    const members = derived(() => places().map(pathAt));
    const emptyCount = () => members().filter((path) => !path).length;
    const unplaced = derived(() =>
        displays().filter((path) => canJoinWall(path) && !members().includes(path)),
    );
    const selected = signal("");
    /** @param {string} path */
    const otherWallOf = (path) => wallsWith(path).find(({ name }) => name !== groupName());

    /** @param {string} path empty to select nothing */
    function select(path) {
        selected.set(path);
        feedback.run(async () => (path ? identify(path) : undefined));
    }

    /**
     * The next unplaced display that is in no other wall. After the last comes the first.
     * @param {string} path
     */
    function nextAfter(path) {
        const candidates = unplaced().filter((other) => other !== path && !otherWallOf(other));
        return candidates.find((other) => other > path) ?? candidates[0] ?? "";
    }

    /** @param {string} place */
    function onTap(place) {
        const path = selected.get();
        const displaced = pathAt(place);
        const fillsLastPlace = path !== "" && emptyCount() === 1;
        const others = Object.entries(pathByPlace.get()).filter(([, other]) => other !== path);
        pathByPlace.set({ ...Object.fromEntries(others), [place]: path });
        if (displaced) select(displaced);
        else if (fillsLastPlace) select("");
        else select(nextAfter(path));
    }

    /** @param {string} place */
    function buildPlace(place) {
        const path = () => pathAt(place);
        const status = () => statuses()?.[path()] ?? "";
        return placeButton(place, path, status, () => onTap(place));
    }

    /** @param {string} path */
    function unplacedButton(path) {
        const otherWall = otherWallOf(path);
        const isSelected = () => selected.get() === path;
        const content = [
            h("strong", "", () => nameOf(path)),
            h("small", "", addressOf(path), otherWall && `, in ${titleOf(otherWall)}`),
        ];
        return button(content, () => select(path), {
            "aria-pressed": isSelected,
            "aria-busy": () => isSelected() && feedback.isBusy(),
        });
    }

    function instruction() {
        if (selected.get()) {
            return (
                "Which display blinked, or showed its menu? Tap its place, " +
                `as seen from the front, to put ${nameOf(selected.get())} there.`
            );
        }
        if (emptyCount() === 0) return "All are placed. Tap one to move it.";
        return "Tap a display below to make it blink, and then tap its place.";
    }

    const view = [
        // The grid comes first, so that it does not move under the finger when the rest changes.
        h(
            "div",
            { class: "wall places", "--columns": () => size().columns },
            each(places, buildPlace),
        ),
        h("p", { role: "status" }, instruction),
        h("div", "chips", each(unplaced, unplacedButton)),
        when(
            () => unplaced().length < emptyCount(),
            () => hint("There are more places than displays with a wall function."),
        ),
        feedback.note,
    ];
    return { members, view };
}

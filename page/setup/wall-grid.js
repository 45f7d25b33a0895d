// Places displays in a wall's grid. One is in hand and blinks; a tap on its place puts it there,
// and takes up the next.
import { identify } from "../core/commands.js";
import { groupsWith } from "../core/config-edits.js";
import { statusText } from "../core/labels.js";
import { derived, signal } from "../core/reactive.js";
import {
    addressOf,
    displays,
    idOf,
    infoOf,
    nameOf,
    propertiesOf,
    titleOf,
} from "../core/site-state.js";
import { button, each, h, hint, outcome, when } from "../ui/kit.js";

/** @typedef {{ columns: number, rows: number }} Size */

/** One whose model is not known yet may be able to. @param {string} path */
export function canTile(path) {
    return !infoOf(path)?.model || propertiesOf(path).wall_position !== undefined;
}

/** The places of a grid, row by row. Their names hold when its size changes. @param {Size} size */
function placesOf({ columns, rows }) {
    return Array.from(
        { length: columns * rows },
        (_, at) => `Row ${Math.floor(at / columns) + 1}, column ${(at % columns) + 1}`,
    );
}

/**
 * @param {() => string} name of the wall's group
 * @param {() => Size} size
 * @param {string[]} initial row by row
 * @param {() => Record<string, string> | undefined} results by display
 */
export function placing(name, size, initial, results) {
    const report = outcome();
    const places = derived(() => placesOf(size()));
    const placed = signal(Object.fromEntries(places().map((place, at) => [place, initial[at]])));
    const members = derived(() => places().map((place) => placed.get()[place] ?? ""));
    const unplaced = derived(() =>
        displays().filter((path) => canTile(path) && !members().includes(path)),
    );
    const inHand = signal("");
    /** @param {string} path */
    const otherWall = (path) =>
        groupsWith([path]).find((group) => group.wall && group.name !== name());

    /** @param {string} path */
    function takeUp(path) {
        inHand.set(path);
        report.run(async () => (path ? identify(path) : undefined));
    }

    /** @param {string} place */
    function tap(place) {
        const [path, displaced] = [inHand.get(), placed.get()[place]];
        const others = Object.entries(placed.get()).filter(([, other]) => other !== path);
        const isLast = members().filter((member) => !member).length === 1;
        placed.set({ ...Object.fromEntries(others), [place]: path });
        const waiting = unplaced().filter((other) => other !== path && !otherWall(other));
        const next = waiting.find((other) => other > path) ?? waiting[0] ?? "";
        takeUp(displaced || (path && isLast ? "" : next));
    }

    /** @param {string} place */
    function cell(place) {
        const path = () => placed.get()[place] ?? "";
        const status = () => results()?.[path()] ?? "";
        const content = [
            h("span", "unseen", `${place}: `),
            h("strong", "", () => (path() ? nameOf(path()) : "Empty")),
            h("small", "", () => statusText(status()) || (path() && `ID ${idOf(path())}`)),
        ];
        const style = () =>
            `${path() ? "placed" : ""} ${status() && (status() === "ok" ? "good" : "bad")}`;
        return button(content, () => tap(place), { class: style });
    }

    /** @param {string} path */
    function chip(path) {
        return button(
            [
                h("strong", "", () => nameOf(path)),
                h(
                    "small",
                    "",
                    addressOf(path),
                    otherWall(path) && `, in ${titleOf(otherWall(path))}`,
                ),
            ],
            () => takeUp(path),
            {
                "aria-pressed": () => inHand.get() === path,
                "aria-busy": () => inHand.get() === path && report.busy(),
            },
        );
    }

    function instruction() {
        if (inHand.get())
            return `Which display blinked, or showed its menu? Tap its place, as seen from the front, to put ${nameOf(inHand.get())} there.`;
        if (members().every(Boolean)) return "All are placed. Tap one to move it.";
        return "Tap a display below to make it blink, and then tap its place.";
    }

    const view = [
        // First, so that it does not move under the finger.
        h("div", { class: "wall places", "--columns": () => size().columns }, each(places, cell)),
        h("p", { role: "status" }, instruction),
        h("div", "ports", each(unplaced, chip)),
        when(
            () => unplaced().length < members().filter((member) => !member).length,
            () => hint("There are more places than displays with a wall function."),
        ),
        report.note,
    ];
    return { members, view };
}

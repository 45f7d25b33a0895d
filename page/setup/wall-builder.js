// The wall builder's screen: a size, a place for each display, and the bezels.
import { setValues, setValuesOnEach } from "../core/commands.js";
import { saveEdits } from "../core/config.js";
import { listingEdits } from "../core/config-edits.js";
import { signal } from "../core/reactive.js";
import {
    displays,
    groupNamed,
    groupNames,
    groupPath,
    nameOf,
    phaseOf,
    titleOf,
} from "../core/site-state.js";
import { displaysToRelease } from "../core/walls.js";
import { actionButton, actionForm, createFeedback } from "../ui/action-feedback.js";
import { readOnlyNotice } from "../ui/bridge-status.js";
import { h, when } from "../ui/dom.js";
import { mayApplyLayout } from "../ui/wall-question.js";
import { card, field, heading, hint, input, link, notice } from "../ui/widgets.js";
import { canJoinWall, wallGrid } from "./wall-grid.js";

/** @import { Signal } from "../core/reactive.js" */
/** @import { GridSize } from "./wall-grid.js" */

/** @typedef {{ title: string, displays: string[], wall: Wall }} WallDesign */

const LARGEST_SIDE = 10;
const DESIGN_KEYS = /** @type {const} */ (["title", "displays", "wall"]);

/**
 * @param {Group | undefined} group undefined if the wall is new
 * @param {WallDesign} design
 * @returns {Edit[]}
 */
function wallEdits(group, design) {
    const { title, displays, wall } = design;
    if (!group)
        return [...listingEdits(displays), { op: "add", group: title, value: { displays, wall } }];
    const before = { ...group, title: titleOf(group) };
    const changedKeys = DESIGN_KEYS.filter(
        (key) => JSON.stringify(design[key]) !== JSON.stringify(before[key]),
    );
    if (changedKeys.length === 0) return [];
    /** @type {Edit[]} */
    const edits = changedKeys.map((key) => ({
        op: "set",
        group: group.name,
        key,
        value: design[key],
    }));
    return [...listingEdits(displays), ...edits];
}

/**
 * The displays that the design takes out of a wall, unless they show another wall.
 * @param {Group | undefined} group undefined if the wall is new
 * @param {WallDesign} design
 */
function departingDisplays(group, design) {
    if (!group?.wall) return [];
    const leaving = group.displays.filter((path) => !design.displays.includes(path));
    return displaysToRelease(group.name, leaving);
}

/**
 * Sends a saved wall's layout to its displays. Those that have left it go back to a whole picture.
 * @param {string} name
 * @param {string[]} departed
 */
async function applyWall(name, departed) {
    const applied = await setValues(groupPath(name), { video_wall: "ON" });
    const { details } = await setValuesOnEach(departed, { video_wall: "OFF" });
    const failed = departed.filter((path) => details?.[path] !== "ok");
    if (failed.length === 0) return applied;
    const names = failed.map(nameOf).join(", ");
    return {
        ...applied,
        remark: `The wall is saved, but ${names} left it and may still show a tile.`,
    };
}

/**
 * @param {string} label
 * @param {Signal<GridSize>} size
 * @param {keyof GridSize} side
 */
function sideField(label, size, side) {
    const options = Array.from({ length: LARGEST_SIDE }, (_, index) => h("option", "", index + 1));
    const onchange = () => size.set({ ...size.get(), [side]: Number(select.value) });
    const select = h("select", { value: size.get()[side], onchange }, options);
    return field(label, select);
}

/** @param {number | undefined} value */
function bezelInput(value) {
    return input({ type: "number", min: 0, value, placeholder: "As it is" });
}

/** @param {HTMLInputElement} box */
function numberIn(box) {
    return box.value === "" ? undefined : box.valueAsNumber;
}

/** A display that is off neither blinks nor takes a layout. */
function displaysOffNotice() {
    const feedback = createFeedback();
    const offDisplays = () =>
        displays().filter((path) => canJoinWall(path) && phaseOf(path) === "off");
    const switchOn = () => setValuesOnEach(offDisplays(), { power: "ON" });
    return [
        when(
            () => offDisplays().length > 0,
            () =>
                notice(
                    "warn",
                    "Some displays are off, and cannot blink.",
                    actionButton("Switch them on", feedback, switchOn),
                ),
        ),
        feedback.note,
    ];
}

/** @param {string} name of the wall's group. For a new wall it is empty until the first save. */
export function wallBuilderScreen(name) {
    const initial = groupNamed(name);
    const feedback = createFeedback("The wall is saved, and every display has taken its place.");
    const size = signal({ columns: initial?.wall?.columns ?? 2, rows: initial?.wall?.rows ?? 2 });
    const grid = wallGrid({
        groupName: () => name,
        size: size.get,
        initialMembers: initial?.wall ? initial.displays : [],
        statuses: () => feedback.result()?.details,
    });
    const defaultTitle = groupNamed("video-wall") ? "" : "Video wall";
    const title = input({ required: true, value: titleOf(initial) || defaultTitle });
    const horizontalBezel = bezelInput(initial?.wall?.bezel_horizontal);
    const verticalBezel = bezelInput(initial?.wall?.bezel_vertical);

    /** @returns {Promise<Result | undefined>} */
    async function saveAndApply() {
        if (grid.members().includes(""))
            return { status: "invalid", error: "Give every place a display first" };
        const wall = {
            ...size.get(),
            bezel_horizontal: numberIn(horizontalBezel),
            bezel_vertical: numberIn(verticalBezel),
        };
        const design = { title: title.value.trim(), displays: grid.members(), wall };
        if (!(await mayApplyLayout(name, design))) return undefined;
        const namesBefore = groupNames();
        const departed = departingDisplays(groupNamed(name), design);
        const saved = await saveEdits(() => wallEdits(groupNamed(name), design));
        if (saved.status !== "ok") return saved;
        // The bridge derives a new group's name from its title.
        if (!groupNamed(name))
            name = groupNames().find((other) => !namesBefore.includes(other)) ?? "";
        return applyWall(name, departed);
    }

    return h(
        "div",
        "screen",
        link("setup", "Set-up", "back"),
        heading("Wall builder"),
        readOnlyNotice(),
        card(
            "Layout",
            h(
                "div",
                "fields",
                sideField("Columns", size, "columns"),
                sideField("Rows", size, "rows"),
            ),
            displaysOffNotice(),
            grid.view,
        ),
        card(
            "Name and bezels",
            hint(
                "Raise a bezel until a diagonal line runs straight across the seams, " +
                    "applying each time.",
            ),
            actionForm(
                { submitLabel: "Save and apply", feedback, action: saveAndApply },
                field("Name of the wall", title),
                field("Horizontal bezel", horizontalBezel),
                field("Vertical bezel", verticalBezel),
            ),
        ),
    );
}

// The wall builder: a size, a place for each display, and the bezels.
import { set, setEach } from "../core/commands.js";
import { edit } from "../core/config.js";
import { groupsWith, listingEdits } from "../core/config-edits.js";
import { signal } from "../core/reactive.js";
import {
    displays,
    groupNamed,
    groups,
    nameOf,
    namesOf,
    phaseOf,
    titleOf,
} from "../core/site-state.js";
import {
    card,
    field,
    h,
    heading,
    hint,
    input,
    link,
    notice,
    outcome,
    readOnlyNotice,
    taskButton,
    taskForm,
    when,
} from "../ui/kit.js";
import { canTile, placing } from "./wall-grid.js";

const LARGEST_SIDE = 10;

/** @typedef {{ title: string, displays: string[], wall: Wall }} Design */

/** @param {Group | undefined} group @param {Design} design @returns {Edit[]} */
function wallEdits(group, { title, displays, wall }) {
    if (!group)
        return [...listingEdits(displays), { op: "add", group: title, value: { displays, wall } }];
    const before = { title: titleOf(group), displays: group.displays, wall: group.wall };
    const changed = Object.entries({ title, displays, wall }).filter(
        ([key, value]) => JSON.stringify(value) !== JSON.stringify(Reflect.get(before, key)),
    );
    /** @type {Edit[]} */
    const edits = changed.map(([key, value]) => ({ op: "set", group: group.name, key, value }));
    return edits.length > 0 ? [...listingEdits(displays), ...edits] : [];
}

/** @param {string} name @param {string[]} former those that have left it go back to a whole picture */
async function apply(name, former) {
    const left = former.filter((path) => !groupsWith([path]).some(({ wall }) => wall));
    const applied = await set(`group/${name}`, { video_wall: "ON" });
    const { details } = await setEach(left, { video_wall: "OFF" });
    const stuck = left.filter((path) => details?.[path] !== "ok").map(nameOf);
    const remark = `The wall is saved, but ${stuck.join(", ")} left it and may still show a tile.`;
    return stuck.length > 0 ? { ...applied, remark } : applied;
}

/** @param {string} text @param {number} value @param {(count: number) => void} onChange */
function sideChoice(text, value, onChange) {
    const counts = Array.from({ length: LARGEST_SIDE }, (_, at) => h("option", "", at + 1));
    const choice = h("select", { value, onchange: () => onChange(Number(choice.value)) }, counts);
    return field(text, choice);
}

/** @param {number | undefined} value */
function bezelBox(value) {
    const box = input({ type: "number", min: 0, value, placeholder: "As it is" });
    return { box, read: () => (box.value === "" ? undefined : box.valueAsNumber) };
}

/** A display that is off neither blinks nor takes a layout. */
function offNotice() {
    const report = outcome();
    const off = () => displays().filter((path) => canTile(path) && phaseOf(path) === "off");
    const switchOn = () => setEach(off(), { power: "ON" });
    return [
        when(
            () => off().length > 0,
            () =>
                notice(
                    "warn",
                    "Some displays are off, and cannot blink.",
                    taskButton("Switch them on", report, switchOn),
                ),
        ),
        report.note,
    ];
}

/** @param {string} existing the group's name, or empty for a new one */
export function wallBuilder(existing) {
    let name = existing;
    const start = groupNamed(name);
    const report = outcome("The wall is saved, and every display has taken its place.");
    const size = signal({ columns: start?.wall?.columns ?? 2, rows: start?.wall?.rows ?? 2 });
    const grid = placing(
        () => name,
        size.get,
        start?.wall ? start.displays : [],
        () => report.result()?.details,
    );
    const title = input({
        required: true,
        value: titleOf(start) || (groupNamed("video-wall") ? "" : "Video wall"),
    });
    const horizontal = bezelBox(start?.wall?.bezel_horizontal);
    const vertical = bezelBox(start?.wall?.bezel_vertical);

    /** @returns {Promise<Result>} */
    async function saveAndApply() {
        if (!grid.members().every(Boolean))
            return { status: "invalid", error: "Give every place a display first" };
        const wall = {
            ...size.get(),
            bezel_horizontal: horizontal.read(),
            bezel_vertical: vertical.read(),
        };
        const design = { title: title.value.trim(), displays: grid.members(), wall };
        const before = namesOf(groups());
        const old = groupNamed(name);
        const saved = await edit(() => wallEdits(groupNamed(name), design));
        if (saved.status !== "ok") return saved;
        // The bridge derives a new group's name from its title.
        if (!groupNamed(name))
            name = groups().find((group) => !before.includes(group.name))?.name ?? "";
        return apply(name, old?.wall ? old.displays : []);
    }

    const { columns, rows } = size.get();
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
                sideChoice("Columns", columns, (columns) => size.set({ ...size.get(), columns })),
                sideChoice("Rows", rows, (rows) => size.set({ ...size.get(), rows })),
            ),
            ...offNotice(),
            ...grid.view,
        ),
        card(
            "Name and bezels",
            hint(
                "Raise a bezel until a diagonal line runs straight across the seams, applying each time.",
            ),
            taskForm(
                { submit: "Save and apply", report, work: saveAndApply },
                field("Name of the wall", title),
                field("Horizontal bezel", horizontal.box),
                field("Vertical bezel", vertical.box),
            ),
        ),
    );
}

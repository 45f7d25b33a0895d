// A display or a group, with every property of its model.
import { backupCard } from "../backup/backup-card.js";
import { command, identify } from "../core/commands.js";
import { counted } from "../core/labels.js";
import * as site from "../core/site-state.js";
import { troubleOf } from "../core/trouble.js";
import {
    actions,
    card,
    either,
    h,
    heading,
    hint,
    link,
    notice,
    phaseBadge,
    taskButton,
    when,
} from "../ui/kit.js";
import { control } from "./property-control.js";
import { deviceOutcome } from "./property-state.js";
import { remote } from "./remote-pad.js";

/** @type {[string, RegExp][]} A property is in the first that fits its name. */
const SECTIONS = [
    ["Picture and sound", /^(power|source|signal|volume|mute|backlight|auto_adjust)$/],
    ["Video wall", /^(video_wall|wall_.+)$/],
    ["Cooling", /^(fan(_.+)?|(.+_)?temperature)$/],
    ["Ambient light", /^(auto_dimming|ambient_.+|illuminance)$/],
    ["Clock and timers", /^(clock|(on|off)_timer?)$/],
    ["Color", /^color_/],
    ["Other settings", /./],
];

/** @param {string} path @param {Record<string, Property>} properties */
function sections(path, properties) {
    const keys = properties.key?.type === "action" && properties.key.writable && properties.key;
    const usable = Object.entries(properties).filter(
        ([, property]) => property !== keys && (property.writable || property.type !== "action"),
    );
    const cards = SECTIONS.map((section) => {
        const controls = usable
            .filter(([name]) => SECTIONS.find(([, pattern]) => pattern.test(name)) === section)
            .map(([name, property]) => control(path, name, property));
        return controls.length > 0 && card(section[0], controls);
    });
    return [cards[0], keys && remote(path, keys.options ?? []), ...cards.slice(1)];
}

/** @param {string} path */
function facts(path) {
    const { model, area } = site.infoOf(path) ?? {};
    const group = site.groups().find(({ name }) => path === `group/${name}`);
    const own = group
        ? [counted(group.displays.length, "display")]
        : [site.addressOf(path), model && `model ${model}`];
    return [...own, area].filter(Boolean).join(" · ");
}

/** @param {string} name */
function members(name) {
    /** @param {string} path */
    const member = (path) =>
        h(
            "li",
            "control",
            link(path, () => site.nameOf(path)),
            phaseBadge(path),
        );
    return when(
        () => site.groupNamed(name),
        ({ displays, wall }) =>
            card(
                "Displays",
                h("ul", "", displays.map(member)),
                wall && link(`setup/wall/${name}`, "Change the wall's layout"),
            ),
    );
}

/** @param {string} path */
function present(path) {
    const report = deviceOutcome(path);
    const [first, name] = path.split("/");
    const isGroup = first === "group";
    return [
        heading(
            () => site.nameOf(path),
            h("div", "grow", phaseBadge(path)),
            actions(
                taskButton("Identify", report, () => identify(path)),
                taskButton("Read again", report, () => command(`${path}/get`)),
            ),
        ),
        hint(() => facts(path)),
        report.note,
        when(
            () => !isGroup && troubleOf(path),
            ({ cause, cure, grave }) => notice(grave ? "bad" : "warn", `${cause}.`, cure),
        ),
        h(
            "div",
            "cards",
            when(
                () => site.infoOf(path)?.properties,
                (properties) => sections(path, properties),
            ),
            isGroup ? members(name) : backupCard(path),
        ),
    ];
}

function absent() {
    return [
        heading("Not found"),
        hint("No such display or group is set up, or it has been removed."),
    ];
}

/** @param {string} path */
export function device(path) {
    const exists = () =>
        site.displays().includes(path) ||
        site.groups().some(({ name }) => path === `group/${name}`);
    return h(
        "div",
        "screen",
        link("", "All displays", "back"),
        either(exists, () => present(path), absent),
    );
}

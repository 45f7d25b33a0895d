// The screen of one display or group, with a control for every property of its model.
import { backupCard } from "../backup/backup-card.js";
import { identify, readValues } from "../core/commands.js";
import { problemsOf } from "../core/problems.js";
import { addressOf, displays, groupAt, infoOf, isGroupPath, nameOf } from "../core/site-state.js";
import { summaryOf } from "../core/summary.js";
import { actionButton } from "../ui/action-feedback.js";
import { either, h, when } from "../ui/dom.js";
import { healthBadge, memberCountsText, problemViews, setupHintView } from "../ui/problem-views.js";
import { buttonRow, card, heading, hint, link } from "../ui/widgets.js";
import { propertyControl } from "./property-control.js";
import { createDeviceFeedback } from "./property-state.js";
import { remoteCard } from "./remote-pad.js";

/** A property goes on the first card whose pattern fits its name. */
const CARDS = [
    {
        title: "Picture and sound",
        pattern: /^(power|source|signal|volume|mute|backlight|auto_adjust)$/,
    },
    { title: "Video wall", pattern: /^(video_wall|wall_.+)$/ },
    { title: "Cooling", pattern: /^(fan(_.+)?|(.+_)?temperature)$/ },
    { title: "Ambient light", pattern: /^(auto_dimming|ambient_.+|illuminance)$/ },
    { title: "Clock and timers", pattern: /^(clock|(on|off)_timer?)$/ },
    { title: "Color", pattern: /^color_/ },
    { title: "Other settings", pattern: /./ },
];

/** @param {string} name of a property */
function cardTitleFor(name) {
    return CARDS.find(({ pattern }) => pattern.test(name))?.title;
}

/**
 * @param {string} name
 * @param {Property} property
 */
function hasControl(name, property) {
    if (property.type !== "action") return true;
    // The property `key` gets the remote pad instead.
    return property.writable && name !== "key";
}

/**
 * The cards that have any control, and the remote pad after the first of CARDS.
 * @param {string} path
 * @param {Record<string, Property>} properties
 */
function propertyCards(path, properties) {
    const [firstCard, ...otherCards] = CARDS.map(({ title }) => {
        const controls = Object.entries(properties)
            .filter(
                ([name, property]) => hasControl(name, property) && cardTitleFor(name) === title,
            )
            .map(([name, property]) => propertyControl(path, name, property));
        return controls.length > 0 && card(title, controls);
    });
    const { key } = properties;
    const hasRemote = key?.type === "action" && key.writable;
    return [firstCard, hasRemote && remoteCard(path, key.options ?? []), ...otherCards];
}

/**
 * For example, "Lobby, ID 1 · model pa · Ground floor".
 * @param {string} path
 */
function subtitle(path) {
    const { model, area } = infoOf(path) ?? {};
    const facts = isGroupPath(path)
        ? [memberCountsText(path), area]
        : [addressOf(path), model && `model ${model}`, area];
    return facts.filter(Boolean).join(" · ");
}

/** @param {string} path of a display */
function memberRow(path) {
    const name = link(path, () => nameOf(path));
    return h("li", "control", name, healthBadge(path));
}

/** @param {string} path of a group */
function membersCard(path) {
    return when(
        () => groupAt(path),
        ({ name, displays, wall }) =>
            card(
                "Displays",
                h("ul", "", displays.map(memberRow)),
                wall && link(`setup/wall/${name}`, "Change the wall's layout"),
            ),
    );
}

/** @param {string} path */
function deviceContent(path) {
    const feedback = createDeviceFeedback(path);
    const isGroup = isGroupPath(path);
    return [
        heading(
            () => nameOf(path),
            h("div", "grow", healthBadge(path)),
            buttonRow(
                actionButton("Identify", feedback, () => identify(path)),
                actionButton("Read again", feedback, () => readValues(path)),
            ),
        ),
        hint(() => subtitle(path)),
        feedback.note,
        ...problemViews(() => problemsOf(path), { asNotice: true, isNamed: isGroup }),
        when(() => !isGroup && summaryOf(path).setupHint, setupHintView),
        h(
            "div",
            "cards",
            when(
                () => infoOf(path)?.properties,
                (properties) => propertyCards(path, properties),
            ),
            isGroup ? membersCard(path) : backupCard(path),
        ),
    ];
}

function notFoundContent() {
    return [
        heading("Not found"),
        hint("No such display or group is set up, or it has been removed."),
    ];
}

/** @param {string} path */
export function deviceScreen(path) {
    const exists = () => displays().includes(path) || groupAt(path) !== undefined;
    return h(
        "div",
        "screen",
        link("", "All displays", "back"),
        either(exists, () => deviceContent(path), notFoundContent),
    );
}

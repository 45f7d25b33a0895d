// Works out what would change if a display were given some settings.
import { infoOf, propertiesOf, stateOf } from "../core/site-state.js";
import { isSetting } from "./file-format.js";

/** @import { Settings } from "./file-format.js" */

/**
 * @typedef {object} Change
 * @property {string} name of the property
 * @property {Value | null} oldValue null if it is not known
 * @property {Value} newValue
 * @property {boolean} isSupported whether the display's model takes the new value
 */

/** A display's power and its place in a wall are its own. They are restored, but never copied. */
const NEVER_COPIED = ["power", "video_wall", "wall_columns", "wall_rows", "wall_position"];
const TIME_OF_DAY = /^([01]\d|2[0-3])(:[0-5]\d){2}$/;

/** @param {Settings} settings */
export function copyableSettings(settings) {
    const entries = Object.entries(settings).filter(([name]) => !NEVER_COPIED.includes(name));
    return Object.fromEntries(entries);
}

/**
 * @param {Property} property
 * @param {Value} value
 */
function accepts({ type, options = [], min = 0, max = 0 }, value) {
    if (typeof value === "number") {
        return type === "number" && Number.isInteger(value) && value >= min && value <= max;
    }
    if (type === "time") return TIME_OF_DAY.test(value);
    if (type === "switch") return value === "ON" || value === "OFF";
    return options.includes(value);
}

/**
 * Only a value that was just read counts as known. What the bridge remembers may be the value of
 * the panel that this one has replaced.
 * @param {string} path
 * @param {Settings} settings
 * @param {boolean} wasRead whether the display has just answered a read of all its values
 * @returns {Change[]} in the order to send them: a wall is switched on once its layout is set
 */
export function changesFor(path, settings, wasRead) {
    const properties = propertiesOf(path);
    const nameBySocket = new Map(Object.entries(infoOf(path)?.source_names ?? {}));
    /** @type {Change[]} */
    const changes = [];
    for (const [name, value] of Object.entries(settings)) {
        const property = properties[name];
        const sourceName = name === "source" ? nameBySocket.get(String(value)) : undefined;
        const newValue = sourceName || value;
        const isKnown = wasRead && property?.readable;
        const oldValue = isKnown ? (stateOf(path)[name] ?? null) : null;
        if (oldValue === newValue) continue;
        const isSupported =
            property !== undefined && isSetting(property) && accepts(property, newValue);
        changes.push({ name, oldValue, newValue, isSupported });
    }
    return [
        ...changes.filter(({ name }) => name !== "video_wall"),
        ...changes.filter(({ name }) => name === "video_wall"),
    ];
}

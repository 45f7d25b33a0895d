// What giving settings to a display would change.
import { infoOf, propertiesOf, stateOf } from "../core/site-state.js";
import { isSetting } from "./file-format.js";

/** What makes a display itself, and its place in a wall, is restored but never copied. */
const OWN = ["power", "video_wall", "wall_columns", "wall_rows", "wall_position"];

/** @param {Record<string, Value>} settings */
export function copyable(settings) {
    return Object.fromEntries(Object.entries(settings).filter(([name]) => !OWN.includes(name)));
}

/** @param {Property} property @param {Value} value */
function takes({ type, options = [], min = 0, max = 0 }, value) {
    if (typeof value === "number") {
        return type === "number" && Number.isInteger(value) && value >= min && value <= max;
    }
    if (type === "time") return /^([01]\d|2[0-3])(:[0-5]\d){2}$/.test(value);
    return (type === "switch" ? ["ON", "OFF"] : options).includes(value);
}

/**
 * Only a value that was just read counts as known. What the bridge remembers may be that of the
 * panel which this one has replaced.
 * @param {string} path
 * @param {Record<string, Value>} settings
 * @param {boolean} wasRead
 * @returns {Change[]} in the order to send them: a wall is switched on once its layout is set
 */
export function changesFor(path, settings, wasRead) {
    const properties = propertiesOf(path);
    const sourceNames = new Map(Object.entries(infoOf(path)?.source_names ?? {}));
    return Object.entries(settings)
        .map(([name, value]) => {
            const next = (name === "source" && sourceNames.get(String(value))) || value;
            const property = properties[name];
            const now = wasRead && property?.readable ? (stateOf(path)[name] ?? null) : null;
            return {
                name,
                now,
                next,
                fits: !!property && isSetting(property) && takes(property, next),
            };
        })
        .filter(({ now, next }) => now !== next)
        .sort((a, b) => Number(a.name === "video_wall") - Number(b.name === "video_wall"));
}

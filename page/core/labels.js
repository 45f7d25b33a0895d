// The API's names and values, as people read them.

const SPELLINGS = new Map([
    ["hdmi", "HDMI"],
    ["id", "ID"],
    ["pc", "PC"],
    ["av", "AV"],
    ["displayport", "DisplayPort"],
    ["dpms", "asleep (DPMS)"],
]);

const PROBLEM_LABELS = new Map([
    ["storage_failed", "Database problem"],
    ["clock_unset", "Clock not set"],
]);

const STATUS_LABELS = new Map([
    ["ok", "Done"],
    ["timeout", "No answer"],
    ["superseded", "Replaced by a newer command"],
    ["unavailable", "Port down"],
    ["lost", "Not known"],
]);

/** @param {string} text */
function capitalized(text) {
    return text.charAt(0).toUpperCase() + text.slice(1);
}

/**
 * For example, `color_hdmi_red_gain` becomes "Color HDMI red gain".
 * @param {string} name
 */
export function labelOf(name) {
    const words = name.split("_").map((word) => SPELLINGS.get(word) ?? word);
    return capitalized(words.join(" "));
}

/** @param {string} phase */
export function phaseLabel(phase) {
    return phase === "unknown" ? "Power unknown" : capitalized(phase);
}

/** @param {string} kind of a problem */
export function problemLabel(kind) {
    return PROBLEM_LABELS.get(kind) ?? labelOf(kind);
}

/** @param {string} status of a result */
export function statusLabel(status) {
    return STATUS_LABELS.get(status) ?? labelOf(status);
}

/**
 * @param {string} name of the property
 * @param {Property | undefined} property
 * @param {Value | null | undefined} value
 */
export function valueLabel(name, property, value) {
    if (value === null || value === undefined) return "Unknown";
    if (typeof value === "number") return `${value}\u00a0${property?.unit ?? ""}`.trim();
    if (property?.type === "switch") return labelOf(value.toLowerCase());
    // A source may have the user's own name, which is shown as it was typed.
    return name === "source" ? value : labelOf(value);
}

/**
 * For example, "1 display" or "2 displays".
 * @param {number} count
 * @param {string} noun
 */
export function countLabel(count, noun) {
    return count === 1 ? `${count} ${noun}` : `${count} ${noun}s`;
}

/** @type {Intl.DateTimeFormat | undefined} It is slow to make, so it is made at its first use. */
let timeFormat;

/**
 * A date and time in the browser's language and time zone.
 * @param {string} time in the form of RFC 3339
 */
export function timeLabel(time) {
    timeFormat ??= new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });
    return timeFormat.format(new Date(time));
}

/**
 * Gives one of the bridge's messages a capital letter and a full stop. A first word that is no
 * plain word, such as `mqtt.url` or `lobby/001`, keeps its spelling.
 * @param {string} message
 */
export function asSentence(message) {
    const text = /^[a-z]+ /.test(message) ? capitalized(message) : message;
    return /[.?!]$/.test(text) ? text : `${text}.`;
}

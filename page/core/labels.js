// The API's names and values, as people read them.

const SPELLINGS = new Map([
    ["hdmi", "HDMI"],
    ["pc", "PC"],
    ["av", "AV"],
    ["displayport", "DisplayPort"],
    ["dpms", "asleep (DPMS)"],
]);

const STATUSES = new Map([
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

/** @param {string} name such as `color_hdmi_red_gain` */
export function label(name) {
    const words = name.split("_").map((word) => SPELLINGS.get(word) ?? word);
    return capitalized(words.join(" "));
}

/** @param {string} phase */
export function phaseText(phase) {
    return phase === "unknown" ? "Power unknown" : capitalized(phase);
}

/** @param {string} status of a result */
export function statusText(status) {
    return STATUSES.get(status) ?? label(status);
}

/** @param {string} message from the bridge, which begins in lower case and has no full stop */
export function sentence(message) {
    const text = /^[a-z]+ /.test(message) ? capitalized(message) : message;
    return /[.?!]$/.test(text) ? text : `${text}.`;
}

/**
 * @param {string} name
 * @param {Property | undefined} property
 * @param {Value | null | undefined} value
 */
export function valueText(name, property, value) {
    if (value === null || value === undefined) return "Unknown";
    if (typeof value === "number") return `${value}\u00a0${property?.unit ?? ""}`.trim();
    if (property?.type === "switch") return label(value.toLowerCase());
    // A source may have the user's own name.
    return name === "source" ? value : label(value);
}

/** @param {number} number @param {string} noun */
export function counted(number, noun) {
    return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

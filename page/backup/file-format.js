// The file that holds one display's settings. docs/page.md describes its format.

import { groupsWith } from "../core/config-edits.js";
import { infoOf, nameOf, stateOf } from "../core/site-state.js";

const FORMAT = "sicp2mqtt-settings";
const VERSION = 1;
const LARGEST_BYTES = 1_000_000;
const TRY_ANOTHER = "Choose a file that Back up has saved";

/** Whether a value of it is worth keeping: a clock's is out of date at once. @param {Property} property */
export function isSetting({ type, writable }) {
    return writable && type !== "action" && type !== "clock";
}

/** Most of a wall's layout cannot be read, but the configuration has it. @param {string} path */
function layoutOf(path) {
    const group = groupsWith([path]).find(({ wall }) => wall);
    return new Map([
        ["wall_columns", group?.wall?.columns],
        ["wall_rows", group?.wall?.rows],
        ["wall_position", group && group.displays.indexOf(path) + 1],
        ["wall_edge_horizontal", group?.wall?.bezel_horizontal],
        ["wall_edge_vertical", group?.wall?.bezel_vertical],
    ]);
}

/**
 * A source is kept by its socket, since another display may give it another name.
 * @param {string} path
 * @returns {Backup & { unknown: string[] }}
 */
export function backupOf(path) {
    const { properties = {}, source_names = {}, model } = infoOf(path) ?? {};
    const names = Object.keys(properties).filter((name) => isSetting(properties[name]));
    const layout = layoutOf(path);
    /** @type {Record<string, Value>} */
    const settings = {};
    for (const name of names) {
        const value = stateOf(path)[name] ?? layout.get(name);
        if (value !== undefined) settings[name] = value;
    }
    const socket = Object.keys(source_names).find((key) => source_names[key] === settings.source);
    if (socket) settings.source = socket;
    const unknown = names.filter((name) => !Object.hasOwn(settings, name));
    return { name: nameOf(path), model, settings, unknown };
}

/** @param {string} path @param {Backup} backup */
export function fileText(path, { name, model, settings }) {
    const saved = new Date().toISOString();
    const file = { format: FORMAT, version: VERSION, saved, display: path, name, model, settings };
    return `${JSON.stringify(file, null, 2)}\n`;
}

/** @param {any} file @returns {string | undefined} */
function faultOf(file) {
    if (file?.format !== FORMAT)
        return `This is not a backup of a display's settings. ${TRY_ANOTHER}`;
    const { version, settings } = file;
    if (Number.isInteger(version) && version > VERSION) {
        return `This backup has format version ${version}, and this bridge reads version ${VERSION}. Upgrade the bridge`;
    }
    if (version !== VERSION)
        return `The backup is damaged: it has no valid version. ${TRY_ANOTHER}`;
    if (!settings || typeof settings !== "object" || Array.isArray(settings)) {
        return `The backup is damaged: it has no settings. ${TRY_ANOTHER}`;
    }
    const odd = Object.keys(settings).find(
        (name) => !["string", "number"].includes(typeof settings[name]),
    );
    if (odd === undefined) return undefined;
    return `The backup is damaged: its ${odd} is neither a number nor text. ${TRY_ANOTHER}`;
}

/**
 * @param {File} file
 * @returns {Promise<Backup | string>} or why it is refused
 */
export async function readBackup(file) {
    if (file.size > LARGEST_BYTES) return `This file is too large to be a backup. ${TRY_ANOTHER}`;
    try {
        const content = JSON.parse(await file.text());
        return faultOf(content) ?? content;
    } catch {
        return `This file is cut short, or is not JSON. ${TRY_ANOTHER}`;
    }
}

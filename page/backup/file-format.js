// Writes and reads the file that holds one display's settings. docs/page.md describes its format.
import { infoOf, nameOf, stateOf, wallsWith } from "../core/site-state.js";

/** @typedef {Record<string, Value>} Settings */
/** @typedef {{ name?: string, model?: string | null, settings: Settings }} Backup */

const FORMAT = "sicp2mqtt-settings";
const VERSION = 1;
const LARGEST_BYTES = 1_000_000;
const TRY_ANOTHER = "Choose a file that Back up has saved";

/**
 * Whether a property belongs in a backup. A clock does not, since its value is out of date at once.
 * @param {Property} property
 */
export function isSetting({ type, writable }) {
    return writable && type !== "action" && type !== "clock";
}

/**
 * Most of a wall's layout cannot be read from a display, but the configuration has it. The bezels
 * of the configuration are the properties `wall_edge_*`.
 * @param {string} path
 */
function configuredLayoutOf(path) {
    const group = wallsWith(path).at(0);
    return new Map([
        ["wall_columns", group?.wall?.columns],
        ["wall_rows", group?.wall?.rows],
        ["wall_position", group && group.displays.indexOf(path) + 1],
        ["wall_edge_horizontal", group?.wall?.bezel_horizontal],
        ["wall_edge_vertical", group?.wall?.bezel_vertical],
    ]);
}

/**
 * A display's settings, as far as the page knows them.
 * @param {string} path
 * @returns {Backup & { unknown: string[] }} `unknown` names the settings that are left out
 */
export function backupOf(path) {
    const { properties = {}, source_names: sourceNames = {}, model } = infoOf(path) ?? {};
    const names = Object.keys(properties).filter((name) => isSetting(properties[name]));
    const layout = configuredLayoutOf(path);
    /** @type {Settings} */
    const settings = {};
    for (const name of names) {
        const value = stateOf(path)[name] ?? layout.get(name);
        if (value !== undefined) settings[name] = value;
    }
    // A source is kept by its socket, since another display may give it another name.
    const socket = Object.keys(sourceNames).find((key) => sourceNames[key] === settings.source);
    if (socket) settings.source = socket;
    const unknown = names.filter((name) => !Object.hasOwn(settings, name));
    return { name: nameOf(path), model, settings, unknown };
}

/**
 * @param {string} path
 * @param {Backup} backup
 */
export function backupFileText(path, { name, model, settings }) {
    const saved = new Date().toISOString();
    const file = { format: FORMAT, version: VERSION, saved, display: path, name, model, settings };
    return `${JSON.stringify(file, null, 2)}\n`;
}

/** @param {string} how */
function damagedError(how) {
    return `The backup is damaged: ${how}. ${TRY_ANOTHER}`;
}

/**
 * @param {any} content the JSON in a file
 * @returns {string | undefined} why the content is no valid backup
 */
function findError(content) {
    if (content?.format !== FORMAT)
        return `This is not a backup of a display's settings. ${TRY_ANOTHER}`;
    const { version, settings } = content;
    if (Number.isInteger(version) && version > VERSION) {
        return (
            `This backup has format version ${version}, ` +
            `and this bridge reads version ${VERSION}. Upgrade the bridge`
        );
    }
    if (version !== VERSION) return damagedError("it has no valid version");
    if (!settings || typeof settings !== "object" || Array.isArray(settings)) {
        return damagedError("it has no settings");
    }
    for (const [name, value] of Object.entries(settings)) {
        if (typeof value !== "string" && typeof value !== "number") {
            return damagedError(`its ${name} is neither a number nor text`);
        }
    }
    return undefined;
}

/**
 * @param {File} file
 * @returns {Promise<Backup | string>} the backup, or why the file is refused
 */
export async function readBackupFile(file) {
    if (file.size > LARGEST_BYTES) return `This file is too large to be a backup. ${TRY_ANOTHER}`;
    try {
        const content = JSON.parse(await file.text());
        return findError(content) ?? content;
    } catch {
        return `This file is cut short, or is not JSON. ${TRY_ANOTHER}`;
    }
}

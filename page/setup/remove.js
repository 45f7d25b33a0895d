// Removes a display, a chain or a group, after asking: from the file, and then from the broker.
import { sendCommand, setValuesOnEach } from "../core/commands.js";
import { saveEdits } from "../core/config.js";
import { chainRemovalEdits, displayRemovalEdits } from "../core/config-edits.js";
import { signal } from "../core/reactive.js";
import {
    chainNamed,
    chainOf,
    displaysOn,
    groupNamed,
    groupNames,
    groupPath,
    groupsWith,
    isOnline,
    nameOf,
    titleOf,
} from "../core/site-state.js";
import { displaysToRelease } from "../core/walls.js";
import { askToConfirm } from "../ui/dialog.js";

const beingRemoved = signal(/** @type {string[]} */ ([]));

/**
 * Between the save and the forget, a device is gone, but nobody need be asked to forget it.
 * @param {string} path
 */
export function isBeingRemoved(path) {
    return beingRemoved.get().includes(path);
}

/**
 * @param {string} title
 * @param {string} sideEffects
 */
function askToRemove(title, sideEffects) {
    const consequence = "It leaves the configuration, the broker and Home Assistant.";
    return askToConfirm(`Remove ${title}?`, `${consequence} ${sideEffects}`, "Remove");
}

/** @param {string[]} paths of the displays that are to go */
function effectOnGroupsText(paths) {
    const affected = groupsWith(paths);
    if (affected.length === 0) return "";
    const text = `This also changes ${affected.map(titleOf).join(", ")}.`;
    const breaksWall = affected.some((group) => group.wall);
    return breaksWall ? `${text} A wall with a gap becomes a plain group.` : text;
}

/**
 * Saves a removal. Then the bridge is told to forget what was removed, and any group that was left
 * empty, which clears their topics on the broker.
 * @param {string[]} paths of all that is removed
 * @param {() => Edit[]} makeEdits
 * @returns {Promise<Result>}
 */
async function saveAndForget(paths, makeEdits) {
    const groupsBefore = groupNames();
    const saved = await saveEdits(makeEdits);
    if (saved.status !== "ok") return saved;
    const groupsGone = groupsBefore.filter((name) => !groupNamed(name)).map(groupPath);
    const gone = [...new Set([...groupsGone, ...paths])];
    const results = await Promise.all(gone.map((path) => sendCommand(`${path}/forget`)));
    return results.find(({ status }) => status !== "ok") ?? saved;
}

/**
 * @param {string[]} paths of all that is removed
 * @param {() => Edit[]} makeEdits
 */
async function remove(paths, makeEdits) {
    const affected = [...paths, ...groupsWith(paths).map(({ name }) => groupPath(name))];
    beingRemoved.set([...beingRemoved.get(), ...affected]);
    const result = await saveAndForget(paths, makeEdits);
    beingRemoved.set(beingRemoved.get().filter((path) => !affected.includes(path)));
    return result;
}

/** @param {string} path */
export async function removeDisplay(path) {
    const isLastOnChain = displaysOn(chainOf(path)).length === 1;
    if (isLastOnChain && isOnline(path)) {
        return {
            status: "refused",
            error:
                "A scan would find it again. " +
                "Remove the chain, or unplug it until it is unreachable",
        };
    }
    if (!(await askToRemove(nameOf(path), effectOnGroupsText([path])))) return undefined;
    return remove([path], () => displayRemovalEdits(path));
}

/** @param {string} name */
export async function removeChain(name) {
    const sideEffects = `So do its displays. ${effectOnGroupsText(displaysOn(name))}`;
    if (!(await askToRemove(titleOf(chainNamed(name)), sideEffects))) return undefined;
    return remove([...displaysOn(name), name], () => chainRemovalEdits(name));
}

/** @param {string} name */
export async function removeGroup(name) {
    const group = groupNamed(name);
    const path = groupPath(name);
    const sideEffects = group?.wall
        ? "Those of its displays that are on show the whole picture again, unless they show another wall."
        : "";
    if (!(await askToRemove(titleOf(group), sideEffects))) return undefined;
    if (group?.wall) {
        await setValuesOnEach(displaysToRelease(name, group.displays), { video_wall: "OFF" });
    }
    return remove([path], () => [{ op: "remove", group: name }]);
}

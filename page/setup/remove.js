// Removes a display, a chain or a group, after asking: from the file, and then from the broker.
import { command, set } from "../core/commands.js";
import { edit } from "../core/config.js";
import { chainRemovalEdits, displayRemovalEdits, groupsWith } from "../core/config-edits.js";
import * as site from "../core/site-state.js";
import { confirmed } from "../ui/kit.js";

/** @param {string[]} paths */
function effectOnGroups(paths) {
    const groups = groupsWith(paths);
    if (groups.length === 0) return "";
    const walls = groups.some(({ wall }) => wall)
        ? " A wall with a gap becomes a plain group."
        : "";
    return `This also changes ${groups.map(site.titleOf).join(", ")}.${walls}`;
}

/**
 * @param {{ path: string, title: string, also: string, wall?: object }} what
 * @param {() => Edit[]} plan
 * @returns {Promise<Result | undefined>}
 */
async function remove({ path, title, also, wall }, plan) {
    const consequence = `It leaves the configuration, the broker and Home Assistant. ${also}`;
    if (!(await confirmed(`Remove ${title}?`, consequence, "Remove"))) return undefined;
    // Afterwards there is no group to switch.
    if (wall) await set(path, { video_wall: "OFF" });
    const before = site.groups();
    const within = site.displaysOn(path);
    const saved = await edit(plan);
    if (saved.status !== "ok") return saved;
    const groupsGone = before.filter(({ name }) => !site.groupNamed(name));
    const gone = new Set([...groupsGone.map(({ name }) => `group/${name}`), ...within, path]);
    const results = await Promise.all([...gone].map((each) => command(`${each}/forget`)));
    return results.find(({ status }) => status !== "ok") ?? saved;
}

/** @param {string} path */
export async function removeDisplay(path) {
    if (site.isOnline(path) && site.displaysOn(site.chainOf(path)).length === 1) {
        return {
            status: "refused",
            error: "A scan would find it again. Remove the chain, or unplug it until it is unreachable",
        };
    }
    const what = { path, title: site.nameOf(path), also: effectOnGroups([path]) };
    return remove(what, () => displayRemovalEdits(path));
}

/** @param {string} name */
export function removeChain(name) {
    const also = `So do its displays. ${effectOnGroups(site.displaysOn(name))}`;
    const what = { path: name, title: site.titleOf(site.chainNamed(name)), also };
    return remove(what, () => chainRemovalEdits(name));
}

/** @param {string} name */
export function removeGroup(name) {
    const group = site.groupNamed(name);
    const also = group?.wall
        ? "Those of its displays that are on show the whole picture again."
        : "";
    const what = { path: `group/${name}`, title: site.titleOf(group), also, wall: group?.wall };
    return remove(what, () => [{ op: "remove", group: name }]);
}

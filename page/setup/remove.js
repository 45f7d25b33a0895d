// Removes a display, a chain or a group, after asking: from the file, and then from the broker.
import { command } from "../core/commands.js";
import { edit } from "../core/config.js";
import { chainRemovalEdits, displayRemovalEdits, groupsWith } from "../core/edits.js";
import * as site from "../core/site.js";
import { confirmed } from "../ui/dialog.js";

/** @param {string[]} paths */
function effectOnGroups(paths) {
	const groups = groupsWith(paths);
	if (groups.length === 0) return "";
	const walls = groups.some(({ wall }) => wall) ? " A wall with a gap becomes a plain group." : "";
	return `This also changes ${groups.map(site.titleOf).join(", ")}.${walls}`;
}

/**
 * @param {{ path: string, title: string, also: string }} what
 * @param {() => Edit[]} plan
 * @returns {Promise<Result | undefined>}
 */
async function remove({ path, title, also }, plan) {
	const consequence = `It leaves the configuration, the broker and Home Assistant. ${also}`;
	if (!(await confirmed(`Remove ${title}?`, consequence, "Remove"))) return undefined;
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
export function removeDisplay(path) {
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
	const title = site.titleOf(site.groupNamed(name));
	const what = { path: `group/${name}`, title, also: "Its displays stay as they are." };
	return remove(what, () => [{ op: "remove", group: name }]);
}

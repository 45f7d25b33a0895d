// Look-ups of the displays, chains and groups that stay on the broker until they are forgotten.
import { config } from "./config.js";
import { displayProblems } from "./problems.js";
import { chains, configEntryOf, displays, groupsWith, infoOf } from "./site-state.js";
import { topic, topicNames } from "./topics.js";

const GONE_SUFFIX = "/gone";
/** With these problems, a display that is plugged in is offline too. */
const OTHER_CAUSES = ["port_down", "id_conflict"];

/**
 * Whether only a scan knows of the display: no chain and no group lists it.
 * @param {string} path
 */
function isOnlyFound(path) {
    return !configEntryOf(path) && groupsWith([path]).length === 0;
}

/** The paths of all that has been taken out of the configuration, and is not yet forgotten. */
export function removedPaths() {
    // A bridge that could not load its file takes everything that it remembers for removed.
    if (config()?.fault && chains().length === 0) return [];
    return topicNames()
        .filter((name) => name.endsWith(GONE_SUFFIX))
        .map((name) => name.slice(0, -GONE_SUFFIX.length));
}

/** The displays that only a scan knows of, and that do not answer on a line that works. */
export function unpluggedPaths() {
    return displays().filter(
        (path) =>
            topic(`${path}/status`) === "offline" &&
            isOnlyFound(path) &&
            !displayProblems(path).some(({ kind }) => OTHER_CAUSES.includes(kind)),
    );
}

/**
 * The bridge cannot tell a display that is silent in standby from one that was unplugged then.
 * @param {string} path one of `removedPaths` or `unpluggedPaths`
 */
export function mayBeInStandby(path) {
    return !goneOf(path) && displayProblems(path).length === 0;
}

/**
 * @param {string} path
 * @returns {Gone | undefined} undefined unless the device is removed and not yet forgotten
 */
export function goneOf(path) {
    return topic(path + GONE_SUFFIX);
}

/**
 * The name that a device has or last had, or else its path.
 * @param {string} path
 */
export function lastNameOf(path) {
    return goneOf(path)?.name ?? infoOf(path)?.name ?? path;
}

/** @param {string} path */
export function isForgotten(path) {
    return topic(`${path}/status`) === undefined;
}

// Look-ups of the problems that the bridge reports. The page judges none itself.
import { derived } from "./reactive.js";
import { chainOf, conclusionOf, groupAt, isGroupPath, phaseOf } from "./site-state.js";
import { topic } from "./topics.js";

/** The path of the bridge's own problems. */
export const BRIDGE_PATH = "bridge";

/** These are drawn in red. All other kinds, and those that the page does not know, are amber. */
const SEVERE_KINDS = ["broker_down", "port_down", "id_conflict", "no_answer", "overheating"];

/** @returns {ProblemList} */
function problemList() {
    return topic("bridge/problems") ?? { count: 0, problems: [] };
}

const listedByPath = derived(() => {
    /** @type {Record<string, Problem[] | undefined>} */
    const byPath = Object.create(null);
    for (const problem of problemList().problems) {
        byPath[problem.path] = [...(byPath[problem.path] ?? []), problem];
    }
    return byPath;
});

/** How many problems the site has, also beyond the end of the list. */
export const problemCount = derived(() => problemList().count);

/**
 * The list's entries under exactly this path, the gravest first.
 * @param {string} path of a display, a group, a chain or the bridge
 */
export function listedProblemsOf(path) {
    return listedByPath()[path] ?? [];
}

/**
 * A display's problems, the gravest first. A port that is down keeps the path of its chain. A
 * problem beyond the end of the list has only its path and its kind.
 * @param {string} path
 * @returns {Problem[]}
 */
export function displayProblems(path) {
    const kind = conclusionOf(path, "problem");
    // Most displays end here, and so are spared each change of the list.
    if (kind === "none") return [];
    const ofPort = listedProblemsOf(chainOf(path)).filter((entry) => entry.kind === "port_down");
    const listed = [...ofPort, ...listedProblemsOf(path)];
    if (typeof kind !== "string" || listed.some((entry) => entry.kind === kind)) return listed;
    return [{ path: kind === "port_down" ? chainOf(path) : path, kind }, ...listed];
}

/**
 * A group's own problems. Of those, only a wall's is known beyond the end of the list.
 * @param {string} path
 * @returns {Problem[]}
 */
export function ownProblemsOfGroup(path) {
    const listed = listedProblemsOf(path);
    const isUnlisted = listed.length === 0 && conclusionOf(path, "wall") === "partly_taken";
    return isUnlisted ? [{ path, kind: "wrong_tile" }] : listed;
}

/**
 * The problems of a display, or those of a group and its members, with each dead port once.
 * @param {string} path
 */
export function problemsOf(path) {
    if (!isGroupPath(path)) return displayProblems(path);
    const ofMembers = (groupAt(path)?.displays ?? []).flatMap(displayProblems);
    const distinct = new Map(ofMembers.map((entry) => [`${entry.path} ${entry.kind}`, entry]));
    return [...ownProblemsOfGroup(path), ...distinct.values()];
}

/**
 * @param {Problem[]} problems
 * @returns {"bad" | "warn" | ""} the class that colours them
 */
export function toneOf(problems) {
    if (problems.length === 0) return "";
    return problems.some(({ kind }) => SEVERE_KINDS.includes(kind)) ? "bad" : "warn";
}

/**
 * The bridge's counts of a group's members. The page counts only if the state lacks one.
 * @param {string} path
 */
export function memberCountsOf(path) {
    /**
     * @param {string} key
     * @param {(member: string) => boolean} counts
     */
    function count(key, counts) {
        return Number(
            conclusionOf(path, key) ?? groupAt(path)?.displays.filter(counts).length ?? 0,
        );
    }
    return {
        all: count("members", () => true),
        on: count("members_on", (member) => phaseOf(member) === "on"),
        withProblem: count("members_with_problem", (member) => displayProblems(member).length > 0),
    };
}

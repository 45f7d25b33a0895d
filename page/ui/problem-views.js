// Shows the bridge's problems: what is wrong, since when, and the button that mends a wrong tile.
import { setValues } from "../core/commands.js";
import { asSentence, countLabel, phaseLabel, problemLabel, timeLabel } from "../core/labels.js";
import { memberCountsOf, problemsOf, toneOf } from "../core/problems.js";
import { derived, effect } from "../core/reactive.js";
import { chainNamed, isGroupPath, nameOf, phaseOf, titleOf } from "../core/site-state.js";
import { actionButton, createFeedback } from "./action-feedback.js";
import { h, when } from "./dom.js";
import { maySwitchOnWall } from "./wall-question.js";
import { badge } from "./widgets.js";

/** @import { Feedback } from "./action-feedback.js" */
/** @import { SetupHint } from "../core/summary.js" */

/** The bridge takes a clock that is before this time for one that is not set. */
const EARLIEST_SET_CLOCK = Date.UTC(2025, 0);

/**
 * Beyond the end of the list, the bridge does not tell which command would mend a problem.
 * @param {Problem} problem
 */
function canBeMended({ kind, text }) {
    return kind === "wrong_tile" && text !== undefined;
}

/** @param {string} wall its path */
async function switchWallOnAgain(wall) {
    if (!(await maySwitchOnWall(wall))) return undefined;
    const result = await setValues(wall, { video_wall: "ON" });
    return { ...result, remark: `Every display of ${nameOf(wall)} has taken its place.` };
}

/** @param {string} path of a display */
async function showWholePicture(path) {
    const result = await setValues(path, { video_wall: "OFF" });
    return { ...result, remark: `${nameOf(path)} shows the whole picture again.` };
}

/**
 * @param {Problem} problem
 * @param {Feedback} feedback
 */
function mendButton({ path, wall }, feedback) {
    const label = wall ? "Mend the wall" : "Show the whole picture";
    const mend = () => (wall ? switchWallOnAgain(wall) : showWholePicture(path));
    return actionButton(label, feedback, mend, {
        class: "mend",
        "aria-label": () => `${label}: ${nameOf(wall ?? path)}`,
    });
}

/** @param {Problem | undefined} problem */
export function sinceNote(problem) {
    const since = problem?.since;
    // A time that the bridge took from a clock that was not set tells nothing.
    const isDated = since && Date.parse(since) >= EARLIEST_SET_CLOCK;
    return isDated && h("time", { datetime: since }, `Since ${timeLabel(since)}`);
}

/** @param {string} path of a display, a group or a chain */
function subjectName(path) {
    return path.includes("/") ? nameOf(path) : titleOf(chainNamed(path));
}

/**
 * @typedef {object} ProblemStyle
 * @property {boolean} [asNotice] in a box of its own
 * @property {boolean} [isNamed] with the name of the display, group or chain that has the problem
 */

/**
 * @param {Problem} problem
 * @param {ProblemStyle} style
 * @param {Feedback} [feedback] without it, there is no button
 */
export function problemView(problem, { asNotice, isNamed }, feedback) {
    const { path, kind, text } = problem;
    const title = isNamed
        ? () => `${subjectName(path)}: ${problemLabel(kind)}`
        : problemLabel(kind);
    return h(
        "div",
        `problem ${toneOf([problem])} ${asNotice ? "notice" : ""}`,
        h(
            "p",
            "",
            h("strong", "", title),
            " ",
            text && h("span", "", asSentence(text)),
            " ",
            sinceNote(problem),
        ),
        feedback && canBeMended(problem) && mendButton(problem, feedback),
    );
}

/**
 * Problems, and the outcome of mending one. That outcome outlasts the problem, until another begins.
 * @param {() => Problem[]} problems
 * @param {ProblemStyle} style
 */
export function problemViews(problems, style) {
    const feedback = createFeedback();
    let countBefore = 0;
    effect(() => {
        const count = problems().length;
        if (count > countBefore) feedback.clear();
        countBefore = count;
    });
    return [
        when(problems, (all) => all.map((problem) => problemView(problem, style, feedback))),
        feedback.note,
    ];
}

/** @param {SetupHint} setupHint */
export function setupHintView({ title, advice }) {
    return h("p", "setup-hint", h("strong", "", `Set-up hint: ${title}.`), " ", advice);
}

/**
 * A group's state may tell of a problem before its members' states do.
 * @param {string} path of a display or a group
 */
function deviceTone(path) {
    const isCounted = isGroupPath(path) && memberCountsOf(path).withProblem > 0;
    return toneOf(problemsOf(path)) || (isCounted ? "warn" : "");
}

/**
 * The phase of a display or a group. It is never green while there is a problem.
 * @param {string} path
 */
export function healthBadge(path) {
    const tone = derived(() => deviceTone(path));
    const phase = () => phaseOf(path);
    const isMarked = () => tone() !== "" && phase() !== "unreachable";
    return badge(
        () => (isMarked() ? `has-problem ${tone()}` : phase()),
        () => phaseLabel(phase()) + (isMarked() ? ", with a problem" : ""),
    );
}

/**
 * For example, "9 displays · 8 on · 1 with a problem".
 * @param {string} path of a group
 */
export function memberCountsText(path) {
    const { all, on, withProblem } = memberCountsOf(path);
    const problems = withProblem > 0 ? `${withProblem} with a problem` : "no problems";
    return `${countLabel(all, "display")} · ${on} on · ${problems}`;
}

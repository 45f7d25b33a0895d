// A display's tile, and a wall of them.

import { phaseText } from "../core/labels.js";
import { effect } from "../core/reactive.js";
import { idOf, nameOf } from "../core/site-state.js";
import { glanceOf, troubleOf } from "../core/trouble.js";
import { h, link, tick, when } from "../ui/kit.js";

/** @param {Trouble} trouble */
function causeAndCure({ cause, cure, grave }) {
    return h(
        "p",
        grave ? "trouble bad" : "trouble",
        h("strong", "", cause),
        " ",
        h("span", "", cure),
    );
}

/** One effect draws it, since there may be a thousand. @param {string} path @param {Signal<string[]>} selected */
export function tile(path, selected) {
    const [title, choice, inputs, badge] = [
        link(path, "", "name"),
        tick(selected, path),
        h("p", "showing"),
        h("span"),
    ];
    const foot = h("p", "foot", badge, h("span", "id", `ID ${idOf(path)}`));
    const whole = h("li", { "data-path": path }, title, h("label", "choice", choice), inputs, foot);
    effect(() => {
        const { name, phase, showing, trouble } = glanceOf(path);
        whole.className = `tile ${phase} ${trouble ? (trouble.grave ? "bad" : "warn") : ""}`;
        title.textContent = name;
        choice.ariaLabel = `Select ${name}`;
        inputs.textContent = showing;
        badge.className = `badge ${phase}`;
        badge.textContent = phaseText(phase);
        if (inputs.nextSibling !== foot) inputs.nextSibling?.remove();
        if (trouble) inputs.after(causeAndCure(trouble));
    });
    return whole;
}

/**
 * The tiles of a wall may be tiny, so its trouble is spelt out below it.
 * @param {string[]} members row by row
 * @param {number} columns
 * @param {Signal<string[]>} selected
 */
export function wallOfTiles(members, columns, selected) {
    const troubles = () =>
        members.flatMap((path) => {
            const trouble = troubleOf(path);
            return trouble ? { ...trouble, cause: `${nameOf(path)}: ${trouble.cause}.` } : [];
        });
    return h(
        "div",
        "stack",
        h(
            "ul",
            { class: "wall", "--columns": columns },
            members.map((path) => tile(path, selected)),
        ),
        when(troubles, (all) => all.map(causeAndCure)),
    );
}

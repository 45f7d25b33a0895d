// Small pieces that several screens use.

import { phaseText } from "../core/labels.js";
import { effect } from "../core/reactive.js";
import { phaseOf } from "../core/site-state.js";
import { each, h, newId } from "./dom.js";

/** @param {Child} title @param {...Child} beside */
export function heading(title, ...beside) {
    return h("div", "heading", h("h1", { tabindex: -1 }, title), ...beside);
}

/** @param {Child} title @param {...Child} content */
export function card(title, ...content) {
    const id = newId();
    return h(
        "section",
        { class: "card", "aria-labelledby": id },
        h("h2", { id, tabindex: -1 }, title),
        ...content,
    );
}

/** @param {Child} text @param {HTMLElement} control */
export function field(text, control) {
    control.id ||= newId();
    return h("div", "field", h("label", { for: control.id }, text), control);
}

/** @param {Attributes} attributes */
export function input(attributes) {
    return h("input", { autocomplete: "off", spellcheck: "false", ...attributes });
}

/**
 * Keeps a field at a value, except while a person is changing it.
 * @param {HTMLInputElement} box
 * @param {() => unknown} value
 */
export function mirror(box, value) {
    let written = "";
    function update() {
        const text = String(value() ?? "");
        if (box.value === written) box.value = written = text;
    }
    effect(update);
    box.addEventListener("blur", update);
    /** Takes up the value again, unless the person has typed on since `sent`. */
    return (/** @type {string} */ sent) => {
        written = sent;
        update();
    };
}

/** @param {"bad" | "warn" | "info"} tone @param {Child} title @param {...Child} content */
export function notice(tone, title, ...content) {
    return h("div", `notice ${tone}`, h("strong", "", title), " ", ...content);
}

/** @param {...Child} content */
export function actions(...content) {
    return h("div", "actions", ...content);
}

/** @param {string} style @param {Parameters<typeof each>} items */
export function list(style, ...items) {
    return h("ul", style, each(...items));
}

/**
 * A box that puts an item into a list.
 * @param {Signal<string[]>} chosen
 * @param {string} item
 */
export function tick(chosen, item) {
    function onchange() {
        const others = chosen.get().filter((other) => other !== item);
        chosen.set(box.checked ? [...others, item] : others);
    }
    const checked = () => chosen.get().includes(item);
    const box = h("input", { type: "checkbox", checked, onchange });
    return box;
}

/** @param {...Child} content */
export function hint(...content) {
    return h("p", "hint", ...content);
}

/** @param {string} route @param {Child} text @param {string} [style] */
export function link(route, text, style) {
    return h("a", { href: `#/${route}`, class: style }, text);
}

/** @param {Child} text @param {() => void} onclick @param {Attributes} [attributes] */
export function button(text, onclick, attributes) {
    return h("button", { type: "button", onclick, ...attributes }, text);
}

/** @param {string} path of a display or a group */
export function phaseBadge(path) {
    return h("span", { class: () => `badge ${phaseOf(path)}` }, () => phaseText(phaseOf(path)));
}

/** @param {string[]} titles @param {...Child} rows */
export function table(titles, ...rows) {
    const head = titles.map((title) => h("th", { scope: "col" }, title));
    return h("table", "", h("thead", "", h("tr", "", head)), h("tbody", "", ...rows));
}

/** @param {...Child} cells */
export function row(...cells) {
    const data = cells.map((cell) => h("td", "", cell));
    return h("tr", "", data);
}

/** @param {string} name @param {string} text */
export function download(name, text) {
    const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
    h("a", { href, download: name }).click();
    // Some browsers ask before they fetch it.
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

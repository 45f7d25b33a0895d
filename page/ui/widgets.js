// Small building blocks that several screens use: headings, cards, fields, buttons and tables.
import { phaseLabel } from "../core/labels.js";
import { effect } from "../core/reactive.js";
import { phaseOf } from "../core/site-state.js";
import { each, h, newId } from "./dom.js";

/** @import { Signal } from "../core/reactive.js" */
/** @import { Attributes, Child } from "./dom.js" */

/** Some browsers ask before they fetch a download, so its URL must last a while. */
const DOWNLOAD_LIFETIME_MS = 60_000;

/**
 * A screen's heading, which the shell gives the focus.
 * @param {Child} title
 * @param {...Child} beside
 */
export function heading(title, ...beside) {
    return h("div", "heading", h("h1", { tabindex: -1 }, title), ...beside);
}

/**
 * @param {Child} title
 * @param {...Child} content
 */
export function card(title, ...content) {
    const titleId = newId();
    const titleElement = h("h2", { id: titleId, tabindex: -1 }, title);
    return h("section", { class: "card", "aria-labelledby": titleId }, titleElement, ...content);
}

/**
 * @param {"bad" | "warn" | "info"} tone
 * @param {Child} title
 * @param {...Child} content
 */
export function notice(tone, title, ...content) {
    return h("div", `notice ${tone}`, h("strong", "", title), " ", ...content);
}

/** @param {...Child} content */
export function hint(...content) {
    return h("p", "hint", ...content);
}

/**
 * @param {() => string} style the name of a phase
 * @param {() => string} text
 */
export function badge(style, text) {
    return h("span", { class: () => `badge ${style()}` }, text);
}

/** @param {string} path of a display or a group */
export function phaseBadge(path) {
    const phase = () => phaseOf(path);
    return badge(phase, () => phaseLabel(phase()));
}

/**
 * @param {string} route what follows `#/` in the address
 * @param {Child} text
 * @param {string} [className]
 */
export function link(route, text, className) {
    return h("a", { href: `#/${route}`, class: className }, text);
}

/**
 * @param {Child} text
 * @param {() => void} onclick
 * @param {Attributes} [attributes]
 */
export function button(text, onclick, attributes) {
    return h("button", { type: "button", onclick, ...attributes }, text);
}

/** @param {...Child} content */
export function buttonRow(...content) {
    return h("div", "actions", ...content);
}

/** @param {Attributes} attributes */
export function input(attributes) {
    return h("input", { autocomplete: "off", spellcheck: "false", ...attributes });
}

/**
 * A control with its label.
 * @param {Child} label
 * @param {HTMLElement} control
 */
export function field(label, control) {
    control.id ||= newId();
    return h("div", "field", h("label", { for: control.id }, label), control);
}

/**
 * Keeps an input at a value, except while a person is changing it.
 * @param {HTMLInputElement} box
 * @param {() => unknown} value
 * @returns {(sent: string) => void} a function to call once the person's text has been dealt with.
 *     The input then shows the value again, unless the person has typed on since `sent`.
 */
export function bindInput(box, value) {
    /** While the input holds this text, nobody is changing it. */
    let uneditedText = "";
    function update() {
        const text = String(value() ?? "");
        if (box.value !== uneditedText) return;
        box.value = text;
        uneditedText = text;
    }
    effect(update);
    box.addEventListener("blur", update);
    return (sent) => {
        uneditedText = sent;
        update();
    };
}

/**
 * A checkbox that adds its item to a list, or takes it out.
 * @param {Signal<string[]>} chosen
 * @param {string} item
 */
export function itemCheckbox(chosen, item) {
    function onchange() {
        const others = chosen.get().filter((other) => other !== item);
        chosen.set(box.checked ? [...others, item] : others);
    }
    const checked = () => chosen.get().includes(item);
    const box = h("input", { type: "checkbox", checked, onchange });
    return box;
}

/**
 * A list with one item for each key.
 * @param {string} className
 * @param {() => string[]} keys
 * @param {(key: string) => Element} buildItem
 */
export function list(className, keys, buildItem) {
    return h("ul", className, each(keys, buildItem));
}

/**
 * @param {string[]} titles
 * @param {...Child} rows
 */
export function table(titles, ...rows) {
    const headers = titles.map((title) => h("th", { scope: "col" }, title));
    return h("table", "", h("thead", "", h("tr", "", headers)), h("tbody", "", ...rows));
}

/** @param {...Child} contents one for each cell */
export function tableRow(...contents) {
    const cells = contents.map((content) => h("td", "", content));
    return h("tr", "", cells);
}

/**
 * Has the browser save a text as a file.
 * @param {string} fileName
 * @param {string} text
 */
export function download(fileName, text) {
    const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
    h("a", { href, download: fileName }).click();
    setTimeout(() => URL.revokeObjectURL(href), DOWNLOAD_LIFETIME_MS);
}

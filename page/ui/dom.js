// Builds elements that keep themselves current. Text only ever becomes text nodes and attribute
// values, never markup.
import { derived, effect, onCleanup, scope } from "../core/reactive.js";

/**
 * A function stands for text that is kept current. False, null and undefined show nothing.
 * @typedef {Node | string | number | false | null | undefined | (() => unknown)} SingleChild
 */
/** @typedef {SingleChild | SingleChild[]} Child */
/** @typedef {Record<string, unknown>} Attributes */

/**
 * @param {HTMLElement} element
 * @param {string} name
 * @param {unknown} value
 */
function applyAttribute(element, name, value) {
    if (name === "value" || name === "checked") {
        // As attributes, these two would only set a field's default.
        Reflect.set(element, name, value ?? "");
    } else if (name.startsWith("--")) {
        element.style.setProperty(name, String(value));
    } else if (value === undefined || (value === false && !name.startsWith("aria-"))) {
        element.removeAttribute(name);
    } else {
        element.setAttribute(name, String(value));
    }
}

/** @param {SingleChild} child */
function nodeOf(child) {
    if (child instanceof Node) return child;
    if (typeof child !== "function") return new Text(child || child === 0 ? String(child) : "");
    const node = new Text();
    effect(() => {
        const text = String(child() ?? "");
        if (node.data !== text) node.data = text;
    });
    return node;
}

/**
 * Makes an HTML element, as in `h("button", { disabled: isBusy, onclick: save }, "Save")`.
 *
 * Among the attributes, `onclick` and its like are listeners, the value of any other function is
 * kept current, and `--name` is a variable for the CSS.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes | string} [attributes] a string is the class
 * @param {...Child} children
 */
export function h(tag, attributes = "", ...children) {
    const element = document.createElement(tag);
    // The children come first, because a select takes its value only once it has its options.
    for (const child of children.flat()) element.appendChild(nodeOf(child));
    if (typeof attributes === "string") {
        if (attributes) element.className = attributes;
        return element;
    }
    for (const [name, value] of Object.entries(attributes)) {
        if (typeof value !== "function") {
            applyAttribute(element, name, value);
        } else if (name.startsWith("on")) {
            element.addEventListener(name.slice("on".length), (event) => value(event));
        } else {
            effect(() => applyAttribute(element, name, value()));
        }
    }
    return element;
}

/**
 * If the node has the focus, a heading nearby gets it. It would else fall to the top of the page.
 * @param {ChildNode} node
 */
function removeKeepingFocus(node) {
    const hasFocus = node.contains(document.activeElement);
    const container = hasFocus ? node.parentElement?.closest(".card, .screen") : undefined;
    node.remove();
    container?.querySelector("h2")?.focus({ preventScroll: true });
}

/**
 * A part of the page that is built anew whenever `data` changes, and is absent while it is falsy.
 * @template T
 * @param {() => T | false | null | undefined} data plain data, which is compared as JSON
 * @param {(data: T) => Child} build
 */
export function when(data, build) {
    // The part lies between these two markers.
    const start = new Comment();
    const end = new Comment();
    const fragment = new DocumentFragment();
    fragment.append(start, end);
    const currentData = derived(data);
    effect(() => {
        const value = currentData();
        while (start.nextSibling && start.nextSibling !== end)
            removeKeepingFocus(start.nextSibling);
        if (!value) return;
        const part = scope(() => [build(value)].flat().map(nodeOf));
        onCleanup(part.end);
        end.before(...part.value);
    });
    return fragment;
}

/**
 * One of two parts of the page, as `condition` chooses.
 * @param {() => boolean} condition
 * @param {() => Child} buildIfTrue
 * @param {() => Child} buildIfFalse
 */
export function either(condition, buildIfTrue, buildIfFalse) {
    // The object keeps `when` from taking false for nothing to show.
    return when(
        () => ({ isTrue: condition() }),
        ({ isTrue }) => (isTrue ? buildIfTrue() : buildIfFalse()),
    );
}

/**
 * One element for each key. An element stays as long as its key does, and so does the focus in it.
 * @param {() => string[]} keys
 * @param {(key: string) => Element} build
 */
export function each(keys, build) {
    const start = new Comment();
    const fragment = new DocumentFragment();
    fragment.append(start);
    /** @type {Map<string, { value: Element, end: () => void }>} */
    const parts = new Map();
    onCleanup(() => {
        for (const part of parts.values()) part.end();
    });
    effect(() => {
        const wantedKeys = new Set(keys());
        for (const [key, part] of parts) {
            if (wantedKeys.has(key)) continue;
            part.end();
            removeKeepingFocus(part.value);
            parts.delete(key);
        }
        /** @type {ChildNode} */
        let previous = start;
        for (const key of wantedKeys) {
            const part = parts.get(key) ?? scope(() => build(key));
            parts.set(key, part);
            if (previous.nextSibling !== part.value) previous.after(part.value);
            previous = part.value;
        }
    });
    return fragment;
}

let idCount = 0;

/** A value for an `id` attribute that no other element has. */
export function newId() {
    return `id${++idCount}`;
}

// Builds elements. Text only ever becomes text nodes and attribute values, never markup.
import { derived, effect, onCleanup, scope } from "../core/reactive.js";

/** @param {Element} element @param {string} name @param {unknown} value */
function assign(element, name, value) {
    if (name === "value" || name === "checked") {
        Reflect.set(element, name, value ?? "");
    } else if (name.startsWith("--")) {
        /** @type {HTMLElement} */ (element).style.setProperty(name, String(value));
    } else if (value === undefined || (value === false && !name.startsWith("aria-"))) {
        element.removeAttribute(name);
    } else {
        element.setAttribute(name, String(value));
    }
}

/** @param {Leaf} leaf */
function nodeOf(leaf) {
    if (leaf instanceof Node) return leaf;
    if (typeof leaf !== "function") return new Text(leaf || leaf === 0 ? String(leaf) : "");
    const node = new Text();
    effect(() => {
        const text = String(leaf() ?? "");
        if (node.data !== text) node.data = text;
    });
    return node;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes | string} [attributes] or just the class. `onclick` and its like
 *     are listeners, any other function is kept current, and `--name` is a variable for the CSS
 * @param {...Child} children
 */
export function h(tag, attributes = "", ...children) {
    const element = document.createElement(tag);
    // First, because a select takes its value only once it has its options.
    for (const child of children.flat()) element.appendChild(nodeOf(child));
    if (typeof attributes === "string") {
        if (attributes) element.className = attributes;
        return element;
    }
    for (const [name, value] of Object.entries(attributes)) {
        if (typeof value !== "function") assign(element, name, value);
        else if (!name.startsWith("on")) effect(() => assign(element, name, value()));
        else element.addEventListener(name.slice(2), (event) => value(event));
    }
    return element;
}

/** The focus stays near what goes, and does not fall to the page's top. @param {ChildNode} node */
function remove(node) {
    const around =
        node.contains(document.activeElement) && node.parentElement?.closest(".card, .screen");
    node.remove();
    if (around) around.querySelector("h2")?.focus({ preventScroll: true });
}

/**
 * A part that is built anew whenever `data` is different, and is absent while that is falsy.
 * @template T
 * @param {() => T | false | null | undefined} data plain data
 * @param {(data: T) => Child} build
 */
export function when(data, build) {
    const [start, end] = [new Comment(), new Comment()];
    const place = new DocumentFragment();
    place.append(start, end);
    const current = derived(data);
    effect(() => {
        const now = current();
        while (start.nextSibling && start.nextSibling !== end) remove(start.nextSibling);
        if (!now) return;
        const part = scope(() => [build(now)].flat().map(nodeOf));
        onCleanup(part.end);
        end.before(...part.value);
    });
    return place;
}

/** @param {() => boolean} test @param {() => Child} ifSo @param {() => Child} ifNot */
export function either(test, ifSo, ifNot) {
    return when(
        () => [test()],
        ([isSo]) => (isSo ? ifSo() : ifNot()),
    );
}

/**
 * One element for each key. An element stays as long as its key does, and so does the focus in it.
 * @param {() => string[]} keys
 * @param {(key: string) => Element} build
 */
export function each(keys, build) {
    const start = new Comment();
    const place = new DocumentFragment();
    place.append(start);
    /** @type {Map<string, { value: Element, end: () => void }>} */
    const parts = new Map();
    onCleanup(() => {
        for (const part of parts.values()) part.end();
    });
    effect(() => {
        const wanted = new Set(keys());
        for (const [key, part] of parts) {
            if (wanted.has(key)) continue;
            part.end();
            remove(part.value);
            parts.delete(key);
        }
        /** @type {ChildNode} */
        let previous = start;
        for (const key of wanted) {
            const part = parts.get(key) ?? scope(() => build(key));
            parts.set(key, part);
            if (previous.nextSibling !== part.value) previous.after(part.value);
            previous = part.value;
        }
    });
    return place;
}

let idsMade = 0;

export function newId() {
    return `id${++idsMade}`;
}

// The form that takes a chain's port, from this machine's list or as a serial server's address.
import { getJson } from "../core/api.js";
import { config, saveEdits } from "../core/config.js";
import { isTabVisible } from "../core/connection.js";
import { effect, onCleanup, signal } from "../core/reactive.js";
import { actionForm, createFeedback } from "../ui/action-feedback.js";
import { h, when } from "../ui/dom.js";
import { button, field, hint, input } from "../ui/widgets.js";

/** @import { Signal } from "../core/reactive.js" */

const REFRESH_MS = 2000;

/**
 * The ports that no chain uses. The list is read again and again, so that an adapter appears as
 * soon as it is plugged in.
 * @returns {() => Port[] | undefined}
 */
function trackFreePorts() {
    const ports = signal(/** @type {Port[] | undefined} */ (undefined));
    async function refresh() {
        const fresh = await getJson("bridge/ports");
        if (fresh) ports.set(fresh);
    }
    effect(() => {
        config(); // A new configuration may take a port, or free one.
        if (!isTabVisible()) return;
        refresh();
        const timer = setInterval(refresh, REFRESH_MS);
        onCleanup(() => clearInterval(timer));
    });
    return () => ports.get()?.filter((port) => !port.chain);
}

/**
 * @param {Port[]} ports
 * @param {Signal<string>} chosen
 */
function portButtons(ports, chosen) {
    if (ports.length === 0) {
        return hint("No free serial port was found. Plug an adapter in, and it appears here.");
    }
    const buttons = ports.map((port) => {
        const name = port.stable_name ?? port.device;
        const title = [port.maker, port.product].filter(Boolean).join(" ") || "Serial port";
        const lines = [name, port.note].filter(Boolean).map((line) => h("small", "", line));
        return button([h("strong", "", title), ...lines], () => chosen.set(name), {
            "aria-pressed": () => chosen.get() === name,
        });
    });
    return h("div", "chips", buttons);
}

/**
 * @param {{ submitLabel: string, port?: string, save: (port: string) => Promise<Result> }} options
 * @param {...HTMLElement} otherFields
 */
export function portForm({ submitLabel, port = "", save }, ...otherFields) {
    const chosen = signal(port);
    const box = input({
        required: true,
        class: "wide",
        placeholder: "tcp://192.168.1.50:4001",
        value: chosen.get,
        oninput: () => chosen.set(box.value),
    });
    const action = () => save(chosen.get().trim());
    return h(
        "div",
        "stack",
        when(trackFreePorts(), (ports) => portButtons(ports, chosen)),
        actionForm(
            { submitLabel, feedback: createFeedback(), action },
            field("Port or serial server", box),
            ...otherFields,
        ),
    );
}

/** @param {() => void} [onAdded] */
export function newChainForm(onAdded) {
    const name = input({ required: true, placeholder: "Lobby" });
    /** @param {string} port */
    async function save(port) {
        const result = await saveEdits(() => [
            { op: "add", chain: name.value.trim(), value: { port } },
        ]);
        if (result.status === "ok") onAdded?.();
        return result;
    }
    return portForm({ submitLabel: "Scan for displays", save }, field("Name of this chain", name));
}

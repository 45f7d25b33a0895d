// Adds a chain: a port from this machine's list, or a serial server.
import { read } from "../core/api.js";
import { config, edit } from "../core/config.js";
import { isShown } from "../core/connection.js";
import { effect, onCleanup, signal } from "../core/reactive.js";
import { button, field, h, hint, input, outcome, taskForm, when } from "../ui/kit.js";

const LOOK_AGAIN_MS = 2000;

/** The ports that have no chain, also those that are plugged in while the list is shown. */
function freePorts() {
    const ports = signal(/** @type {Port[] | undefined} */ (undefined));
    const look = async () => ports.set((await read("bridge/ports")) ?? ports.get());
    effect(() => {
        config();
        if (!isShown()) return;
        look();
        const timer = setInterval(look, LOOK_AGAIN_MS);
        onCleanup(() => clearInterval(timer));
    });
    return () => ports.get()?.filter(({ chain }) => !chain);
}

/** @param {Port[]} ports @param {(name: string) => void} pick @param {() => string} picked */
function portList(ports, pick, picked) {
    if (ports.length === 0) {
        return hint("No free serial port was found. Plug an adapter in, and it appears here.");
    }
    const buttons = ports.map(({ device, stable_name: name = device, maker, product }) => {
        const title = [maker, product].filter(Boolean).join(" ") || "Serial port";
        return button([h("strong", "", title), h("small", "", name)], () => pick(name), {
            "aria-pressed": () => picked() === name,
        });
    });
    return h("div", "ports", buttons);
}

/**
 * @param {{ submit: string, port?: string, save: (port: string) => Promise<Result> }} options
 * @param {...HTMLElement} fields
 */
export function portForm({ submit, port = "", save }, ...fields) {
    const text = signal(port);
    const box = input({
        required: true,
        class: "wide",
        placeholder: "tcp://192.168.1.50:4001",
        value: text.get,
        oninput: () => text.set(box.value),
    });
    const work = () => save(text.get().trim());
    return h(
        "div",
        "stack",
        when(freePorts(), (ports) => portList(ports, text.set, text.get)),
        taskForm(
            { submit, report: outcome(), work },
            field("Port or serial server", box),
            ...fields,
        ),
    );
}

/** @param {() => void} onAdded */
export function newChainForm(onAdded) {
    const name = input({ required: true, placeholder: "Lobby" });
    /** @param {string} port */
    async function save(port) {
        const result = await edit(() => [{ op: "add", chain: name.value.trim(), value: { port } }]);
        if (result.status === "ok") onAdded();
        return result;
    }
    return portForm({ submit: "Scan for displays", save }, field("Name of this chain", name));
}

// The package of media players and the dashboard, to paste into Home Assistant.
import { request, resultOf } from "../core/api.js";
import { signal } from "../core/reactive.js";
import { actions, button, card, download, h, hint, outcome, taskButton, when } from "../ui/kit.js";

/** @typedef {{ kind: string, text: string }} Printout */

const WHERE = new Map([
    [
        "package",
        "Save it in the folder packages, put homeassistant: {packages: !include_dir_named packages} into configuration.yaml, and restart Home Assistant.",
    ],
    [
        "dashboard",
        "Make a new dashboard, and paste this into its raw configuration editor. It needs the package.",
    ],
]);

/** @param {HTMLTextAreaElement} area @returns {Promise<Result>} */
async function copy(area) {
    area.select();
    try {
        await navigator.clipboard.writeText(area.value);
    } catch {
        // There is no clipboard API without HTTPS.
        if (!document.execCommand("copy")) {
            return {
                status: "refused",
                error: "The browser does not allow that. Copy the selected text yourself",
            };
        }
    }
    return { status: "ok" };
}

/** @param {Printout} printout */
function view({ kind, text }) {
    const report = outcome("Copied.");
    const area = h("textarea", {
        readonly: true,
        wrap: "off",
        rows: 12,
        value: text,
        "aria-label": `The ${kind}`,
    });
    return [
        hint(WHERE.get(kind)),
        area,
        actions(
            taskButton("Copy", report, () => copy(area), { class: "primary" }),
            button("Download", () => download(`sicp2mqtt_${kind}.yaml`, text)),
        ),
        report.note,
    ];
}

export function homeAssistantCard() {
    const report = outcome();
    const printout = signal(/** @type {Printout | undefined} */ (undefined));
    const universal = h("input", { type: "checkbox", onchange: () => printout.set(undefined) });

    /** @param {string} kind */
    async function fetchPrintout(kind) {
        const answer = await request(
            `bridge/home-assistant/${kind}${universal.checked ? "?universal=yes" : ""}`,
        );
        printout.set(answer.code === 200 ? { kind, text: answer.text } : undefined);
        return answer.code === 200 ? undefined : resultOf(answer);
    }

    const buttons = [...WHERE.keys()].map((kind) =>
        taskButton(`Show the ${kind}`, report, () => fetchPrintout(kind), {
            "aria-pressed": () => printout.get()?.kind === kind,
        }),
    );
    return card(
        "Home Assistant",
        hint(
            "The displays appear there by themselves. The package adds a media player for each, and the dashboard shows them all.",
        ),
        h("label", "tick", universal, "For a Home Assistant without template media players"),
        actions(buttons),
        report.note,
        when(printout.get, view),
    );
}

// The card with the package of media players and the dashboard, to paste into Home Assistant.
import { HTTP, request, resultOf } from "../core/api.js";
import { signal } from "../core/reactive.js";
import { actionButton, createFeedback } from "../ui/action-feedback.js";
import { h, when } from "../ui/dom.js";
import { button, buttonRow, card, download, hint } from "../ui/widgets.js";

/** @typedef {{ kind: string, text: string }} Printout */

/** What to do with each kind of printout. */
const INSTRUCTIONS = new Map([
    [
        "package",
        "Save it in the folder packages, put homeassistant: {packages: !include_dir_named " +
            "packages} into configuration.yaml, and restart Home Assistant.",
    ],
    [
        "dashboard",
        "Make a new dashboard, and paste this into its raw configuration editor. " +
            "It needs the package.",
    ],
]);

/**
 * @param {HTMLTextAreaElement} area
 * @returns {Promise<Result>}
 */
async function copyToClipboard(area) {
    area.select();
    try {
        await navigator.clipboard.writeText(area.value);
    } catch {
        // There is no clipboard API without HTTPS.
        if (!document.execCommand("copy")) {
            const error = "The browser does not allow that. Copy the selected text yourself";
            return { status: "refused", error };
        }
    }
    return { status: "ok" };
}

/** @param {Printout} printout */
function printoutView({ kind, text }) {
    const feedback = createFeedback("Copied.");
    const area = h("textarea", {
        readonly: true,
        wrap: "off",
        rows: 12,
        value: text,
        "aria-label": `The ${kind}`,
    });
    return [
        hint(INSTRUCTIONS.get(kind)),
        area,
        buttonRow(
            actionButton("Copy", feedback, () => copyToClipboard(area), { class: "primary" }),
            button("Download", () => download(`sicp2mqtt_${kind}.yaml`, text)),
        ),
        feedback.note,
    ];
}

export function homeAssistantCard() {
    const feedback = createFeedback();
    const printout = signal(/** @type {Printout | undefined} */ (undefined));
    const universal = h("input", { type: "checkbox", onchange: () => printout.set(undefined) });

    /** @param {string} kind */
    async function showPrintout(kind) {
        const query = universal.checked ? "?universal=yes" : "";
        const answer = await request(`bridge/home-assistant/${kind}${query}`);
        if (answer.code !== HTTP.OK) {
            printout.set(undefined);
            return resultOf(answer);
        }
        printout.set({ kind, text: answer.text });
        return undefined;
    }

    const buttons = [...INSTRUCTIONS.keys()].map((kind) =>
        actionButton(`Show the ${kind}`, feedback, () => showPrintout(kind), {
            "aria-pressed": () => printout.get()?.kind === kind,
        }),
    );
    return card(
        "Home Assistant",
        hint(
            "The displays appear there by themselves. The package adds a media player for each, " +
                "and the dashboard shows them all.",
        ),
        h(
            "label",
            "checkbox-row",
            universal,
            "For a Home Assistant without template media players",
        ),
        buttonRow(buttons),
        feedback.note,
        when(printout.get, printoutView),
    );
}

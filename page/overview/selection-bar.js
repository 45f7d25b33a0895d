// The bar that acts on the displays whose tiles are ticked.
import { setValuesOnEach } from "../core/commands.js";
import { isConfigWritable, saveEdits } from "../core/config.js";
import { listingEdits } from "../core/config-edits.js";
import { countLabel } from "../core/labels.js";
import { actionForm, createFeedback } from "../ui/action-feedback.js";
import { showDialog } from "../ui/dialog.js";
import { h, when } from "../ui/dom.js";
import { powerButtons } from "../ui/power-buttons.js";
import { button, field, input } from "../ui/widgets.js";

/** @import { Signal } from "../core/reactive.js" */

/**
 * Asks for a name, and saves a group of that name.
 * @param {string[]} members
 * @returns {Promise<boolean>} whether the group was made
 */
async function showNewGroupDialog(members) {
    const answer = await showDialog(
        `A group of ${countLabel(members.length, "display")}`,
        (close) => {
            const name = input({ required: true, autofocus: true });
            async function action() {
                const result = await saveEdits(() => [
                    ...listingEdits(members),
                    { op: "add", group: name.value.trim(), value: { displays: members } },
                ]);
                if (result.status === "ok") close("made");
                return result;
            }
            return actionForm(
                { submitLabel: "Make the group", feedback: createFeedback(), action },
                field("Name", name),
            );
        },
    );
    return answer === "made";
}

/**
 * @param {Signal<string[]>} selected
 * @param {() => string[]} selectable the displays that "Select all" ticks
 */
export function selectionBar(selected, selectable) {
    async function makeGroup() {
        const members = [...selected.get()].sort();
        if (await showNewGroupDialog(members)) selected.set([]);
    }
    function buildBar() {
        const feedback = createFeedback("Done.");
        return h(
            "section",
            { class: "selection", "aria-label": "Selection" },
            h("strong", "", () => `${selected.get().length} selected`),
            powerButtons({
                prefix: "Switch",
                targetName: () => "selection",
                feedback,
                send: (values) => setValuesOnEach(selected.get(), values),
            }),
            button("Make a group", makeGroup, {
                class: "quiet",
                hidden: () => !isConfigWritable(),
            }),
            button("Select all", () => selected.set(selectable()), { class: "quiet" }),
            button("Clear", () => selected.set([]), { class: "quiet" }),
            feedback.note,
        );
    }
    return when(() => selected.get().length > 0, buildBar);
}

// The dialog that gives the only display on a cable a new Set ID. The guards are in the bridge.
import { requestResult } from "../core/api.js";
import { actionButton, actionForm, createFeedback } from "../ui/action-feedback.js";
import { postWithConfirmation, showDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { buttonRow, field, hint, input } from "../ui/widgets.js";

/**
 * @param {Result | undefined} result
 * @param {string} [nextStep]
 */
function withIdRemark(result, nextStep = "") {
    return result && { ...result, remark: `The display has Set ID ${result.id}. ${nextStep}` };
}

/** @param {string} chain */
export function showSetIdDialog(chain) {
    return showDialog("Set a display's Set ID", () => {
        const feedback = createFeedback();
        const path = `${chain}/set-id`;
        const idBox = input({ type: "number", min: 1, max: 100, required: true });
        async function setId() {
            const result = await postWithConfirmation(path, idBox.value, "Set it");
            return withIdRemark(result, "Name it there, and remove its old ID.");
        }
        async function readId() {
            return withIdRemark(await requestResult("POST", path));
        }
        return [
            h(
                "p",
                "",
                "Every display on the cable would take the new ID, " +
                    "so connect this one alone, and switch it on.",
            ),
            hint(
                "The bridge first tries all 100 IDs, and stops if a second display answers. " +
                    "That takes about 12 s.",
            ),
            actionForm(
                { submitLabel: "Set the ID", feedback, action: setId },
                field("New Set ID", idBox),
            ),
            buttonRow(actionButton("Read its ID", feedback, readId)),
        ];
    });
}

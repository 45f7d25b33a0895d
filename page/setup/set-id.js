// Gives the one display on a cable a new Set ID. The bridge holds the guards.
import { send } from "../core/api.js";
import { sendGuarded } from "../ui/guard.js";
import {
    actions,
    field,
    h,
    hint,
    input,
    outcome,
    showDialog,
    taskButton,
    taskForm,
} from "../ui/kit.js";

/** @param {Result | undefined} result */
function withId(result, next = "") {
    return result && { ...result, remark: `The display has Set ID ${result.id}. ${next}` };
}

/** @param {string} chain */
export function askForSetId(chain) {
    return showDialog("Set a display's Set ID", () => {
        const report = outcome();
        const path = `${chain}/set-id`;
        const id = input({ type: "number", min: 1, max: 100, required: true });
        const work = async () =>
            withId(
                await sendGuarded(path, id.value, "Set it"),
                "Name it there, and remove its old ID.",
            );
        return [
            h(
                "p",
                "",
                "Every display on the cable would take the new ID, so connect this one alone, and switch it on.",
            ),
            hint(
                "The bridge first tries all 100 IDs, and stops if a second display answers. That takes about 12 s.",
            ),
            taskForm({ submit: "Set the ID", report, work }, field("New Set ID", id)),
            actions(
                taskButton("Read its ID", report, async () => withId(await send("POST", path))),
            ),
        ];
    });
}

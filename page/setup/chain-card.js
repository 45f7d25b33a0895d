// One chain's card in Set-up: its port, its scan and its displays.
import { sendCommand, setValues } from "../core/commands.js";
import { isConfigWritable, lockOf, saveEdits } from "../core/config.js";
import { broadcastPath, chainNamed, displaysOn, titleOf } from "../core/site-state.js";
import { actionButton, createFeedback } from "../ui/action-feedback.js";
import { chainProblemNotices } from "../ui/bridge-status.js";
import { showDialog } from "../ui/dialog.js";
import { h } from "../ui/dom.js";
import { scanStatus } from "../ui/scan-status.js";
import { button, buttonRow, card, field, hint, input, list } from "../ui/widgets.js";
import { displayRow } from "./display-row.js";
import { portForm } from "./port-form.js";
import { removeChain } from "./remove.js";
import { showSetIdDialog } from "./set-id.js";

/** @import { Feedback } from "../ui/action-feedback.js" */

export function canChangeChains() {
    return isConfigWritable() && !lockOf("chain.port");
}

/** @param {string} chain */
function showChangeDialog(chain) {
    const before = chainNamed(chain);
    return showDialog(`Change ${titleOf(before)}`, (close) => {
        const titleBox = input({ value: titleOf(before), required: true });
        /** @param {string} port */
        async function save(port) {
            const title = titleBox.value.trim();
            /** @type {Edit[]} */
            const edits = [];
            if (port !== before?.port) edits.push({ op: "set", chain, key: "port", value: port });
            if (title !== titleOf(before))
                edits.push({ op: "set", chain, key: "title", value: title });
            const result = await saveEdits(() => edits);
            if (result.status === "ok") close();
            return result;
        }
        return [
            portForm(
                { submitLabel: "Save", port: before?.port, save },
                field("Name of this chain", titleBox),
            ),
            hint("Its topics and its Home Assistant entities stay as they are."),
        ];
    });
}

/** @param {string} chain */
async function switchAllOn(chain) {
    const result = await setValues(broadcastPath(chain), { power: "ON" });
    return { ...result, remark: "Sent. If some are missing, scan again once they have started." };
}

/**
 * @param {string} name
 * @param {() => Model[] | undefined} models
 * @param {Feedback} screenFeedback tells of the chain's removal, which the card does not outlast
 */
export function chainCard(name, models, screenFeedback) {
    const feedback = createFeedback();
    const onlyIfChangeable = { class: "quiet", hidden: () => !canChangeChains() };
    const paths = () => displaysOn(name);
    return card(
        () => titleOf(chainNamed(name)),
        hint(
            h("code", "", () => chainNamed(name)?.port),
            () => (paths().length > 0 ? " · Identify each display, and name it." : ""),
        ),
        chainProblemNotices(name),
        scanStatus(name),
        list("", paths, (path) => displayRow(path, models, feedback)),
        buttonRow(
            actionButton("Scan again", feedback, () => sendCommand(`${name}/scan`)),
            actionButton("Switch all on", feedback, () => switchAllOn(name)),
            button("Set ID…", () => showSetIdDialog(name)),
            button("Change…", () => showChangeDialog(name), onlyIfChangeable),
            actionButton("Remove chain", screenFeedback, () => removeChain(name), onlyIfChangeable),
        ),
        feedback.note,
    );
}

// The bar that acts on the displays that are ticked.
import { setEach } from "../core/commands.js";
import { config, edit } from "../core/config.js";
import { listingEdits } from "../core/config-edits.js";
import { counted } from "../core/labels.js";
import {
    allOnOrOff,
    button,
    field,
    h,
    input,
    outcome,
    showDialog,
    taskForm,
    when,
} from "../ui/kit.js";

/** @param {string[]} members */
function askForGroup(members) {
    return showDialog(`A group of ${counted(members.length, "display")}`, (close) => {
        const name = input({ required: true, autofocus: true });
        async function work() {
            const result = await edit(() => [
                ...listingEdits(members),
                { op: "add", group: name.value.trim(), value: { displays: members } },
            ]);
            if (result.status === "ok") close("made");
            return result;
        }
        return taskForm({ submit: "Make the group", report: outcome(), work }, field("Name", name));
    });
}

/** @param {Signal<string[]>} selected @param {() => string[]} shown all that can be ticked */
export function selectionBar(selected, shown) {
    async function makeGroup() {
        if (await askForGroup([...selected.get()].sort())) selected.set([]);
    }
    function bar() {
        const report = outcome("Done.");
        return h(
            "section",
            { class: "selection", "aria-label": "Selection" },
            h("strong", "", () => `${selected.get().length} selected`),
            allOnOrOff(
                () => "selection",
                report,
                (power) => setEach(selected.get(), { power }),
                "Switch",
            ),
            button("Make a group", makeGroup, {
                class: "quiet",
                hidden: () => !config()?.writable,
            }),
            button("Select all", () => selected.set(shown()), { class: "quiet" }),
            button("Clear", () => selected.set([]), { class: "quiet" }),
            report.note,
        );
    }
    return when(() => selected.get().length > 0, bar);
}

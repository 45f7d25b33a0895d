// One chain in Set-up: its port, its scan and its displays.
import { command, set } from "../core/commands.js";
import { config, edit, lockOf } from "../core/config.js";
import { chainNamed, displaysOn, titleOf } from "../core/site-state.js";
import {
    actions,
    button,
    card,
    field,
    h,
    hint,
    input,
    list,
    outcome,
    portFault,
    searchState,
    showDialog,
    taskButton,
} from "../ui/kit.js";
import { displayRow } from "./display-row.js";
import { portForm } from "./port-form.js";
import { removeChain } from "./remove.js";
import { askForSetId } from "./set-id.js";

export function canChangeChains() {
    return config()?.writable === true && !lockOf("chain.port");
}

/** @param {string} chain */
function askForChange(chain) {
    const before = chainNamed(chain);
    return showDialog(`Change ${titleOf(before)}`, (close) => {
        const title = input({ value: titleOf(before), required: true });
        /** @param {string} port */
        async function save(port) {
            const wanted = [
                { key: "port", value: port, old: before?.port },
                { key: "title", value: title.value.trim(), old: titleOf(before) },
            ];
            const changed = wanted.filter(({ value, old }) => value !== old);
            const result = await edit(() =>
                changed.map(({ key, value }) => ({ op: "set", chain, key, value })),
            );
            if (result.status === "ok") close();
            return result;
        }
        return [
            portForm(
                { submit: "Save", port: before?.port, save },
                field("Name of this chain", title),
            ),
            hint("Its topics and its Home Assistant entities stay as they are."),
        ];
    });
}

/**
 * @param {string} name
 * @param {() => Model[] | undefined} models
 * @param {Outcome} screenReport for a result that outlasts the card
 */
export function chainCard(name, models, screenReport) {
    const report = outcome();
    const fixed = { class: "quiet", hidden: () => !canChangeChains() };
    const remark = "Sent. If some are missing, scan again once they have started.";
    const switchOn = async () => ({ ...(await set(`${name}/000`, { power: "ON" })), remark });
    const isEmpty = () => displaysOn(name).length === 0;
    return card(
        () => titleOf(chainNamed(name)),
        hint(
            h("code", "", () => chainNamed(name)?.port),
            () => (isEmpty() ? "" : " · Identify each display, and name it."),
        ),
        portFault(name),
        searchState(name),
        list(
            "",
            () => displaysOn(name),
            (path) => displayRow(path, models, report),
        ),
        actions(
            taskButton("Scan again", report, () => command(`${name}/scan`)),
            taskButton("Switch all on", report, switchOn),
            button("Set ID…", () => askForSetId(name)),
            button("Change…", () => askForChange(name), fixed),
            taskButton("Remove chain", screenReport, () => removeChain(name), fixed),
        ),
        report.note,
    );
}

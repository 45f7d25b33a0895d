// Set-up: all its steps on one screen, in any order and at any time.
import { read } from "../core/api.js";
import { config, lockOf } from "../core/config.js";
import { counted } from "../core/labels.js";
import { effect, signal } from "../core/reactive.js";
import { chains, displays, groupNamed, groups, namesOf, titleOf } from "../core/site-state.js";
import {
    actions,
    card,
    each,
    fileFault,
    h,
    heading,
    hint,
    link,
    list,
    outcome,
    readOnlyNotice,
    taskButton,
    when,
} from "../ui/kit.js";
import { brokerCard } from "./broker-card.js";
import { canChangeChains, chainCard } from "./chain-card.js";
import { newChainForm } from "./port-form.js";
import { removeGroup } from "./remove.js";

function firstChain() {
    const showSetup = () => location.assign("#/setup");
    const form = () =>
        card(
            "Which port are the displays on?",
            hint(
                "Connect the first display's RS-232 input to this machine or to a serial server, and switch the displays on.",
            ),
            newChainForm(showSetup),
        );
    // Chains that are in a file which does not load must not be set up a second time.
    return when(() => !config()?.fault, form);
}

/** The overview of a bridge that has no chain yet. */
export function welcome() {
    return h("div", "screen", heading("Welcome"), fileFault(), readOnlyNotice(), firstChain());
}

function furtherChain() {
    // Built anew with each chain, which empties and closes it.
    return when(
        () => canChangeChains() && chains().length,
        () => {
            const isOpen = signal(false);
            const form = when(isOpen.get, () => newChainForm(() => {}));
            const details = h("details", "", h("summary", "", "Add another chain"), form);
            details.addEventListener("toggle", () => isOpen.set(details.open));
            return details;
        },
    );
}

/** @param {string} name @param {Outcome} report */
function groupRow(name, report) {
    const title = () => titleOf(groupNamed(name));
    function size() {
        const { wall, displays = [] } = groupNamed(name) ?? {};
        return wall ? `${wall.columns} × ${wall.rows}` : counted(displays.length, "display");
    }
    return h(
        "li",
        "control",
        actions(link(`group/${name}`, title), hint(size)),
        h(
            "div",
            { class: "actions", hidden: () => !config()?.writable },
            link(
                `setup/wall/${name}`,
                () => (groupNamed(name)?.wall ? "Layout" : "Make it a wall"),
                "button",
            ),
            taskButton("Remove", report, () => removeGroup(name), {
                class: "quiet",
                "aria-label": () => `Remove ${title()}`,
            }),
        ),
    );
}

function groupsCard() {
    const report = outcome();
    const names = () => namesOf(groups());
    return card(
        "Video walls and groups",
        list("", names, (name) => groupRow(name, report)),
        report.note,
        actions(
            link("setup/wall", "Build a video wall", "button"),
            hint("For a plain group, tick its displays under Displays."),
        ),
    );
}

export function setup() {
    const report = outcome();
    const models = signal(/** @type {Model[] | undefined} */ (undefined));
    effect(() => {
        config();
        read("bridge/models").then((known) => models.set(known ?? models.get()));
    });
    const names = () => namesOf(chains());
    return h(
        "div",
        "screen",
        heading("Set-up"),
        fileFault(),
        readOnlyNotice(),
        when(
            () => lockOf("chain.port"),
            (origin) => hint(`The port is set where the bridge is started, by ${origin}.`),
        ),
        report.note,
        when(() => chains().length === 0, firstChain),
        each(names, (name) => chainCard(name, models.get, report)),
        furtherChain(),
        brokerCard(),
        when(() => displays().length > 0, groupsCard),
    );
}

// Set-up, which has all its steps on one screen, and the welcome screen, which has only the first.
import { getJson } from "../core/api.js";
import { config, isConfigWritable, lockOf } from "../core/config.js";
import { countLabel } from "../core/labels.js";
import { effect, signal } from "../core/reactive.js";
import {
    chainNames,
    chains,
    displays,
    groupNamed,
    groupNames,
    groupPath,
    titleOf,
} from "../core/site-state.js";
import { actionButton, createFeedback } from "../ui/action-feedback.js";
import { bridgeProblemNotices, configFaultNotice, readOnlyNotice } from "../ui/bridge-status.js";
import { each, h, when } from "../ui/dom.js";
import { buttonRow, card, heading, hint, link, list } from "../ui/widgets.js";
import { brokerCard } from "./broker-card.js";
import { canChangeChains, chainCard } from "./chain-card.js";
import { goneCard } from "./gone-card.js";
import { newChainForm } from "./port-form.js";
import { removeGroup } from "./remove.js";

/** @import { Feedback } from "../ui/action-feedback.js" */

function firstChainCard() {
    const goToSetup = () => location.assign("#/setup");
    const buildCard = () =>
        card(
            "Which port are the displays on?",
            hint(
                "Connect the first display's RS-232 input to this machine or to a serial server, " +
                    "and switch the displays on.",
            ),
            newChainForm(goToSetup),
        );
    // A file that does not load may have chains, which must not be set up a second time.
    return when(() => !config()?.fault, buildCard);
}

/** What a bridge without any chain shows in place of the overview. */
export function welcomeScreen() {
    return h(
        "div",
        "screen",
        heading("Welcome"),
        configFaultNotice(),
        readOnlyNotice(),
        bridgeProblemNotices(),
        firstChainCard(),
    );
}

function anotherChainForm() {
    // The form is built anew whenever the number of chains changes, which empties and closes it.
    return when(
        () => canChangeChains() && chains().length,
        () => {
            const isOpen = signal(false);
            const form = when(isOpen.get, () => newChainForm());
            const details = h("details", "", h("summary", "", "Add another chain"), form);
            details.addEventListener("toggle", () => isOpen.set(details.open));
            return details;
        },
    );
}

/**
 * @param {string} name
 * @param {Feedback} feedback
 */
function groupRow(name, feedback) {
    const title = () => titleOf(groupNamed(name));
    const layoutLabel = () => (groupNamed(name)?.wall ? "Layout" : "Make it a wall");
    function sizeText() {
        const { wall, displays = [] } = groupNamed(name) ?? {};
        return wall ? `${wall.columns} × ${wall.rows}` : countLabel(displays.length, "display");
    }
    return h(
        "li",
        "control",
        buttonRow(link(groupPath(name), title), hint(sizeText)),
        h(
            "div",
            { class: "actions", hidden: () => !isConfigWritable() },
            link(`setup/wall/${name}`, layoutLabel, "button"),
            actionButton("Remove", feedback, () => removeGroup(name), {
                class: "quiet",
                "aria-label": () => `Remove ${title()}`,
            }),
        ),
    );
}

function groupsCard() {
    const feedback = createFeedback();
    return card(
        "Video walls and groups",
        list("", groupNames, (name) => groupRow(name, feedback)),
        feedback.note,
        buttonRow(
            link("setup/wall", "Build a video wall", "button"),
            hint("For a plain group, tick its displays under Displays."),
        ),
    );
}

/** @returns {() => Model[] | undefined} */
function trackModels() {
    const models = signal(/** @type {Model[] | undefined} */ (undefined));
    effect(() => {
        config(); // A new configuration may bring models of the user's own.
        getJson("bridge/models").then((fresh) => {
            if (fresh) models.set(fresh);
        });
    });
    return models.get;
}

export function setupScreen() {
    const feedback = createFeedback();
    const models = trackModels();
    return h(
        "div",
        "screen",
        heading("Set-up"),
        configFaultNotice(),
        readOnlyNotice(),
        when(
            () => lockOf("chain.port"),
            (lock) => hint(`The port is set where the bridge is started, by ${lock}.`),
        ),
        feedback.note,
        when(() => chains().length === 0, firstChainCard),
        each(chainNames, (name) => chainCard(name, models, feedback)),
        anotherChainForm(),
        brokerCard(),
        when(() => displays().length > 0, groupsCard),
        goneCard(),
    );
}

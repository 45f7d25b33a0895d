// The card that sets the page's own password, and logs out.
import { getJson } from "../core/api.js";
import { config, isConfigWritable, lockOf, saveEdits } from "../core/config.js";
import { logIn, logOut } from "../core/connection.js";
import { effect, signal } from "../core/reactive.js";
import { actionButton, actionForm, createFeedback } from "../ui/action-feedback.js";
import { h, when } from "../ui/dom.js";
import { card, field, hint, input } from "../ui/widgets.js";

/** @import { Feedback } from "../ui/action-feedback.js" */

function newPasswordInput() {
    return input({ type: "password", autocomplete: "new-password", required: true });
}

/** @param {Feedback} feedback */
function passwordForm(feedback) {
    const password = newPasswordInput();
    const repeated = newPasswordInput();
    async function action() {
        const value = password.value;
        if (value !== repeated.value) {
            return { status: "invalid", error: "The two differ. Type them again" };
        }
        const saved = await saveEdits(() => [{ op: "set", key: "web.password", value }]);
        return saved.status === "ok" ? logIn(value) : saved;
    }
    return actionForm(
        { submitLabel: "Set the password", feedback, action },
        field("New password", password),
        field("Once more", repeated),
    );
}

/** @param {string} admittedBy */
function passwordHint(admittedBy) {
    const lock = lockOf("web.password");
    if (lock) return `It is set where the bridge is started, by ${lock}.`;
    if (config()?.running.web?.password) return "A new one logs everybody else out.";
    if (admittedBy === "open")
        return "There is none, so everybody on the bridge's own machine gets in.";
    return "The bridge has made one up, and makes another at each start. Set your own to keep it.";
}

export function passwordCard() {
    const feedback = createFeedback("The password is set.");
    /** What let this page in, such as "open", "login" or "proxy". It is empty until it is known. */
    const admittedBy = signal("");
    effect(() => {
        config(); // A new configuration may let the page in by another way.
        getJson("login").then((login) => {
            if (login?.by) admittedBy.set(login.by);
        });
    });
    function buildCard() {
        const canChange = () => isConfigWritable() && !lockOf("web.password");
        const logOutButton = actionButton("Log out", feedback, logOut);
        return card(
            "This page's password",
            hint(() => passwordHint(admittedBy.get())),
            when(canChange, () => passwordForm(feedback)),
            h("div", { hidden: () => admittedBy.get() !== "login" }, logOutButton),
        );
    }
    // Behind a proxy that logs users in, such as Home Assistant, a password has no use.
    return when(() => admittedBy.get() !== "" && admittedBy.get() !== "proxy", buildCard);
}

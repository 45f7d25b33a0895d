// The page's own password.
import { read } from "../core/api.js";
import { config, edit, lockOf } from "../core/config.js";
import { logIn, logOut } from "../core/connection.js";
import { effect, signal } from "../core/reactive.js";
import { card, field, h, hint, input, outcome, taskButton, taskForm, when } from "../ui/kit.js";

/** @param {Outcome} report */
function passwordForm(report) {
    const box = () => input({ type: "password", autocomplete: "new-password", required: true });
    const [password, again] = [box(), box()];
    async function work() {
        if (password.value !== again.value) {
            return { status: "invalid", error: "The two differ. Type them again" };
        }
        const value = password.value;
        const saved = await edit(() => [{ op: "set", key: "web.password", value }]);
        return saved.status === "ok" ? logIn(value) : saved;
    }
    return taskForm(
        { submit: "Set the password", report, work },
        field("New password", password),
        field("Once more", again),
    );
}

/** @param {string} by what let this page in */
function situation(by) {
    const lock = lockOf("web.password");
    if (lock) return `It is set where the bridge is started, by ${lock}.`;
    if (config()?.running.web?.password) return "A new one logs everybody else out.";
    if (by === "open") return "There is none, so everybody on the bridge's own machine gets in.";
    return "The bridge has made one up, and makes another at each start. Set your own to keep it.";
}

export function accessCard() {
    const report = outcome("The password is set.");
    const by = signal("");
    effect(() => {
        config();
        read("login").then((login) => by.set(login?.by ?? by.get()));
    });
    // Behind a proxy that logs users in, such as Home Assistant, a password has no use.
    return when(
        () => by.get() !== "" && by.get() !== "proxy",
        () =>
            card(
                "This page's password",
                hint(() => situation(by.get())),
                when(
                    () => config()?.writable && !lockOf("web.password"),
                    () => passwordForm(report),
                ),
                h(
                    "div",
                    { hidden: () => by.get() !== "login" },
                    taskButton("Log out", report, logOut),
                ),
            ),
    );
}

// The screen that asks for the password.
import { logIn } from "../core/connection.js";
import { actionForm, createFeedback } from "../ui/action-feedback.js";
import { h } from "../ui/dom.js";
import { field, heading, hint, input } from "../ui/widgets.js";

export function loginScreen() {
    const password = input({ type: "password", autocomplete: "current-password", required: true });
    async function action() {
        const result = await logIn(password.value);
        return result.status === "unauthorized" ? { ...result, error: "Wrong password" } : result;
    }
    return h(
        "div",
        "card narrow",
        heading("Log in"),
        actionForm(
            { submitLabel: "Log in", feedback: createFeedback(), action },
            field("Password", password),
        ),
        hint(
            "If none has been set, the bridge makes one up at each start: " +
                "open the newest link in its log.",
        ),
    );
}

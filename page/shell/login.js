// Asks for the password.
import { logIn } from "../core/connection.js";
import { field, h, heading, hint, input, outcome, taskForm } from "../ui/kit.js";

export function login() {
    const password = input({ type: "password", autocomplete: "current-password", required: true });
    async function work() {
        const result = await logIn(password.value);
        return result.status === "unauthorized" ? { ...result, error: "Wrong password" } : result;
    }
    return h(
        "div",
        "card narrow",
        heading("Log in"),
        taskForm({ submit: "Log in", report: outcome(), work }, field("Password", password)),
        hint(
            "If none has been set, the bridge makes one up at each start: open the newest link in its log.",
        ),
    );
}

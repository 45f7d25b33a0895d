// The Settings screen: the configuration file, Home Assistant's extras, and the password.
import { config } from "../core/config.js";
import { asSentence } from "../core/labels.js";
import { topic } from "../core/topics.js";
import { readOnlyNotice } from "../ui/bridge-status.js";
import { h, when } from "../ui/dom.js";
import { card, heading, hint, notice } from "../ui/widgets.js";
import { configEditor } from "./config-editor.js";
import { homeAssistantCard } from "./home-assistant-card.js";
import { passwordCard } from "./password-card.js";

function lockedKeysText() {
    const locks = Object.entries(config()?.locked ?? {}).map(([key, lock]) => `${key} (${lock})`);
    if (locks.length === 0) return "";
    return `Set where the bridge is started, whatever the file says: ${locks.join(", ")}.`;
}

export function settingsScreen() {
    const versionText = () => `sicp2mqtt ${topic("bridge/info")?.version ?? ""}`;
    return h(
        "div",
        "screen",
        heading("Settings", hint(versionText)),
        readOnlyNotice(),
        card(
            "Configuration",
            h("code", "", () => config()?.path),
            when(
                () => config()?.fault,
                ({ error }) => notice("bad", "The file does not load.", asSentence(error)),
            ),
            configEditor(),
            hint("A password shown as ******** is kept as it is. ", lockedKeysText),
        ),
        homeAssistantCard(),
        passwordCard(),
    );
}

// Settings: the configuration file, Home Assistant's extras, and the password.
import { config } from "../core/config.js";
import { sentence } from "../core/labels.js";
import { topic } from "../core/topics.js";
import { card, h, heading, hint, notice, readOnlyNotice, when } from "../ui/kit.js";
import { editor } from "./config-editor.js";
import { homeAssistantCard } from "./home-assistant-card.js";
import { accessCard } from "./password-card.js";

function overrides() {
    const locks = Object.entries(config()?.locked ?? {}).map(
        ([key, origin]) => `${key} (${origin})`,
    );
    return locks.length > 0
        ? `Set where the bridge is started, whatever the file says: ${locks.join(", ")}.`
        : "";
}

export function settings() {
    return h(
        "div",
        "screen",
        heading(
            "Settings",
            hint(() => `sicp2mqtt ${topic("bridge/info")?.version ?? ""}`),
        ),
        readOnlyNotice(),
        card(
            "Configuration",
            h("code", "", () => config()?.path),
            when(
                () => config()?.fault,
                ({ error }) => notice("bad", "The file does not load.", sentence(error)),
            ),
            editor(),
            hint("A password shown as ******** is kept as it is. ", overrides),
        ),
        homeAssistantCard(),
        accessCard(),
    );
}

// Starts the page: connects to the bridge, and draws the shell.
import { keepConfigCurrent } from "./core/config.js";
import { connect, logIn } from "./core/connection.js";

const LINKED_PASSWORD = "#password=";

/** The link in the log holds a made-up password, which must not stay in the address bar. */
async function useLinkedPassword() {
    if (!location.hash.startsWith(LINKED_PASSWORD)) return;
    const password = location.hash.slice(LINKED_PASSWORD.length);
    location.replace("#/");
    await logIn(password);
}

window.addEventListener("hashchange", useLinkedPassword);
useLinkedPassword().then(connect);
keepConfigCurrent();
// The shell is imported this late so that its modules load while the first values come.
const { shell } = await import("./shell/shell.js");
document.body.append(...shell());

// Requests that the bridge holds back as dangerous until a person has confirmed them.
import { send } from "../core/api.js";
import { sentence } from "../core/labels.js";
import { confirmed } from "./dialog.js";

/** @param {string} path @param {string} body @param {string} action what the button says */
export async function sendGuarded(path, body, action) {
    const result = await send("POST", path, body);
    if (!result.danger) return result;
    if (!(await confirmed("Are you sure?", sentence(result.danger), action))) return undefined;
    return send("POST", `${path}?confirm=yes`, body);
}

// Saves one file for a bug report. The file is made of what the API gives, and the API gives no
// secret.
import { getJson, request } from "../core/api.js";
import { config } from "../core/config.js";
import { topic, topicNames } from "../core/topics.js";
import { download } from "../ui/widgets.js";

/**
 * @param {Frame[]} frames
 * @returns {Promise<Result>}
 */
export async function downloadBugReport(frames) {
    const [ports, log] = await Promise.all([getJson("bridge/ports"), request("bridge/log")]);
    const report = {
        made: new Date().toISOString(),
        browser: navigator.userAgent,
        configuration: config(),
        ports,
        log: log.text.split("\n"),
        topics: Object.fromEntries(topicNames().map((name) => [name, topic(name)])),
        frames,
    };
    download("sicp2mqtt-report.json", JSON.stringify(report, null, 1));
    return { status: "ok" };
}

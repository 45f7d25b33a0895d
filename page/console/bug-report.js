// One file for a bug report. It is made of what the API gives, and the API gives no secret.
import { read, request } from "../core/api.js";
import { config } from "../core/config.js";
import { topic, topicNames } from "../core/topics.js";
import { download } from "../ui/kit.js";

/** @param {Frame[]} frames */
export async function downloadReport(frames) {
    const [ports, log] = await Promise.all([read("bridge/ports"), request("bridge/log")]);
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

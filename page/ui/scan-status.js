// The progress of a chain's scan, and what to try when nothing answers.
import { displaysOn, isScanning, phaseOf, portOf, scanProgress } from "../core/site-state.js";
import { h, when } from "./dom.js";
import { hint, notice, table, tableRow } from "./widgets.js";

/** Most chains begin at ID 1, so silence up to here is reason enough to look at the cable. */
const SILENT_SCAN_PERCENT = 15;

const CABLES = [
    ["PA G, DK, TS, Sirius, CTOUCH", "Straight through", "2", "3", "5"],
    ["PA", "Crossed (null modem)", "3", "2", "5"],
    ["PA PoE", "To a three-pin block", "2 (TX)", "3 (RX)", "1 (GND)"],
];

function cableGuide() {
    return h(
        "div",
        "stack",
        notice(
            "warn",
            "No display answers.",
            "Some are silent in standby: switch them on, let them start, and scan again in " +
                "Set-up. With the wrong cable they say nothing either.",
        ),
        table(
            ["Series", "Cable", "Pin 2 to", "Pin 3 to", "Pin 5 to"],
            CABLES.map((cells) => tableRow(...cells)),
        ),
        hint(
            "The cable leads from the adapter's DB9 to the first display's IN socket. " +
                "For a PA, try both. A serial server needs raw TCP, 9600 baud, 8N1.",
        ),
    );
}

/** @param {string} chain */
function progressBar(chain) {
    const percent = () => scanProgress(chain);
    const text = () => `Scanning, ${percent()} %`;
    return h("label", "progress", text, h("progress", { max: 100, value: percent }));
}

/** @param {string} chain */
function isSilent(chain) {
    const known = displaysOn(chain);
    if (known.length > 0) return known.every((path) => phaseOf(path) === "unreachable");
    return scanProgress(chain) >= SILENT_SCAN_PERCENT;
}

/** @param {string} chain */
export function scanStatus(chain) {
    const isPortOpen = () => !portOf(chain).fault;
    return [
        when(
            () => isPortOpen() && isScanning(chain),
            () => progressBar(chain),
        ),
        when(() => isPortOpen() && isSilent(chain), cableGuide),
    ];
}

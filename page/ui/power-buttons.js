// On and off for many displays at once.
import { taskButton } from "./action-feedback.js";
import { actions } from "./widgets.js";

/**
 * @param {() => string} whose for screen readers
 * @param {Outcome} report
 * @param {(power: string) => Promise<Result>} switchTo
 */
export function allOnOrOff(whose, report, switchTo, verb = "All") {
    return actions(
        ["on", "off"].map((power) =>
            taskButton(`${verb} ${power}`, report, () => switchTo(power.toUpperCase()), {
                "aria-label": () => `${verb} ${power}: ${whose()}`,
            }),
        ),
    );
}

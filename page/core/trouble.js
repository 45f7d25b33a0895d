// What is wrong with a display, and what to do about it. The first rule that fits wins.
import { chainNamed, chainOf, entryOf, idOf, infoOf, phaseOf, portOf, stateOf } from "./site.js";

/** @typedef {{ cause: string, cure: string, grave?: boolean }} Trouble */

/** How near to its shutdown temperature a display is in trouble, in degrees. */
const HEAT_MARGIN = 5;

/** @param {string} path */
function isHot(path) {
	const { temperature, shutdown_temperature: limit } = stateOf(path);
	return typeof temperature === "number" && typeof limit === "number" ? temperature >= limit - HEAT_MARGIN : false;
}

/** @type {(Trouble & { fits: (path: string) => unknown })[]} */
const RULES = [
	{
		fits: (path) => portOf(chainOf(path)).fault,
		cause: "Its port is down",
		cure: "Check the adapter or the serial server.",
		grave: true,
	},
	{
		fits: (path) => portOf(chainOf(path)).garbled?.includes(idOf(path)),
		cause: "Garbled replies",
		cure: "Two displays may share this Set ID.",
		grave: true,
	},
	{
		fits: (path) => phaseOf(path) === "unreachable",
		cause: "No answer",
		cure: "Check its mains, its serial cable and its Set ID. Some are silent in standby.",
		grave: true,
	},
	{
		fits: isHot,
		cause: "Close to overheating",
		cure: "It will shut down. Clear its vents, and check its fan.",
		grave: true,
	},
	{
		fits: (path) => chainNamed(chainOf(path))?.displays && !entryOf(path),
		cause: "Not saved yet",
		cure: "Name it in Set-up, or it is gone after a restart.",
	},
	{
		fits: (path) => stateOf(path).signal === "no_signal",
		cause: "No signal",
		cure: "Check the player and its cable, or choose another source.",
	},
	{
		fits: (path) => stateOf(path).signal === "dpms",
		cause: "Asleep for want of a signal",
		cure: "Wake the player, or choose another source.",
	},
	{
		fits: (path) => stateOf(path).signal === "abnormal",
		cause: "Abnormal signal",
		cure: "Check the player's resolution and its cable.",
	},
	{
		fits: (path) => infoOf(path)?.model === null && phaseOf(path) !== "unknown",
		cause: "Model not known",
		cure: "Switch it on, or choose its model in Set-up.",
	},
];

/**
 * @param {string} path of a display
 * @returns {Trouble | undefined}
 */
export function troubleOf(path) {
	return RULES.find(({ fits }) => fits(path));
}

// The screens other than the overview, by their names in routes.js. The shell imports this module
// after its first paint, so that the overview does not wait for them.
export { consoleScreen as lineConsole } from "../console/console.js";
export { deviceScreen as device } from "../device/device.js";
export { settingsScreen as settings } from "../settings/settings.js";
export { setupScreen as setup, welcomeScreen as welcome } from "../setup/setup.js";
export { wallBuilderScreen as wallBuilder } from "../setup/wall-builder.js";

// The screens other than the overview, which does not wait for them to load.
export { lineConsole } from "../console/console.js";
export { device } from "../device/device.js";
export { settings } from "../settings/settings.js";
export { setup, welcome } from "../setup/setup.js";
export { wallBuilder } from "../setup/wall-builder.js";

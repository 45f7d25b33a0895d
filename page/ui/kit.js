// What screens are built from.

export * from "./action-feedback.js";
export * from "./bridge-status.js";
export * from "./dialog.js";
export * from "./dom.js";
export * from "./power-buttons.js";
export * from "./scan-status.js";
export * from "./widgets.js";
